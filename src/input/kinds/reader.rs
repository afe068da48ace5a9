//! Reading the numbers, names and routes that all kinds of model share.

use crate::error::{Error, Result};
use crate::input::document::Node;
use crate::input::parameters::written;
use crate::limits::{COUNT, Cost, Meter, amount};
use crate::model::Route;
use crate::model::parameters::{Values, lookup};
use crate::number::cost::gcd_nanos;
use crate::number::{Exact, Signs};
use indexmap::IndexMap;
use itertools::Itertools;
use malachite::Integer;
use std::cell::Cell;

/// Evaluates the numbers of a file in the type `T`.
pub struct Reader<'a, T> {
    pub parameters: &'a Values<T>,
    /// A factor on every arrival rate.
    pub arrival_scale: T,
    pub meter: &'a Meter,
    /// The memory that the numbers read so far take.
    bytes: Cell<f64>,
}

/// Checks the keys at the top of a file, given those of its kind.
pub fn top_level(root: &Node, keys: &[&str]) -> Result<()> {
    root.only(&[keys, &["kind", "parameters", "claims", "assume"]].concat())
}

/// The position of `name` among `known`.
pub fn position(what: &str, name: &str, known: &IndexMap<String, Node>) -> Result<usize> {
    let unknown = || Error::unknown(what, name, known.keys().map(String::as_str));
    known.get_index_of(name).ok_or_else(unknown)
}

/// A list of distinct names, as positions among `known`.
pub fn positions(what: &str, list: &Node, known: &IndexMap<String, Node>) -> Result<Vec<usize>> {
    let items = list.list()?;
    let find = |item: &Node| position(what, item.text()?, known).map_err(|e| item.blame(e));
    let found: Vec<usize> = items.iter().map(find).try_collect()?;
    match (0..found.len()).duplicates_by(|&place| found[place]).next() {
        Some(place) => {
            Err(items[place].error(format!("{what} `{}` is listed twice", items[place].text()?)))
        }
        None => Ok(found),
    }
}

impl<'a, T: Exact> Reader<'a, T> {
    pub fn new(parameters: &'a Values<T>, arrival_scale: T, meter: &'a Meter) -> Self {
        Self { parameters, arrival_scale, meter, bytes: Cell::new(0.0) }
    }

    /// Books `copies` of a number that the model keeps, and one operation on each.
    pub fn keep(&self, node: &Node, number: &T, copies: usize) -> Result<()> {
        let (bits, copies) = (number.bits() as f64, copies as f64);
        self.bytes.set(self.bytes.get() + copies * (size_of::<T>() as f64 + bits / 4.0));
        let cost = Cost { nanos: copies * gcd_nanos(bits), bytes: self.bytes.get() };
        self.meter.charge("reading the model", cost).map_err(|error| node.blame(error))
    }

    pub fn number(&self, node: &Node) -> Result<T> {
        let value =
            written(node)?.expression.evaluate(&|name| lookup(self.parameters, name), self.meter);
        let value = value.map_err(|error| node.blame_within(error))?;
        self.keep(node, &value, 1).map(|()| value)
    }

    /// A number for which `accept` holds. `rule` says what that means.
    pub fn number_that(
        &self,
        node: &Node,
        what: &str,
        rule: &str,
        accept: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let number = self.number(node)?;
        if accept(&number) {
            return Ok(number);
        }
        let value: String = number.to_string().chars().take(60).collect();
        Err(node.error(format!("{what} must {rule}, but is {value}")).throughout())
    }

    pub fn non_negative(&self, node: &Node, what: &str) -> Result<T> {
        self.number_that(node, what, "not be negative", |value| value.require(Signs::NOT_NEGATIVE))
    }

    pub fn positive(&self, node: &Node, what: &str) -> Result<T> {
        self.number_that(node, what, "be positive", |value| value.require(Signs::POSITIVE))
    }

    /// A whole number for which `accept` holds. In symbols, its parameters cannot vary.
    pub fn whole_that(
        &self,
        node: &Node,
        what: &str,
        rule: &str,
        accept: impl Fn(&Integer) -> bool,
    ) -> Result<Integer> {
        let whole = |number: &T| Integer::try_from(number.fixed()?).ok().filter(&accept);
        let number = self.number_that(node, what, rule, |number| whole(number).is_some())?;
        whole(&number).ok_or_else(|| node.error(format!("{what} must {rule}")))
    }

    /// A whole number from `least` on.
    pub fn count(&self, node: &Node, what: &str, least: usize) -> Result<usize> {
        let rule = format!("be a whole number from {least} on");
        let value = self.whole_that(node, what, &rule, |value| *value >= least)?;
        usize::try_from(&value).ok().filter(|&count| count <= COUNT).ok_or_else(|| {
            node.blame(Error::limit(format!("{what} may be at most {}", amount(COUNT as f64))))
        })
    }

    /// The `arrival` of a table, zero by default.
    pub fn arrival(&self, table: &Node) -> Result<T> {
        let Some(node) = table.get("arrival") else { return Ok(T::zero()) };
        Ok(self.non_negative(node, "an arrival rate")? * &self.arrival_scale)
    }

    /// The `route` of a table, to targets among `known`.
    pub fn route(
        &self,
        table: &Node,
        what: &str,
        known: &IndexMap<String, Node>,
    ) -> Result<Route<T>> {
        let Some(route) = table.get("route") else { return Ok(Route::leave()) };
        let mut next = Vec::new();
        for (name, node) in route.table()? {
            let target = position(what, name, known).map_err(|error| node.blame_key(error))?;
            next.push((target, self.non_negative(node, "a probability")?));
        }
        Route::new(next).map_err(|error| route.blame(error))
    }

    /// A list of at least one value.
    pub fn several<V>(&self, node: &Node, read: impl Fn(&Node) -> Result<V>) -> Result<Vec<V>> {
        match node.list()? {
            [] => Err(node.error("the list is empty")),
            items => items.iter().map(read).collect(),
        }
    }

    /// An n × n matrix of rates. Only a `generator` may, and must, be negative on its diagonal.
    pub fn matrix(&self, node: &Node, n: usize, generator: bool) -> Result<Vec<Vec<T>>> {
        let sized = |node: &'_ Node, what| match node.list()?.len() {
            found if found == n => Ok(()),
            found => {
                Err(node.error(format!("expected {n} {what}, one for each phase, found {found}")))
            }
        };
        sized(node, "rows")?;
        let row = |(i, row): (usize, &Node)| {
            sized(row, "entries")?;
            let entry = |(j, entry): (usize, &Node)| match generator && i == j {
                true => self.number_that(entry, "a diagonal entry", "be negative", |rate| {
                    rate.require(Signs::NEGATIVE)
                }),
                false => self.non_negative(entry, "a rate"),
            };
            row.list()?.iter().enumerate().map(entry).collect()
        };
        node.list()?.iter().enumerate().map(row).collect()
    }
}

/// The non-zero entries of each row; the diagonal only where it is wanted.
pub fn sparse<T: Exact>(matrix: &[Vec<T>], diagonal: bool) -> Vec<Vec<(usize, T)>> {
    let row = |(i, row): (usize, &Vec<T>)| {
        let entries = row.iter().cloned().enumerate();
        entries.filter(|(j, rate)| (diagonal || i != *j) && !rate.is_zero()).collect()
    };
    matrix.iter().enumerate().map(row).collect()
}
