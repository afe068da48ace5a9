//! The flags by which the command's messages name what the library can be told.

use prodform::{Control, Naming};

/// The command's names.
pub const FLAGS: Naming = Naming::new(flag);

fn flag(control: Control, value: Option<&str>) -> Option<String> {
    let flag = match control {
        Control::TimeLimit => "--max-seconds",
        Control::MemoryLimit => "--max-memory",
        Control::Jobs => "--jobs",
        Control::Floats => "--float",
        Control::Stability => "--stability",
        Control::SymbolicCheck => "--symbolic",
        Control::Metric => "--metric",
        Control::Within => "--within",
        Control::SimulatedDelays => "`simulate --delays`",
        Control::Events => "--events",
        Control::Parameter => "--set",
        Control::Encoding => "--encoding",
        Control::TomlExport => "`export --format toml`",
        Control::Servers => "--servers",
        Control::Dates => "--dates",
        Control::Durations => "--durations",
        Control::DecimalMark => "--decimal",
        Control::Columns => "--columns",
        Control::Delimiter => "--delimiter",
        Control::From => "--from",
        Control::To => "--to",
        Control::Sweep => return Some(format!("`sweep --vary {}`", value?)),
        Control::Unpacking => {
            return Some(format!("{} FILE | prodform trace - --servers N", value?));
        }
        _ => return None,
    };
    Some(match value {
        Some(value) => format!("{flag} {value}"),
        None => flag.to_owned(),
    })
}
