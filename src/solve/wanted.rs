//! Which metrics are asked for, so that the costly ones are computed only then.

use super::answer::{Answer, Label};
use crate::algebra::expression::{Calls, Expression, Name};
use crate::error::{Error, Result};
use crate::naming::{Control, Text};
use crate::number::Rational;
use itertools::Itertools;

/// The quantiles of a delay, each with the thousandths of jobs that take longer.
pub const QUANTILES: [(&str, u32); 5] = [
    ("delay_p50", 500),
    ("delay_p90", 100),
    ("delay_p95", 50),
    ("delay_p99", 10),
    ("delay_p999", 1),
];

/// The metrics of a `rigid` model that need the law of its queue.
pub const WAITS: [&str; 4] = ["mean_wait", "mean_delay", "mean_jobs", "waiting"];

/// The costly metrics to compute.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// `active` and `user_rate`.
    pub active: bool,
    /// `load`, as a function.
    pub load: bool,
    /// The only classes whose own metrics are needed as functions. `None` for all.
    pub members: Option<Vec<String>>,
    /// The stations whose `utilisation` is needed as a function.
    pub utilisations: Vec<String>,
    /// `servers_needed`.
    pub sizing: bool,
    /// `delay_variance`.
    pub variance: bool,
    /// The quantiles of the delay.
    pub quantiles: bool,
    /// The times T of `within`: that of the metric itself, or as `within(class, T)` writes it.
    pub times: Vec<(Option<String>, Rational)>,
    /// The waiting time of rigid jobs, and the metrics that come with it.
    pub waits: bool,
    /// The metrics that were named, as claims write them. `None` if all are wanted.
    pub named: Option<Vec<Label>>,
    /// Whether the means of a chain are wanted even if its stability is not known.
    pub may_assume_moments: bool,
}

impl Wanted {
    /// What `solve` gives unless it is told otherwise.
    pub fn usual() -> Self {
        Self { active: true, sizing: true, waits: true, ..Self::default() }
    }

    /// What it takes to give these names their values.
    pub fn named<'a>(names: impl IntoIterator<Item = &'a Name>) -> Self {
        let mut wanted = Self { members: Some(Vec::new()), ..Self::default() };
        let mut named = Vec::new();
        for Name { word, arguments, .. } in names {
            named.push(Label { metric: word.clone(), of: arguments.clone().unwrap_or_default() });
            match (arguments.as_deref(), &mut wanted.members) {
                (Some([member, ..]), Some(members)) => members.push(member.clone()),
                _ if word == "empty" || word == "load" => {}
                (_, members) => *members = None,
            }
            wanted.load |= word == "load";
            wanted.active |= word == "active" || word == "user_rate";
            wanted.sizing |= word == "servers_needed";
            wanted.waits |= WAITS.contains(&word.as_str());
            wanted.variance |= word == "delay_variance";
            wanted.quantiles |= QUANTILES.iter().any(|(name, _)| name == word);
            if let ("utilisation", Some([station])) = (word.as_str(), arguments.as_deref()) {
                wanted.utilisations.push(station.clone());
            }
            if let ("within", Some([_, time])) = (word.as_str(), arguments.as_deref()) {
                wanted.times.extend(
                    crate::algebra::expression::constant(time)
                        .map(|value| (Some(time.clone()), value)),
                );
            }
        }
        wanted.times = wanted.times.into_iter().unique().collect();
        Self { named: Some(named), ..wanted }
    }

    /// Whether a metric may be among those that were named. A bare name stands for that of any member.
    pub fn includes(&self, label: &Label) -> bool {
        let stands_for =
            |name: &Label| name == label || (name.of.is_empty() && name.metric == label.metric);
        self.named.as_ref().is_none_or(|named| named.iter().any(stands_for))
    }

    /// Whether anything of the law of the delay is wanted.
    pub fn has_delays(&self) -> bool {
        self.variance || self.quantiles || !self.times.is_empty()
    }
}

/// The metrics that a user chose. With none, all are.
pub struct Selection {
    names: Vec<Name>,
    /// Those that read as expressions in metrics, each with its text.
    pub expressions: Vec<(String, Expression)>,
}

