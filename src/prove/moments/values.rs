//! Solving a model of any kind, where an infinite chain is solved from its measure or its drift.

use super::audit::Audit;
use super::infinite::{is_infinite, unbounded_coordinate, with_no_measure, with_unbounded};
use super::point::{Reading, Sum, at_values};
use super::reason::unsupported;
use super::subject::Subject;
use super::sums::{Goal, Metric, Missing, Outcome};
use super::tail;
use super::theorem::Theorem;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Meter;
use crate::model::{System, VectorChain};
use crate::number::Real;
use crate::number::real::PRECISION;
use crate::prove::balance::Extent;
use crate::solve::assumption::Assumption;
use crate::solve::unbounded::reason::ADVICE;
use crate::solve::wanted::Wanted;
use crate::solve::{self, Answer, Arithmetic};
use crate::verdict::Verdict;
use crate::words::failed_audit;

/// The seconds of the default time limit that the closed forms may take.
const SUMMING_SECONDS: u32 = 60;

/// Fails if a model is a chain that is found to be infinite. `work` is what needs a finite one.
pub fn require_finite(system: &System, work: &str, meter: &Meter) -> Result<()> {
    let System::Chain(chain) = system else { return Ok(()) };
    match unbounded_coordinate(chain, meter)? {
        Some(coordinate) => Err(is_infinite(coordinate, format_args!("{work} needs a finite one"))
            .with_help(format!(
                "a bound such as where = \"{coordinate} <= 100\" gives a finite chain, but a \
                 different one, whose means are not those of this chain"
            ))),
        None => Ok(()),
    }
}

