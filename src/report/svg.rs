//! Drawing a chart as SVG.

use super::printable;
use super::table::lines;
use itertools::Itertools;
use plotters::prelude::*;
use std::io;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// A line whose dashes and markers go with its colour, so that it shows in grey and over another.
    Line,
    /// A thin line with dashes of this pattern.
    Dashed(usize),
    /// Filled markers of this shape, with error bars.
    Dots(usize),
}

/// One curve.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its entry in the legend, if it has one.
    pub label: Option<String>,
    /// How it is drawn.
    pub style: Style,
    /// Which colour it has.
    pub colour: usize,
    /// x, then y with its two bounds. A missing y breaks a line.
    pub points: Vec<(f64, Option<[f64; 3]>)>,
}

/// Curves on labelled axes.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// The line above the chart.
    pub title: String,
    /// The label of the x axis.
    pub x_label: String,
    /// The label of the y axis.
    pub y_label: String,
    /// The curves.
    pub series: Vec<Series>,
    /// The values of x to mark as unstable.
    pub unstable: Vec<f64>,
    /// Whether the y values are decimal logarithms.
    pub logarithmic: bool,
    /// A line under the chart, on what it assumes.
    pub caption: Option<String>,
}

/// Okabe and Ito's colours, which stay distinct under colour blindness, and a grey.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

/// The lengths of a dash and of a gap. The first line is solid.
const DASHES: [(i32, i32); 4] = [(24, 0), (9, 6), (3, 5), (14, 4)];
/// Those of the thin lines.
const THIN_DASHES: [(i32, i32); 4] = [(6, 3), (2, 4), (16, 8), (5, 12)];
/// The corners of the markers: a square, a diamond, and triangles.
const SHAPES: [&[(i32, i32)]; 5] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(0, 6), (5, -4), (-5, -4)],
    &[(6, 0), (-4, 5), (-4, -5)],
];
/// About the most markers on a line.
const MARKERS: usize = 12;

const PLOT: (u32, u32) = (640, 470);
const LEGEND_ROW: i32 = 22;

/// A range that holds the values, with a margin.
fn extent(values: impl Iterator<Item = f64>, margin: f64) -> std::ops::Range<f64> {
    let (low, high) = values.minmax().into_option().unwrap_or((0.0, 1.0));
    let width =
        if high - low > 1e-9 * high.abs().max(1e-200) { high - low } else { high.abs().max(1.0) };
    low - margin * width..high + margin * width
}

fn tick(value: f64) -> String {
    let short: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

impl Series {
    fn paint(&self) -> RGBColor {
        COLOURS[self.colour % COLOURS.len()]
    }

    fn stroke(&self) -> ShapeStyle {
        self.paint().stroke_width(if self.style == Style::Line { 2 } else { 1 })
    }

    fn dashes(&self) -> (i32, i32) {
        match self.style {
            Style::Dashed(pattern) => THIN_DASHES[pattern % THIN_DASHES.len()],
            _ => DASHES[self.colour % DASHES.len()],
        }
    }

    /// Draws its marker at a pixel.
    fn mark<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, plotters::coord::Shift>,
        (x, y): (i32, i32),
    ) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        let corners =
            |shape: usize| SHAPES[shape % SHAPES.len()].iter().map(|(dx, dy)| (x + dx, y + dy));
        match self.style {
            Style::Line => {
                let outline = corners(self.colour).chain(corners(self.colour).take(1));
                area.draw(&PathElement::new(outline.collect_vec(), self.paint()))
            }
            Style::Dashed(_) => Ok(()),
            Style::Dots(0) => area.draw(&Circle::new((x, y), 3, self.paint().filled())),
            Style::Dots(shape) => {
                area.draw(&Polygon::new(corners(shape).collect_vec(), self.paint()))
            }
        }
    }
}

impl Chart {
    /// The SVG document. Values beyond 1e±100 are left out.
    pub fn render(&self) -> io::Result<String> {
        let mut text = String::new();
        self.draw(&mut text).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(text)
    }

