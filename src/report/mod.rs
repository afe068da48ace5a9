//! Tables, JSON, CSV, SVG, PRISM and Coq.

#[cfg(feature = "render")]
pub mod chart;
#[cfg(feature = "render")]
mod conclusion;
pub mod coq;
pub mod csv;
#[cfg(feature = "render")]
pub mod formulas;
pub mod json;
#[cfg(feature = "render")]
pub mod latex;
pub mod model;
pub mod prism;
#[cfg(feature = "render")]
pub mod style;
#[cfg(feature = "render")]
pub mod svg;
#[cfg(feature = "render")]
pub mod sweep;
#[cfg(feature = "render")]
pub mod table;
#[cfg(feature = "render")]
pub mod text;
#[cfg(feature = "render")]
pub mod verdicts;

use crate::number::{Rational, Real};

/// A user's text with its control characters spelt out, so that it stays text on a terminal, in a
/// comment and in XML.
///
/// ```
/// assert_eq!(prodform::printable("a\u{1b}[2J"), "a\\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> String {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars()
        .map(|c| if hidden(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// The decimal to go beside a side of a witness. Only one that is shown as a fraction needs one.
fn decimal_beside(text: &str, exact: &Option<Rational>) -> Option<String> {
    let value = exact.clone()?;
    text.contains('/').then(|| Real::Exact(value).decimal(10))
}
