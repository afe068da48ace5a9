//! Deciding a claim region by region.
//!
//! Each `min`, `max` and condition that depends on the parameters splits their values, in the model and in
//! the claim alike. In each region the difference of the two sides is one rational function, whose sign
//! decides the claim there.

use super::boundary::Boundary;
use super::functions::{Functions, too_large};
use super::lines;
use super::variables::Variables;
use crate::algebra::expression::Condition;
use crate::algebra::fraction::{Fraction, Fuel};
use crate::algebra::sign::{Fact, Method, Region};
use crate::algebra::symbolic::Symbolic;
use crate::algebra::symbolic::trail::{Choice, Trail};
use crate::error::{Error, Result};
use crate::input::source::NamedClaim;
use crate::limits::{Cost, Meter, REGIONS};
use crate::number::{Exact, Positive, Rational, Signs};
use crate::solve::assumption::Premises;
use crate::solve::wanted::Wanted;
use crate::verdict::Proof;
use itertools::Itertools;
use std::collections::BTreeSet;

/// The nominal seconds that the regions of one claim may take, and the nanoseconds of one fact in one.
const SECONDS: f64 = 60.0;
const FACT_NANOS: f64 = 1e5;

/// A region in which a claim is proved.
pub struct Part {
    /// What holds in it.
    pub facts: Vec<Fact>,
    /// The two sides of the claim there.
    pub sides: [Fraction; 2],
    /// The branches that lead to it, in words.
    words: String,
}

/// What has been shown of a claim so far.
#[derive(Default)]
struct Progress {
    parts: Vec<Part>,
    /// Why it is not proved in the first region in which it is not.
    obstacle: Option<Error>,
    suspects: Vec<Vec<Rational>>,
    premises: Premises,
    /// The ways in which signs were found, and the most rays of a region.
    methods: BTreeSet<Method>,
    rays: usize,
}

/// The proof of a claim: every region was visited, and the claim holds in each.
pub struct Proved(Progress);

/// A claim that is not proved.
pub struct Unproved {
    /// The reason.
    pub obstacle: Error,
    /// The conditions of each region in which it is proved, in words.
    pub regions: Vec<String>,
    /// Points at which its rational function seems to break it.
    pub suspects: Vec<Vec<Rational>>,
}

impl From<Error> for Unproved {
    fn from(obstacle: Error) -> Self {
        Self { obstacle, regions: Vec::new(), suspects: Vec::new() }
    }
}

impl Progress {
    /// The conditions of each region in which the claim is proved, in words.
    fn regions(&self) -> Vec<String> {
        self.parts.iter().map(|part| part.words.clone()).collect()
    }

    /// Ends an attempt that has not visited every region.
    fn abandon(self, obstacle: Error) -> Unproved {
        Unproved { obstacle, regions: self.regions(), suspects: self.suspects }
    }

    /// Ends an attempt that has visited every region. A claim that is proved in none is not proved.
    fn finish(mut self) -> std::result::Result<Proved, Unproved> {
        match self.obstacle.take() {
            Some(obstacle) => Err(self.abandon(obstacle)),
            None if self.parts.is_empty() => {
                Err(self
                    .abandon(Error::limit("no region was found in which the claim has a value")))
            }
            None => Ok(Proved(self)),
        }
    }
}

impl Proof for Proved {
    fn cases(&self) -> u64 {
        1
    }
}

impl Proved {
    /// The regions.
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// What the metrics are about.
    pub fn premises(&self) -> &Premises {
        &self.0.premises
    }

    /// How the proof went, as a clause of a scope. An identity needs none.
    pub fn how(&self) -> String {
        let Progress { parts, methods, rays, .. } = &self.0;
        let ways = methods.iter().map(|method| match method {
            Method::Coefficients => {
                format!("the signs of its factors' coefficients on the region's {rays} rays")
            }
            Method::Polya => "multiplying by the sum of their weights (Pólya)".into(),
            Method::Sturm => "a Sturm sequence".into(),
            Method::Square => "an even power".into(),
            Method::Condition => "the conditions that are not linear".into(),
        });
        let mut text = String::new();
        if parts.len() > 1 {
            text += &format!("; in each of {} regions", parts.len());
        }
        if !methods.is_empty() {
            text += &format!("; by {}", ways.format(", and "));
        }
        text
    }
}

