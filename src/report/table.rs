//! Tables and paragraphs that fit a page.

use super::printable;
use comfy_table::{Table, presets};
use itertools::Itertools;

/// The columns of a page. Only a single word or cell that is wider goes past them.
pub const WIDTH: usize = 120;
/// The most characters of a cell. The JSON has everything.
const CELL: usize = 400;

/// Aligned columns with no borders.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let cell = |text: &str| match printable(text) {
        text if text.chars().count() > CELL => text.chars().take(CELL).chain(['…']).collect(),
        text => text,
    };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header.iter().copied().map(cell));
    table.add_rows(rows.into_iter().map(|row| row.iter().map(|text| cell(text)).collect_vec()));
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt() + "\n"
}

/// A table cut into as many as fit the page, each of which repeats the first `keys` columns.
pub fn blocks(header: &[String], rows: &[Vec<String>], keys: usize) -> Vec<String> {
    let width = |column: usize| {
        let cells = rows.iter().map(|row| &row[column]).chain([&header[column]]);
        2 + cells.map(|cell| printable(cell).chars().count()).max().unwrap_or(0)
    };
    let room = (WIDTH + 2).saturating_sub((0..keys).map(width).sum());
    let (mut groups, mut used) = (vec![(0..keys).collect_vec()], 0);
    for column in keys..header.len() {
        if used > 0 && used + width(column) > room {
            groups.push((0..keys).collect());
            used = 0;
        }
        groups.last_mut().into_iter().for_each(|group| group.push(column));
        used += width(column);
    }
    let block = |group: &Vec<usize>| {
        let rows = rows.iter().map(|row| group.iter().map(|&c| row[c].clone()).collect_vec());
        let filled =
            |row: &Vec<String>| row.len() == keys || row[keys..].iter().any(|c| !c.is_empty());
        table(&group.iter().map(|&c| header[c].as_str()).collect_vec(), rows.filter(filled))
    };
    groups.iter().map(block).collect()
}

/// A text broken at its spaces, after `lead` and then under it.
pub fn paragraph(lead: &str, text: &str) -> String {
    let indent = lead.chars().count().min(8);
    let (mut lines, mut column) = (lead.to_owned(), lead.chars().count());
    for (place, word) in printable(text).split(' ').enumerate() {
        let length = word.chars().count();
        if place > 0 && column + 1 + length > WIDTH {
            (lines, column) = (lines + "\n" + &" ".repeat(indent), indent);
        } else if place > 0 {
            (lines, column) = (lines + " ", column + 1);
        }
        (lines, column) = (lines + word, column + length);
    }
    lines + "\n"
}