/// Stability and metrics, as `solve::solve_for` gives them, and also for an infinite chain.
pub fn solve_for(
    system: &System,
    wanted: &Wanted,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Answer> {
    let by_solving = |system: &System| solve::solve_for(system, wanted, arithmetic, meter);
    let System::Chain(chain) = system else { return by_solving(system) };
    if wanted.has_delays() {
        // That refuses a chain before it lists any state.
        return by_solving(system);
    }
    let mut metrics = Metric::all(&chain.rules);
    metrics.retain(|metric| *metric != Metric::NormalisingConstant);
    let with_a_mean = |system: &System| require_a_mean(by_solving(system)?, wanted);
    let answer = of_chain(chain, &metrics, with_a_mean, meter)?;
    if arithmetic == Arithmetic::Float && !answer.system.contains_key("states") {
        return answer.try_map(|_, value| Ok(value.rounded(PRECISION)));
    }
    Ok(answer)
}

/// The answer for a chain, unless all its metrics were wanted and every one of its means is left out.
fn require_a_mean(answer: Answer, wanted: &Wanted) -> Result<Answer> {
    if wanted.named.is_none() && answer.system.is_empty() {
        for label in answer.left_out.keys().filter(|label| label.of.is_empty()) {
            let refusal = |error: Error| error.about("it is stable").with_help(ADVICE);
            answer.require_not_left_out(label).map_err(refusal)?;
        }
    }
    Ok(answer)
}

/// The values that go with the formulas of an infinite chain. They have the normalising constant of a
/// measure, and assume what the formulas from drift equations assume.
pub fn values_of_formulas(system: &System, meter: &Meter) -> Result<Answer> {
    let wanted = Wanted { may_assume_moments: true, ..Wanted::default() };
    let by_solving = |system: &System| solve::solve_for(system, &wanted, Arithmetic::Auto, meter);
    match system {
        System::Chain(chain) => of_chain(chain, &Metric::all(&chain.rules), by_solving, meter),
        _ => by_solving(system),
    }
}

/// Stability alone, as `solve::stability` gives it, and also for an infinite chain.
pub fn stability(system: &System, meter: &Meter) -> Result<Answer> {
    let by_solving = |system: &System| solve::stability(system, meter);
    match system {
        System::Chain(chain) => of_chain(chain, &[], by_solving, meter),
        _ => by_solving(system),
    }
}

/// Solves a chain that has no measure: by listing its states, or else from its drift.
fn without_a_measure(
    chain: &VectorChain,
    by_solving: impl Fn(&System) -> Result<Answer>,
    meter: &Meter,
) -> Result<Answer> {
    let work = |unbounded: &[usize]| {
        let answer = by_solving(&System::Chain(chain.with_unbounded(unbounded)));
        answer.map_err(|error| with_no_measure(error, chain, unbounded))
    };
    with_unbounded(chain, work, meter)
}

/// `by_solving` lists the states of a chain, or uses its drift if its rules name unbounded coordinates.
fn of_chain(
    chain: &VectorChain,
    metrics: &[Metric],
    by_solving: impl Fn(&System) -> Result<Answer>,
    meter: &Meter,
) -> Result<Answer> {
    let Some(subject) = Subject::new(chain, &[], meter) else {
        return without_a_measure(chain, by_solving, meter);
    };
    if let Some(coordinate) = unbounded_coordinate(chain, meter)? {
        let reason = match from_the_measure(&subject, metrics, meter)? {
            Ok(answer) => return Ok(answer),
            Err(reason) => reason,
        };
        let mut answer = without_a_measure(chain, by_solving, meter)
            .map_err(|_| is_infinite(coordinate, &reason).with_help(ADVICE))?;
        answer.notes.push(format!("The `measure` was not used, because {reason}."));
        return Ok(answer);
    }
    match by_solving(&System::Chain(chain.clone())) {
        // The chain may be infinite after all, with a threshold past the states that were looked at.
        Err(refusal) if refusal.kind() == ErrorKind::Limit => {
            from_the_measure(&subject, metrics, meter).ok().and_then(|it| it.ok()).ok_or(refusal)
        }
        answer => answer,
    }
}

/// The answer, or why the measure gives none.
fn from_the_measure(
    subject: &Subject,
    metrics: &[Metric],
    meter: &Meter,
) -> Result<std::result::Result<Answer, String>> {
    let mut theorem = Theorem::new(subject, subject, &[], Extent::OwnValues, meter);
    let balance = theorem.support()?;
    if balance.verdict != Verdict::Holds {
        return Ok(Err(unsupported(balance) + " (`check` shows why)"));
    }
    if balance.covers.not_examined().contains(&"validity") {
        let reason = "its rates and its measure were not confirmed to be defined and non-negative";
        return Ok(Err(reason.to_owned()));
    }

    meter.progress.begin("summing the measure", 0);
    let own = subject.own();
    let reading =
        match at_values(subject, Goal::Metrics(metrics), &own, &meter.share(SUMMING_SECONDS)) {
            Ok(Some(reading)) => Ok(reading),
            Ok(None) => Err("the sum of its measure could not be evaluated".to_owned()),
            Err(limit) if limit.kind() == ErrorKind::Limit => Err(limit.to_string()),
            Err(error) => return Err(error),
        };
    if let Ok(reading) = &reading
        && let Some(miss) = Audit::new(subject, &[], meter).against_plain_sums(&own, reading)
    {
        return Ok(Err(failed_audit(miss)));
    }

    let mut found = Found::default();
    let obstacle = match reading {
        Ok(Reading { total: Some(Sum::Infinite(_)), .. }) => {
            found.methods.push("summation in closed form");
            return Ok(Ok(Answer { stable: false, ..found.into_answer(subject, &[]) }));
        }
        Ok(reading @ Reading { outcome: Outcome::Holds, .. }) => {
            found.take_in(subject, reading)?;
            None
        }
        Ok(Reading { outcome: Outcome::Open(obstacle), .. }) => Some(obstacle.to_string()),
        Ok(_) => Some("its measure could not be summed".to_owned()),
        Err(reason) => Some(reason),
    };

    let mut left = metrics.to_vec();
    // The bound on the tail gives means alone.
    left.retain(|metric| found.lacks(*metric) && *metric != Metric::NormalisingConstant);
    if obstacle.is_some() || !left.is_empty() {
        match (tail::means(subject, &left, meter), obstacle) {
            (Ok(Some(means)), _) => {
                found.methods.push("summation with a bound on the tail");
                found.values.extend(means);
            }
            (Err(error), _) if error.kind() != ErrorKind::Limit => return Err(error),
            (_, Some(obstacle)) => {
                return Ok(Err(obstacle + "; no bound on its tail was found either"));
            }
            (_, None) => {}
        }
    }
    Ok(Ok(found.into_answer(subject, metrics)))
}

/// What is known so far of the metrics of a chain.
#[derive(Default)]
struct Found {
    methods: Vec<&'static str>,
    values: Vec<(Metric, Real)>,
    /// The metrics whose sums do not converge.
    infinite: Vec<Metric>,
}

impl Found {
    /// Whether a metric may have a value that has not been found.
    fn lacks(&self, metric: Metric) -> bool {
        !self.infinite.contains(&metric) && self.values.iter().all(|(known, _)| *known != metric)
    }

    /// Takes in the closed forms of a stable chain. Fails if a function is undefined in some state.
    fn take_in(&mut self, subject: &Subject, reading: Reading) -> Result<()> {
        self.methods.push("summation in closed form");
        for (metric, value) in reading.metrics {
            let value = value.filter(|value| value.interval(PRECISION).is_finite());
            self.values.extend(value.map(|value| (metric, value)));
        }
        for (metric, missing) in reading.missing {
            match missing {
                Missing::Infinite => self.infinite.push(metric),
                Missing::Obstacle(_) => {}
                Missing::Undefined(_) if metric == Metric::NormalisingConstant => {}
                Missing::Undefined(text) => {
                    let name = subject.label(metric).metric;
                    let cause = format!("`means.{name}`: `{text}` has no value in some state");
                    return Err(Error::input(cause).at_path(&["means", &name]));
                }
            }
        }
        Ok(())
    }

    fn into_answer(self, subject: &Subject, metrics: &[Metric]) -> Answer {
        let value_of =
            |metric: &Metric| self.values.iter().find(|(known, _)| known == metric).cloned();
        let mut answer = subject.answer(metrics.iter().filter_map(value_of));
        answer.methods.extend(&self.methods);
        answer.assume(Assumption::LawOfMeasure);
        for &metric in metrics {
            let label = subject.label(metric);
            if self.infinite.contains(&metric) {
                answer
                    .notes
                    .push(format!("`{label}` is left out, because its sum does not converge."));
            } else if self.lacks(metric) {
                answer.notes.push(format!(
                    "`{label}` is left out, because its sum has no closed form, and no bound on its \
                     tail was found."
                ));
            }
        }
        answer
    }
}
