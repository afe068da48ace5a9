//! The choice among the syntaxes of a model file.

use super::document::Node;
use super::{jmva, json, toml};
use crate::error::Result;
use crate::naming::Text;

/// Parses JSON where the text starts with a brace, JMVA's XML where it starts with a tag, and else
/// TOML. Also gives what the user should know of a conversion.
pub fn parse(text: &str) -> Result<(Node, Vec<Text>)> {
    match text.trim_start_matches('\u{feff}').trim_start().chars().next() {
        Some('<') => jmva::parse(text),
        Some('{') => Ok((json::parse(text)?, Vec::new())),
        _ => Ok((toml::parse(text)?, Vec::new())),
    }
}
