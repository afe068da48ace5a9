//! The styles of a verdict on a terminal.

/// A style, as the parameters of an ANSI escape. All have the same length, so that a column stays
/// aligned when each of its cells has one.
#[derive(Clone, Copy)]
pub struct Style(&'static str);

impl Style {
    /// The terminal's own.
    pub const USUAL: Self = Self("0;39");
    /// Bold.
    pub const BOLD: Self = Self("1;39");
    /// Green.
    pub const GREEN: Self = Self("0;32");
    /// Bold and red.
    pub const RED: Self = Self("1;31");
    /// Yellow.
    pub const YELLOW: Self = Self("0;33");

    /// A text in this style.
    pub fn paint(self, text: &str) -> String {
        format!("\u{1b}[{}m{text}\u{1b}[0m", self.0)
    }
}

/// Whether a text has styles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Styling {
    /// It has none.
    Plain,
    /// It has ANSI escapes.
    Ansi,
}

impl Styling {
    /// A text in a style, if there are any.
    pub fn apply(self, style: Style, text: &str) -> String {
        match self {
            Self::Plain => text.to_owned(),
            Self::Ansi => style.paint(text),
        }
    }
}
