//! The proof that a chain with no measure is stable exactly where a condition holds.
//!
//! One run in symbols evaluates the condition and analyses the drift, and records each choice that
//! either makes. So both have one answer throughout the run's region. Every other way in which a choice
//! could have gone is run in turn, and a region in which the two answers differ must have no point.

use super::boundary::{Boundary, Needed};
use super::obstacle::{Obstacle, Step};
use super::proof::Excluded;
use super::sides::assume;
use super::symbols::{Symbols, require_general};
use super::variables::Variables;
use crate::algebra::expression::Condition;
use crate::algebra::fuel::{Fuel, too_large};
use crate::algebra::sign::{Fact, Region, are_contradictory};
use crate::algebra::symbolic::Symbolic;
use crate::error::Error;
use crate::limits::{Cost, Meter, REGIONS};
use crate::model::claims::Assumed;
use crate::model::{Kind, System};
use crate::solve::Answer;
use crate::solve::drift::{Analysis, Stability};
use crate::solve::meanings::Meanings;
use crate::verdict::Proof;

/// The nominal seconds that the regions may take, and those in which a rate is 0.
const SECONDS: u32 = 60;
const FACE_SECONDS: u32 = 10;
/// The nominal nanoseconds of working one fact into a region.
const FACT_NANOS: usize = 100_000;
/// The regions that may be left open before a walk is given up.
const OPEN: usize = 8;

/// A region in which the condition gives the right answer.
pub struct Agreement {
    /// What holds in it.
    pub facts: Vec<Fact>,
    /// That answer.
    pub is_stable: bool,
}

/// Each valid point that meets the assumptions is in one of these regions, or is excluded.
pub struct StabilityProof {
    regions: Vec<Agreement>,
    excluded: Excluded,
}

impl Proof for StabilityProof {
    fn cases(&self) -> u64 {
        self.regions.len() as u64
    }
}

impl StabilityProof {
    /// The regions.
    pub fn regions(&self) -> &[Agreement] {
        &self.regions
    }

    /// The values that it leaves out, as some rate is 0 there.
    pub fn excluded(&self) -> &Excluded {
        &self.excluded
    }
}

/// What came of the attempt at a proof.
pub struct Examined {
    /// The proof, or the first obstacle to it.
    pub proof: Step<StabilityProof>,
    /// The facts of the regions that were left open. A counterexample may be in one.
    pub open: Vec<Vec<Fact>>,
}

/// What one run found.
struct Answers {
    is_said_to_be_stable: bool,
    stability: Stability,
    /// The rates that it took to be positive.
    rates: Vec<Symbolic>,
}

/// The statement.
struct Statement<'a> {
    variables: &'a Variables,
    condition: &'a Condition,
    assumed: &'a [Assumed],
}

impl Statement<'_> {
    /// One run. `None` if the assumptions fail at every point of its region.
    fn answers(&self, symbols: &Symbols, meter: &Meter) -> Step<Option<Answers>> {
        let instance = self.variables.instance(symbols)?;
        let System::Chain(chain) = &instance.system else { return Err(Obstacle::NoRegion) };
        let meanings = Meanings {
            parameters: &instance.parameters,
            answer: &Answer::new(Kind::Chain),
            derivative: &|_| Err(too_large()),
            meter,
        };
        for assumed in self.assumed {
            if !assume(&assumed.condition, &meanings).map_err(Obstacle::of_the_model)? {
                return Ok(None);
            }
        }
        let analysis = Analysis::of(chain, meter);
        let analysis = analysis.map_err(|stop| Obstacle::of_the_model(Error::from(stop)))?;
        Ok(Some(Answers {
            is_said_to_be_stable: meanings.holds(self.condition).map_err(Obstacle::of_the_model)?,
            stability: analysis.stability,
            rates: analysis.cells.taken_as_positive,
        }))
    }
}