/// The functions of one region, and the comparisons that led to them.
type Solved = (Functions, Trail);

/// A model's functions, in each region that its own branches make.
pub struct Regions<'a> {
    variables: &'a Variables,
    wanted: &'a Wanted,
    point: &'a [Rational],
    boundary: &'a Boundary,
    /// The presets that were tried, each with its functions and its trail.
    solved: Vec<(Vec<Signs>, Result<Solved>)>,
}

/// Records a condition as facts where it is a list of comparisons, and else tells whether it holds.
fn assume(condition: &Condition, functions: &Functions, meter: &Meter) -> Result<bool> {
    let meanings = functions.meanings(meter);
    match condition {
        Condition::All(parts) => {
            parts.iter().try_fold(true, |all, part| Ok(all && assume(part, functions, meter)?))
        }
        Condition::Compare(claim) => {
            match meanings.value(&claim.left)? - &meanings.value(&claim.right)? {
                difference if difference.is_constant() => meanings.holds(condition),
                difference => {
                    difference.always(claim.relation.signs());
                    Ok(true)
                }
            }
        }
        _ => meanings.holds(condition),
    }
}

/// The sides of a claim, unless its assumptions fail in this region.
fn sides(
    claim: &NamedClaim,
    functions: &Functions,
    meter: &Meter,
) -> Result<Option<[Symbolic; 2]>> {
    for assumed in &claim.assumed {
        if !assume(&assumed.condition, functions, meter)? {
            return Ok(None);
        }
    }
    functions.meanings(meter).sides(claim).map(Some)
}

impl<'a> Regions<'a> {
    /// `point` is valid and stable, and the scope will state the conditions of `boundary`.
    pub fn new(
        variables: &'a Variables,
        wanted: &'a Wanted,
        point: &'a [Rational],
        boundary: &'a Boundary,
    ) -> Self {
        Self { variables, wanted, point, boundary, solved: Vec::new() }
    }

    /// The functions in the region of a preset, ready for the branches of a claim.
    fn functions(&mut self, preset: &[Signs], meter: &Meter) -> Result<&Functions> {
        let serves = |(own, solved): &(Vec<Signs>, Result<(Functions, Trail)>)| {
            own == preset
                || solved.as_ref().is_ok_and(|(_, trail)| preset.starts_with(&trail.taken()))
        };
        let place = self.solved.iter().position(serves).unwrap_or_else(|| {
            let solved = Functions::new(
                self.variables,
                self.wanted,
                self.point,
                Some(preset),
                &meter.unrestricted(),
            );
            let with_trail = |functions: Functions| {
                let trail = functions.space.findings().trail.clone();
                (functions, trail)
            };
            self.solved.push((preset.to_vec(), solved.map(with_trail)));
            self.solved.len() - 1
        });
        let (functions, trail) = self.solved[place].1.as_ref().map_err(Clone::clone)?;
        if functions.boundary.conditions() != self.boundary.conditions() {
            return Err(Error::limit(
                "the routes that must stay positive differ from region to region",
            ));
        }
        let mut findings = functions.space.findings();
        findings.trail.clone_from(trail);
        findings.trail.preset = preset.to_vec();
        Ok(functions)
    }

