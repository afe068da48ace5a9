//! Model files in TOML. Numbers are read from their text, which keeps decimals exact.

use super::document::{Node, Value};
use crate::error::{Error, Result};
use crate::number::{Natural, literal};
use indexmap::IndexMap;
use malachite::base::num::conversion::traits::FromStringBase;
use std::ops::Range;
use toml::de::{DeTable, DeValue};

pub fn parse(text: &str) -> Result<Node> {
    let table = DeTable::parse(text).map_err(|error| {
        let span = error.span();
        let near = span.as_ref().map_or(&[][..], |span| {
            &text.as_bytes()[span.start.saturating_sub(1)..text.len().min(span.end + 2)]
        });
        let comma = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
        let cause = format!("not valid TOML: {}", error.message());
        let [nested, unquoted] = ["recurs", "quoted"].map(|word| error.message().contains(word));
        let error = if nested { Error::limit(cause) } else { Error::input(cause) }.at_span(span);
        if near.windows(3).any(comma) {
            error.with_help("write decimals with a point: 0.5")
        } else if unquoted {
            error.with_help("put a name, a fraction or an expression in quotes: \"1/3\"")
        } else {
            error
        }
    })?;
    convert(DeValue::Table(table.into_inner()), 0..0)
}

fn convert(value: DeValue<'_>, span: Range<usize>) -> Result<Node> {
    let span = Some(span);
    let number = |text: &str| literal::decimal(text).map_err(|e| e.at_span(span.clone()));
    let child = |value: toml::Spanned<DeValue<'_>>| {
        let span = value.span();
        convert(value.into_inner(), span)
    };
    let value = match value {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Float(float) => Value::Number(number(float.as_str())?),
        DeValue::Integer(n) if n.radix() == 10 => Value::Number(number(n.as_str())?),
        DeValue::Integer(n) => Natural::from_string_base(n.radix() as u8, n.as_str())
            .map_or(Value::Other("a malformed integer"), |n| Value::Number(n.into())),
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Datetime(_) => Value::Other("a date"),
        DeValue::Array(items) => Value::List(items.into_iter().map(child).collect::<Result<_>>()?),
        DeValue::Table(table) => {
            let mut entries = IndexMap::new();
            for (key, value) in table {
                let node = Node { key_span: Some(key.span()), ..child(value)? };
                entries.insert(key.into_inner().into_owned(), node);
            }
            entries.sort_by_cached_key(|_, node| node.key_span.as_ref().map(|span| span.start));
            Value::Table(entries)
        }
    };
    Ok(Node { value, span, key_span: None })
}
