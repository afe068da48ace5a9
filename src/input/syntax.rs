//! The choice between the two syntaxes of a model file.

use super::document::Node;
use super::{json, toml};
use crate::error::Result;

/// Parses TOML, or JSON where the text starts with a brace.
pub fn parse(text: &str) -> Result<Node> {
    if text.trim_start().starts_with('{') { json::parse(text) } else { toml::parse(text) }
}