    fn draw(&self, text: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let drawable = |x: f64| x.abs() < 1e100;
        let usable = |&(x, y): &(f64, Option<[f64; 3]>)| {
            Some((x, y.filter(|y| drawable(x) && y.iter().all(|&y| drawable(y)))?))
        };
        let all = || self.series.iter().flat_map(|series| &series.points);
        let x_range = extent(
            all()
                .map(|point| point.0)
                .chain(self.unstable.iter().copied())
                .filter(|&x| drawable(x)),
            0.02,
        );
        let y_range = extent(all().filter_map(usable).flat_map(|(_, y)| y), 0.05);
        let mut legend: Vec<(String, Option<&Series>)> = self
            .series
            .iter()
            .filter_map(|series| Some((printable(series.label.as_ref()?), Some(series))))
            .collect();
        legend.extend((!self.unstable.is_empty()).then(|| ("unstable".to_owned(), None)));
        let longest = legend.iter().map(|entry| entry.0.chars().count()).max().unwrap_or(0) as u32;
        let width = (PLOT.0 + 60 + 9 * longest).max(100 + 11 * self.title.chars().count() as u32);
        let size = (width, PLOT.1.max(70 + LEGEND_ROW as u32 * legend.len() as u32));
        let clauses = self.caption.iter().flat_map(|caption| caption.split("; "));
        let room = width as usize / 8;
        let caption = clauses.flat_map(|clause| lines(clause, room, room)).collect_vec();
        let height = size.1 + LEGEND_ROW as u32 * caption.len() as u32;
        let root = SVGBackend::with_string(text, (size.0, height)).into_drawing_area();
        root.fill(&WHITE)?;
        for (line, y) in caption.into_iter().zip((size.1 as i32..).step_by(LEGEND_ROW as usize)) {
            root.draw(&Text::new(line, (14, y), ("sans-serif", 14)))?;
        }
        let (plot, side) = root.split_vertically(size.1).0.split_horizontally(PLOT.0);
        let mut builder = ChartBuilder::on(&plot);
        let mut chart = builder
            .margin(14)
            .margin_top(44)
            .x_label_area_size(46)
            .y_label_area_size(70)
            .build_cartesian_2d(x_range.clone(), y_range.clone())?;
        root.draw(&Text::new(printable(&self.title), (84, 14), ("sans-serif", 19)))?;
        let is_whole = all().all(|point| point.0.fract() == 0.0);
        let ticks =
            if is_whole { (x_range.end - x_range.start + 1.0).clamp(2.0, 10.0) } else { 10.0 };
        let y_tick = |y: &f64| match tick(*y) {
            text if !self.logarithmic => text,
            text if text.contains('.') => format!("{:.1e}", 10f64.powf(*y)),
            text => format!("1e{text}"),
        };
        (chart.configure_mesh().max_light_lines(0).bold_line_style(RGBColor(225, 225, 225)))
            .x_desc(printable(&self.x_label))
            .y_desc(printable(&self.y_label))
            .x_labels(ticks as usize)
            .x_label_formatter(&|x| {
                Some(tick(*x))
                    .filter(|text| !(is_whole && text.contains('.') && !text.contains('e')))
                    .unwrap_or_default()
            })
            .y_label_formatter(&y_tick)
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", 17))
            .draw()?;
        for series in &self.series {
            let points = series.points.iter().map(usable).collect_vec();
            for run in points.split(Option::is_none).filter(|run| !run.is_empty()) {
                let line = run.iter().flatten().map(|&(x, [y, ..])| (x, y));
                let is_dotted = matches!(series.style, Style::Dots(_));
                match series.dashes() {
                    _ if is_dotted || run.len() == 1 => {
                        chart.draw_series(run.iter().flatten().map(|&(x, [y, low, high])| {
                            ErrorBar::new_vertical(x, low, y, high, series.paint().filled(), 6)
                        }))?
                    }
                    (_, 0) => chart.draw_series(LineSeries::new(line.clone(), series.stroke()))?,
                    (dash, gap) => chart.draw_series(DashedLineSeries::new(
                        line.clone(),
                        dash,
                        gap,
                        series.stroke(),
                    ))?,
                };
                let step = if is_dotted { 1 } else { run.len().div_ceil(MARKERS) };
                for point in line.skip(series.colour % step).step_by(step) {
                    series.mark(&root, chart.backend_coord(&point))?;
                }
            }
        }
        let warning = RGBColor(200, 0, 0).stroke_width(2);
        let floor = y_range.start + 0.015 * (y_range.end - y_range.start);
        chart.draw_series(
            self.unstable
                .iter()
                .filter(|&&x| drawable(x))
                .map(|&x| Cross::new((x, floor), 4, warning)),
        )?;

        for ((label, series), y) in legend.iter().zip((54..).step_by(LEGEND_ROW as usize)) {
            match series {
                Some(series) => {
                    let (dash, gap) = series.dashes();
                    let starts = (0..24).step_by((dash + gap) as usize);
                    if !matches!(series.style, Style::Dots(_)) {
                        for x in starts {
                            side.draw(&PathElement::new(
                                [(x, y), ((x + dash).min(24), y)],
                                series.stroke(),
                            ))?;
                        }
                    }
                    series.mark(&side, (12, y))?;
                }
                None => side.draw(&Cross::new((12, y), 4, warning))?,
            }
            side.draw(&Text::new(label.clone(), (32, y - 6), ("sans-serif", 16)))?;
        }
        Ok(root.present()?)
    }
}