    /// Decides a claim in the region of a preset. Gives the presets of the regions that branch off it.
    fn decide_in(
        &mut self,
        claim: &NamedClaim,
        preset: &[Signs],
        outcome: &mut Progress,
        fuel: &Fuel,
        meter: &Meter,
    ) -> Result<Vec<Vec<Signs>>> {
        let (point, variables) = (self.point, self.variables.free.len());
        let functions = self.functions(preset, meter)?;
        let sides = sides(claim, functions, meter);
        let trail = functions.space.findings().trail.clone();
        let sides = match sides {
            _ if trail.is_lost || functions.space.is_exhausted() => return Err(too_large()),
            _ if functions.space.has_pinned() => {
                return Err(Error::limit("a count or an exponent depends on the parameters"));
            }
            Err(error) if error.kind() == crate::error::ErrorKind::Limit => return Err(error),
            sides => sides
                .map_err(|_| Error::limit("a side is not a rational function of the parameters"))?,
        };
        let region_of = |facts: &[Fact]| {
            meter
                .charge("the regions", Cost::time(FACT_NANOS * facts.len() as f64))
                .map(|()| Region::new(variables, facts, fuel))
        };
        let (mut others, taken) = (Vec::new(), trail.taken());
        for (place, choice) in trail.choices.iter().enumerate().skip(preset.len()) {
            for &signs in choice.options.iter().filter(|&&signs| signs != taken[place]) {
                let facts = [
                    &trail.facts[..choice.fact],
                    &[Fact { signs, ..trail.facts[choice.fact].clone() }],
                ]
                .concat();
                others.extend(region_of(&facts)?.map(|_| [&taken[..place], &[signs]].concat()));
            }
        }
        let Some([left, right]) = sides else { return Ok(others) };
        let (difference, wanted) = (left.clone() - &right, claim.claim.relation.signs());
        let (function, ends) = difference
            .function()
            .zip(left.function().zip(right.function()))
            .ok_or_else(too_large)?;
        let by_order = [
            (trail.orders(ends.0, ends.1), Signs::NOT_POSITIVE),
            (trail.orders(ends.1, ends.0), Signs::NOT_NEGATIVE),
        ];
        let is_plain = difference.is_zero() && Signs::ZERO.is_within(wanted)
            || by_order.iter().any(|&(holds, signs)| holds && signs.is_within(wanted));
        let region = (!is_plain || !trail.choices.is_empty())
            .then(|| region_of(&trail.facts))
            .transpose()?;
        if matches!(region, Some(None)) {
            return Ok(others);
        }
        outcome.premises.merge(&functions.answer.premises);
        if let Some(Some(region)) = region.filter(|_| !is_plain) {
            let holds = |difference: &Symbolic| {
                difference
                    .function()
                    .is_some_and(|function| region.signs(function).is_within(wanted))
            };
            let suspects = lines::suspects(function, wanted, &region, point, &meter.within(2.0));
            region.methods.take();
            if !suspects.is_empty() || !(holds(&difference) || holds(&difference.reduced())) {
                outcome.suspects.extend(suspects);
                outcome.obstacle.get_or_insert(Error::limit(match wanted {
                    Signs::ZERO => "the sides are different functions",
                    _ => "the sign of the difference is not settled; tying some parameters together, or an `assume`, may help",
                }));
                return Ok(others);
            }
            outcome.methods.extend(region.methods.take());
            outcome.rays = outcome.rays.max(region.size());
        }
        let condition = |choice: &Choice| {
            let Fact { function, signs } = &trail.facts[choice.fact];
            let turned =
                (functions.space.written(&function.negated()), signs.times(Signs::NEGATIVE));
            let both = [(functions.space.written(function), *signs), turned];
            let (text, signs) = &both[usize::from(both[0].0.starts_with('-'))];
            format!("{text} {} 0", signs.symbol())
        };
        let words = trail.choices.iter().map(condition).join(" and ");
        outcome.parts.push(Part {
            facts: trail.facts,
            sides: [ends.0.clone(), ends.1.clone()],
            words,
        });
        Ok(others)
    }

    /// Decides a claim in every region.
    pub fn decide(
        &mut self,
        claim: &NamedClaim,
        meter: &Meter,
    ) -> std::result::Result<Proved, Unproved> {
        let (mut progress, mut waiting, meter) =
            (Progress::default(), vec![Vec::new()], &meter.share(SECONDS));
        let fuel = Fuel::new(meter);
        for _ in 0..REGIONS {
            let Some(preset) = waiting.pop() else { return progress.finish() };
            match self.decide_in(claim, &preset, &mut progress, &fuel, meter) {
                Ok(others) => waiting.extend(others),
                Err(error) => return Err(progress.abandon(error)),
            }
        }
        let obstacle = progress.obstacle.take().unwrap_or_else(|| Error::limit(format!(
            "there are more than {REGIONS} regions; an `assume` that orders the parameters may help"
        )));
        Err(progress.abandon(obstacle))
    }
}