impl Selection {
    /// Reads metrics as claims write them.
    pub fn new(metrics: &[String]) -> Self {
        let mut names = Vec::new();
        let mut expressions = Vec::new();
        for text in metrics {
            let expression = Expression::parse_with(text, Calls::Claims).ok();
            if let Some(name) = expression.clone().and_then(Expression::into_name) {
                names.push(name);
            } else {
                // A chain's mean may have any name, so the text counts as one too.
                names.push(Name {
                    word: text.clone(),
                    arguments: None,
                    span: 0..text.len(),
                    slot: None,
                });
                expressions.extend(expression.map(|expression| (text.clone(), expression)));
            }
        }
        Self { names, expressions }
    }

    /// What they take, with all the metrics of the delay if `delays`, and `within` at a time.
    pub fn wanted(&self, delays: bool, within: Option<&Rational>) -> Wanted {
        let all = Wanted { variance: delays, quantiles: delays, ..Wanted::usual() };
        let inner = self.expressions.iter().flat_map(|(_, expression)| expression.names());
        let mut wanted =
            if self.names.is_empty() { all } else { Wanted::named(self.names.iter().chain(inner)) };
        wanted.times.extend(within.map(|time| (None, time.clone())));
        wanted
    }

    /// A bare name means the system's metric where it has one, and else that of every member.
    fn means<V>(name: &Name, label: &Label, answer: &Answer<V>) -> bool {
        name.word == label.metric
            && match &name.arguments {
                Some(arguments) => *arguments == label.of,
                None if answer.system.contains_key(name.word.as_str()) => label.of.is_empty(),
                None => {
                    label.of.len() == 1
                        || answer
                            .members
                            .values()
                            .all(|member| !member.metrics.contains_key(name.word.as_str()))
                }
            }
    }

    /// Whether a metric of an answer is chosen.
    pub fn has<V>(&self, label: &Label, answer: &Answer<V>) -> bool {
        self.names.is_empty() || self.names.iter().any(|name| Self::means(name, label, answer))
    }

    /// Fails if a name is that of none of the `known` metrics.
    pub fn require_among<'a>(&self, known: impl Iterator<Item = &'a Label> + Clone) -> Result<()> {
        let is_known = |name: &&Name| {
            known.clone().any(|label| {
                label.metric == name.word
                    && name.arguments.as_ref().is_none_or(|of| *of == label.of)
            })
        };
        let Some(name) = self.names.iter().find(|name| !is_known(name)) else { return Ok(()) };
        if name.word.contains(['(', ')', '+', '*', '/', '^']) {
            let error = Expression::parse_with(&name.word, Calls::Claims).err();
            let error = error.unwrap_or_else(|| {
                Error::input("this must be the name of a metric; only `sweep` takes an expression")
            });
            let metric = Control::Metric.with(format_args!("`{}`", name.word));
            return Err(error.at_span(None).about_text(metric));
        }
        let asked =
            Label { metric: name.word.clone(), of: name.arguments.clone().unwrap_or_default() };
        let names = known
            .flat_map(|label| [label.to_string(), label.metric.clone()])
            .unique()
            .collect_vec();
        let error = Error::unknown("metric", &asked.to_string(), names.iter().map(String::as_str));
        Err(if name.word == "within" {
            error.with_help(
                Text::from("give a time: ") + Control::Within.with("T") + ", or within(class, T)",
            )
        } else {
            error
        })
    }

    /// The answer with only the chosen metrics. An unstable one keeps the few that it has.
    pub fn keep<V: Clone>(&self, mut answer: Answer<V>) -> Result<Answer<V>> {
        if self.names.is_empty() || !answer.stable {
            return Ok(answer);
        }
        for label in answer.left_out.keys().filter(|label| self.has(label, &answer)) {
            answer.require_not_left_out(label)?;
        }
        let labels = answer.entries().map(|(label, _)| label).collect_vec();
        self.require_among(labels.iter())?;
        let chosen: rustc_hash::FxHashSet<_> = labels
            .iter()
            .filter(|label| self.has(label, &answer))
            .map(|label| (label.metric.as_str(), label.of.iter().map(String::as_str).collect_vec()))
            .collect();
        answer.system.retain(|metric, _| chosen.contains(&(metric, vec![])));
        answer.members.retain(|name, member| {
            member.metrics.retain(|metric, _| chosen.contains(&(metric, vec![name])));
            member.parts.retain(|part, metrics| {
                metrics.retain(|metric, _| chosen.contains(&(metric, vec![name, part])));
                !metrics.is_empty()
            });
            !(member.metrics.is_empty() && member.parts.is_empty())
        });
        Ok(answer)
    }
}
