//! A sweep as CSV.
//!
//! A heading starts with a metric or a parameter, never with a name from the model, and all text is
//! quoted. So a spreadsheet takes no cell for a formula.

use super::printable;
use crate::number::Concrete;
use crate::sweep::{Cell, Sweep, heading};
use csv::{QuoteStyle, WriterBuilder};
use std::io;

impl Cell {
    /// The value and its two bounds: guaranteed ones, or the confidence interval.
    pub fn doubles(&self) -> [f64; 3] {
        match self {
            Self::Computed(real) => [real.double(), real.lower(), real.upper()],
            Self::Simulated(estimate) => [estimate.value, estimate.lower, estimate.upper],
        }
    }
}

/// One row a point. Each metric has three columns, which are empty where it has no value.
pub fn sweep(sweep: &Sweep) -> io::Result<Vec<u8>> {
    let mut writer =
        WriterBuilder::new().quote_style(QuoteStyle::NonNumeric).from_writer(Vec::new());
    let headings =
        sweep.columns.iter().map(|column| printable(&heading(column))).flat_map(|name| {
            // The swept quantity has the first column, so a metric of the same name must differ
            // from it.
            let name = if name == sweep.name { format!("{name}()") } else { name };
            [name.clone(), format!("{name} (low)"), format!("{name} (high)")]
        });
    writer.write_record([sweep.name.clone(), "stable".to_owned()].into_iter().chain(headings))?;
    for point in &sweep.points {
        let number = |value: f64| format!("{value:?}");
        let cells = sweep.columns.iter().flat_map(|column| {
            point.cells.get(column).map_or_else(Default::default, |cell| cell.doubles().map(number))
        });
        writer.write_record(
            [number(point.at.double()), point.stable.to_string()].into_iter().chain(cells),
        )?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}