/// A walk over some regions, and over all that branch off them.
#[derive(Default)]
struct Walk {
    /// The first choices of the runs that are still to be made.
    waiting: Vec<Vec<Fact>>,
    /// Those of the runs in which a rate is 0, if this walk leaves them to another.
    postponed: Option<Vec<Vec<Fact>>>,
    excluded: Excluded,
    agreements: Vec<Agreement>,
    open: Vec<(Vec<Fact>, Obstacle)>,
}

impl Walk {
    /// Visits every region. It fails unless each is settled.
    fn run(&mut self, statement: &Statement, meter: &Meter) -> Step<()> {
        for _ in 0..REGIONS {
            let Some(preset) = self.waiting.pop().filter(|_| self.open.len() < OPEN) else { break };
            self.visit(statement, &preset, meter)?;
        }
        match self.open.first() {
            Some((_, obstacle)) => Err(obstacle.clone()),
            None if self.waiting.is_empty() => Ok(()),
            None => Err(Obstacle::TooManyRegions(REGIONS)),
        }
    }

    fn visit(&mut self, statement: &Statement, preset: &[Fact], meter: &Meter) -> Step<()> {
        let variables = statement.variables;
        let count = variables.free.len();
        let symbols = variables.symbols(&variables.own(), preset, meter)?;
        let answers = statement.answers(&symbols, meter);
        require_general(&symbols.space)?;

        let trail = symbols.space.findings().trail.clone();
        let fuel = &Fuel::new(meter);
        for turn in trail.turns() {
            let facts = trail.facts_for(turn);
            meter.charge("the regions", Cost::counted(FACT_NANOS * facts.len(), 0))?;
            if Region::new(count, &facts, fuel).is_none() {
                continue;
            }
            match &mut self.postponed {
                Some(faces) if trail.choices[turn.choice].is_of_a_rate() => {
                    faces.push(trail.preset_for(turn));
                    self.excluded.regions.push(facts);
                }
                _ => self.waiting.push(trail.preset_for(turn)),
            }
        }

        let obstacle = match answers {
            Ok(None) => return Ok(()),
            Ok(Some(Answers { is_said_to_be_stable, stability, rates })) => {
                self.excluded.needed.push(Boundary::of_rates(&rates).needed);
                match stability {
                    Stability::Unknown(obstacle) => Obstacle::UnknownStability(obstacle),
                    known if (known == Stability::Stable) == is_said_to_be_stable => {
                        let is_stable = is_said_to_be_stable;
                        self.agreements.push(Agreement { facts: trail.facts, is_stable });
                        return Ok(());
                    }
                    _ => Obstacle::OtherCondition,
                }
            }
            Err(obstacle) if obstacle.rules_out_the_region() => {
                // The run was cut short, so the rates that it took to be positive cannot be listed.
                self.excluded.needed.push(Vec::new());
                return Ok(());
            }
            Err(obstacle) => return Err(obstacle),
        };
        if !are_contradictory(count, &trail.facts, fuel) {
            self.open.push((trail.facts, obstacle));
        }
        Ok(())
    }
}

/// Tries to prove a condition for stability. If it is not proved on the faces where the chain's rates
/// vanish, the proof excludes those.
pub fn examine_stability(
    variables: &Variables,
    condition: &Condition,
    assumed: &[Assumed],
    meter: &Meter,
) -> Examined {
    let statement = &Statement { variables, condition, assumed };
    let meter = &meter.share(SECONDS);
    let mut inside =
        Walk { waiting: vec![Vec::new()], postponed: Some(Vec::new()), ..Walk::default() };
    let result = inside.run(statement, meter);

    let mut on_faces = Walk { waiting: inside.postponed.unwrap_or_default(), ..Walk::default() };
    let mut regions = inside.agreements;
    let mut excluded = Excluded { kind: Needed::Rates, ..inside.excluded };
    if result.is_ok() && on_faces.run(statement, &meter.share(FACE_SECONDS)).is_ok() {
        regions.extend(on_faces.agreements);
        excluded.regions.clear();
    }
    let open = inside.open.into_iter().chain(on_faces.open).map(|(facts, _)| facts).collect();
    Examined { proof: result.map(|()| StabilityProof { regions, excluded }), open }
}
