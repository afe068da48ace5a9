//! What solving a model gives.

use super::assumption::{Assumption, Premises};
use crate::algebra::expression::Expression;
use crate::error::{Error, Result};
use crate::model::Kind;
use crate::number::{Positive, Real};
use indexmap::{IndexMap, IndexSet};
use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::{Deref, DerefMut};

/// The name of a metric: one of ours, or that of a chain's mean.
pub type MetricName = Cow<'static, str>;

/// Values by metric name.
#[derive(Clone, Debug)]
pub struct Metrics<V = Real>(IndexMap<MetricName, V>);

impl<V> Metrics<V> {
    /// Sets a metric.
    pub fn insert(&mut self, name: impl Into<MetricName>, value: V) {
        self.0.insert(name.into(), value);
    }

    /// The names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(AsRef::as_ref)
    }
}

impl<V> Default for Metrics<V> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<V> Deref for Metrics<V> {
    type Target = IndexMap<MetricName, V>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<V> DerefMut for Metrics<V> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<V> IntoIterator for Metrics<V> {
    type Item = (MetricName, V);
    type IntoIter = indexmap::map::IntoIter<MetricName, V>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<N: Into<MetricName>, V> Extend<(N, V)> for Metrics<V> {
    fn extend<I: IntoIterator<Item = (N, V)>>(&mut self, entries: I) {
        self.0.extend(entries.into_iter().map(|(name, value)| (name.into(), value)));
    }
}

impl<N: Into<MetricName>, V> FromIterator<(N, V)> for Metrics<V> {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(entries: I) -> Self {
        Self(entries.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

impl<V, const N: usize> From<[(&'static str, V); N]> for Metrics<V> {
    fn from(entries: [(&'static str, V); N]) -> Self {
        entries.into_iter().collect()
    }
}

/// The stationary law of a finite chain.
#[derive(Clone, Debug)]
pub struct Distribution {
    /// The names of the coordinates.
    pub coordinates: Vec<String>,
    /// Each state that is reached from the start, in increasing order, with its probability.
    pub states: Vec<(Vec<i64>, Real)>,
}

/// The metrics of a class, a node, a transition or a station.
#[derive(Clone, Debug)]
pub struct Member<V> {
    /// Its own metrics.
    pub metrics: Metrics<V>,
    /// Those of a node's clocks, of a station's classes, or of a class at some times.
    pub parts: IndexMap<String, Metrics<V>>,
    /// Whether it is a station of a network, which also has classes.
    pub is_station: bool,
}

impl<V> From<Metrics<V>> for Member<V> {
    fn from(metrics: Metrics<V>) -> Self {
        Self { metrics, parts: IndexMap::new(), is_station: false }
    }
}

/// What a member and its parts are called.
struct Nouns {
    /// For the headings of tables.
    singular: &'static [&'static str],
    /// For the keys of JSON.
    plural: [&'static str; 2],
}

/// Stability and metrics, with values of type `V`.
#[derive(Clone, Debug)]
pub struct Answer<V = Real> {
    /// The model's kind.
    pub kind: Kind,
    /// Whether the model was fitted to a job log.
    pub is_from_a_log: bool,
    /// Whether it is stable.
    pub stable: bool,
    /// The classes that overload their capacity the most, in an unstable model.
    pub bottleneck: Vec<String>,
    /// The algorithms used.
    pub methods: IndexSet<&'static str>,
    /// Which system the values are about.
    pub premises: Premises,
    /// Whether stability and load rest on a criterion that is not exact for this model.
    pub approximate: bool,
    /// Assumptions and omissions.
    pub notes: Vec<String>,
    /// The metrics of the whole.
    pub system: Metrics<V>,
    /// The classes or nodes, in the file's order.
    pub members: IndexMap<String, Member<V>>,
    /// The law of a finite chain, where it was asked for.
    pub distribution: Option<Distribution>,
    /// For each class whose delay's quantiles were computed, the chance of a longer delay than some times.
    pub tails: IndexMap<String, Vec<(f64, Real)>>,
    /// The metrics that the model has and that were not found, each with the reason.
    pub left_out: IndexMap<Label, String>,
}

/// A metric with what it belongs to: nothing, a member, or a member and one of its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    /// The metric.
    pub metric: String,
    /// Its owners.
    pub of: Vec<String>,
}

impl Label {
    /// A metric of the whole system.
    pub fn of_the_system(metric: &str) -> Self {
        Self { metric: metric.to_owned(), of: Vec::new() }
    }

    /// The owners as a claim writes them, as in `web, buyer`.
    pub fn owners(&self) -> String {
        let written = |name: &String| {
            if !name.contains([',', ')', '"', '\'']) && name.trim() == name && !name.is_empty() {
                name.clone()
            } else if name.contains('\'') && !name.contains('"') {
                format!("\"{name}\"")
            } else {
                format!("'{}'", name.replace('\'', "''"))
            }
        };
        itertools::join(self.of.iter().map(written), ", ")
    }
}

impl Display for Label {
    /// The form that claims use, as in `mean_jobs(one)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.of.is_empty() {
            f.write_str(&self.metric)
        } else {
            write!(f, "{}({})", self.metric, self.owners())
        }
    }
}

impl<V> Answer<V> {
    /// A stable answer with no metrics yet.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            is_from_a_log: false,
            stable: true,
            bottleneck: Vec::new(),
            methods: IndexSet::new(),
            premises: Premises::default(),
            approximate: false,
            notes: Vec::new(),
            system: Metrics::default(),
            distribution: None,
            tails: IndexMap::new(),
            left_out: IndexMap::new(),
            members: IndexMap::new(),
        }
    }

    /// What a result calls its `kind`.
    pub fn kind_name(&self) -> &'static str {
        if self.is_from_a_log { "trace" } else { self.kind.name() }
    }

    /// Records an assumption, with its notice.
    pub fn assume(&mut self, assumption: Assumption) {
        self.premises.assumptions.insert(assumption);
        self.notes.push(assumption.note().into());
    }

    /// Records that some metrics are missing, with one notice. `reason` follows "because".
    pub fn leave_out(&mut self, labels: Vec<Label>, reason: &str) {
        let names = itertools::join(labels.iter().map(|label| format!("`{label}`")), ", ");
        let verb = if labels.len() == 1 { "is" } else { "are" };
        self.notes.push(format!("{names} {verb} left out, because {reason}."));
        self.left_out.extend(labels.into_iter().map(|label| (label, reason.to_owned())));
    }

    /// Fails with the reason why a metric is missing, if it was left out.
    pub fn require_not_left_out(&self, label: &Label) -> Result<()> {
        match self.left_out.get(label) {
            Some(reason) => Err(Error::limit(format!("`{label}` was not found, because {reason}"))),
            None => Ok(()),
        }
    }

    /// Records the discipline and the assumptions of `premises`.
    pub fn describe(&mut self, premises: Premises) {
        self.premises.describes = premises.describes;
        for assumption in premises.assumptions {
            self.assume(assumption);
        }
    }

    /// What a member is called, and then what its parts are.
    fn nouns(&self, is_station: bool) -> Nouns {
        match self.kind {
            _ if is_station => {
                Nouns { singular: &["station", "class"], plural: ["stations", "classes"] }
            }
            Kind::Deadline => Nouns { singular: &["node", "clock"], plural: ["nodes", "clocks"] },
            Kind::Chain => Nouns { singular: &["transition"], plural: ["transitions", ""] },
            _ => Nouns { singular: &["class", "time"], plural: ["classes", "times"] },
        }
    }

    /// The JSON keys of a member and its like, and of its parts.
    pub fn keys_of(&self, member: &Member<V>) -> [&'static str; 2] {
        self.nouns(member.is_station).plural
    }

    /// What the owners of a metric are, as in `["station", "class"]`. The system's metrics have none.
    pub fn owner_nouns(&self, label: &Label) -> &'static [&'static str] {
        let member = label.of.first().and_then(|name| self.members.get(name));
        let is_station = member.is_some_and(|member| member.is_station);
        let nouns = self.nouns(is_station).singular;
        &nouns[..label.of.len().min(nouns.len())]
    }

    /// The metrics of the system, of a member, or of one of its parts.
    pub fn metrics_of(&self, of: &[impl AsRef<str>]) -> Option<&Metrics<V>> {
        match of {
            [] => Some(&self.system),
            [member] => Some(&self.members.get(member.as_ref())?.metrics),
            [member, part] => self.members.get(member.as_ref())?.parts.get(part.as_ref()),
            _ => None,
        }
    }

    /// One value.
    pub fn get(&self, label: &Label) -> Option<&V> {
        self.metrics_of(&label.of)?.get(label.metric.as_str())
    }

    /// The value that a text such as `mean_jobs(one)` names, as in a claim.
    pub fn named(&self, metric: &str) -> Option<&V> {
        let name = Expression::parse(metric).ok()?.into_name()?;
        self.get(&Label { metric: name.word, of: name.arguments.unwrap_or_default() })
    }

    /// The same answer with each value converted.
    pub fn try_map<U>(&self, convert: impl Fn(&Label, &V) -> Result<U>) -> Result<Answer<U>> {
        let metrics = |of: &[&String], metrics: &Metrics<V>| -> Result<Metrics<U>> {
            let of: Vec<String> = of.iter().copied().cloned().collect();
            let label = |metric: &str| Label { metric: metric.into(), of: of.clone() };
            metrics
                .iter()
                .map(|(name, value)| Ok((name.clone(), convert(&label(name), value)?)))
                .collect()
        };
        let mut members = IndexMap::new();
        for (name, member) in &self.members {
            let mut converted = Member {
                is_station: member.is_station,
                ..metrics(&[name], &member.metrics)?.into()
            };
            for (part, values) in &member.parts {
                converted.parts.insert(part.clone(), metrics(&[name, part], values)?);
            }
            members.insert(name.clone(), converted);
        }
        Ok(Answer {
            kind: self.kind,
            is_from_a_log: self.is_from_a_log,
            stable: self.stable,
            bottleneck: self.bottleneck.clone(),
            methods: self.methods.clone(),
            premises: self.premises.clone(),
            approximate: self.approximate,
            notes: self.notes.clone(),
            system: metrics(&[], &self.system)?,
            distribution: self.distribution.clone(),
            tails: self.tails.clone(),
            left_out: self.left_out.clone(),
            members,
        })
    }

    /// Every value.
    pub fn entries(&self) -> impl Iterator<Item = (Label, &V)> {
        let members = self.members.iter().flat_map(|(name, member)| {
            let parts = member.parts.iter().map(|(part, m)| (vec![name.clone(), part.clone()], m));
            std::iter::once((vec![name.clone()], &member.metrics)).chain(parts)
        });
        std::iter::once((vec![], &self.system)).chain(members).flat_map(|(of, metrics)| {
            metrics
                .iter()
                .map(move |(metric, v)| (Label { metric: metric.to_string(), of: of.clone() }, v))
        })
    }
}

/// What a recursion gives for an open system.
#[derive(Clone, Debug, PartialEq)]
pub struct Means<V> {
    /// The probability of no job.
    pub empty: V,
    /// The mean number of jobs of one class of each part.
    pub jobs: Vec<V>,
    /// The probability that one class of each part has a job.
    pub active: Vec<V>,
}

impl<V> Means<V> {
    /// Every value.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        std::iter::once(&self.empty).chain(&self.jobs).chain(&self.active)
    }

