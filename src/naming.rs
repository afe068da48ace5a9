//! How a message names what its reader can set.
//!
//! The library knows no command line. A message that points to a setting holds a [`Control`], and a
//! front end can put its own name for that in place of the library's.

use std::ops::Add;

/// Something that a caller can set or ask for, and that a message may point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// The limit on time.
    TimeLimit,
    /// The limit on memory.
    MemoryLimit,
    /// The bound on the jobs in a checked or exported state.
    Jobs,
    /// Solving in floats with guaranteed bounds.
    Floats,
    /// Asking for stability alone.
    Stability,
    /// Checking for all rates at once.
    SymbolicCheck,
    /// The choice of a metric.
    Metric,
    /// The time of `within`.
    Within,
    /// Simulating with the metrics of the delay.
    SimulatedDelays,
    /// The events in one run of a simulation.
    Events,
    /// Redefining a parameter.
    Parameter,
    /// The encoding of a model file.
    Encoding,
    /// A sweep. Its value is the range.
    Sweep,
    /// Writing a model as TOML.
    TomlExport,
    /// The size of the cluster of a log.
    Servers,
    /// How a log writes its dates.
    Dates,
    /// How a log writes its durations.
    Durations,
    /// The decimal mark of a log.
    DecimalMark,
    /// The roles of the columns of a log.
    Columns,
    /// What stands between the fields of a log.
    Delimiter,
    /// The earliest submit time to use.
    From,
    /// The latest submit time to use.
    To,
    /// Reading a log that another program must unpack. Its value is that program.
    Unpacking,
}

impl Control {
    /// What the library calls it.
    fn name(self) -> &'static str {
        match self {
            Self::TimeLimit => "`Limits::seconds`",
            Self::MemoryLimit => "`Limits::memory`",
            Self::Jobs => "`Options::jobs`",
            Self::Floats => "`Arithmetic::Float`",
            Self::Stability => "`Model::stability`",
            Self::SymbolicCheck => "`Model::check_symbolic`",
            Self::Metric => "metric",
            Self::Within => "`Options::within`",
            Self::SimulatedDelays => "`Model::simulate` with `Options::delays`",
            Self::Events => "`Plan::events`",
            Self::Parameter => "the parameter",
            Self::Encoding => "the encoding",
            Self::Sweep => "a sweep over",
            Self::TomlExport => "`Model::export_toml`",
            Self::Servers => "`LogOptions::servers`",
            Self::Dates => "`LogOptions::dates`",
            Self::Durations => "`LogOptions::durations`",
            Self::DecimalMark => "`LogOptions::decimal_mark`",
            Self::Columns => "`LogOptions::columns`",
            Self::Delimiter => "`LogOptions::delimiter`",
            Self::From => "`LogOptions::from`",
            Self::To => "`LogOptions::to`",
            Self::Unpacking => "unpack it first, with",
        }
    }

    /// A mention of it with a value.
    pub(crate) fn with(self, value: impl ToString) -> Text {
        Text(vec![Piece::Control(self, Some(value.to_string()))])
    }
}

/// A front end's names for the [`Control`]s. The default has the library's own.
///
/// ```
/// use prodform::{Control, Example, Naming, Options};
///
/// let mut options = Options::default();
/// options.limits.memory = 1000;
/// options.naming = Naming::new(|control, _value| match control {
///     Control::MemoryLimit => Some("the memory slider".to_owned()),
///     _ => None,
/// });
/// let refusal = Example::named("random-large")?.model()?.solve(&options).unwrap_err();
/// assert!(refusal.to_string().ends_with("(the memory slider raises it)"));
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Naming(fn(Control, Option<&str>) -> Option<String>);

impl Default for Naming {
    fn default() -> Self {
        Self(|_, _| None)
    }
}

impl Naming {
    /// The names that `name` gives. It is handed a control, with a value if the message suggests
    /// one. Where it gives `None`, the library's name stays.
    pub const fn new(name: fn(Control, Option<&str>) -> Option<String>) -> Self {
        Self(name)
    }

    fn name(self, control: Control, value: Option<&str>) -> String {
        if let Some(name) = (self.0)(control, value) {
            return name;
        }
        let name = control.name();
        match value {
            None => name.to_owned(),
            // The name of a field is code, and any other name is words that lead up to the value.
            Some(value) if name.starts_with('`') => format!("{name} = {value}"),
            Some(value) => format!("{name} {value}"),
        }
    }

    /// A text in these names.
    pub(crate) fn write(self, text: &Text) -> String {
        let mut written = String::new();
        for piece in &text.0 {
            match piece {
                Piece::Words(words) => written += words,
                Piece::Control(control, value) => written += &self.name(*control, value.as_deref()),
            }
        }
        written
    }
}

/// A message whose controls have not been named yet. A user's text is only ever among its words.
#[derive(Clone, Debug, Default)]
pub struct Text(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Words(String),
    Control(Control, Option<String>),
}

impl Text {
    /// A control with each of some values, as alternatives.
    pub(crate) fn either(
        control: Control,
        values: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        let mut text = Self::default();
        for value in values {
            if !text.0.is_empty() {
                text = text + " or ";
            }
            text = text + control.with(value);
        }
        text
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        Self(vec![Piece::Words(words)])
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<Control> for Text {
    fn from(control: Control) -> Self {
        Self(vec![Piece::Control(control, None)])
    }
}

impl<T: Into<Text>> Add<T> for Text {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.0.extend(other.into().0);
        self
    }
}