    /// The same in another number type.
    pub fn map<U>(&self, convert: impl Fn(&V) -> U) -> Means<U> {
        let all = |values: &[V]| values.iter().map(&convert).collect();
        Means { empty: convert(&self.empty), jobs: all(&self.jobs), active: all(&self.active) }
    }
}

impl<V: Clone> Means<V> {
    /// The values of the parts listed, in that order.
    pub fn select(&self, parts: &[usize]) -> Self {
        let pick = |values: &[V]| parts.iter().map(|&k| values[k].clone()).collect();
        Self { empty: self.empty.clone(), jobs: pick(&self.jobs), active: pick(&self.active) }
    }
}

/// The metrics of a class. Those that would be 0/0 are left out for a class with no traffic.
pub fn class_metrics<V: Positive>(
    throughput: V,
    traffic: &V,
    jobs: V,
    active: Option<V>,
) -> Metrics<V> {
    let is_busy = !throughput.is_zero();
    let ratios = is_busy
        .then(|| [("mean_delay", jobs.over(&throughput)), ("service_rate", traffic.over(&jobs))]);
    let user_rate =
        active.as_ref().filter(|_| is_busy).map(|active| ("user_rate", traffic.over(active)));
    let first = [("throughput", throughput), ("mean_jobs", jobs)]
        .into_iter()
        .chain(ratios.into_iter().flatten());
    first.chain(active.map(|active| ("active", active))).chain(user_rate).collect()
}
