//! The formulas of an infinite chain that has no measure: its means, and when it is stable.
//!
//! They are read off the run in symbols that goes as it does at one stable point. Each is then parsed
//! again and proved like a user's own statement, so what is printed is what was proved.

use super::Chain;
use crate::algebra::expression::{Calls, Claim, Condition};
use crate::algebra::polynomial::Polynomial;
use crate::algebra::symbolic::{Notation, Symbolic};
use crate::error::{Error, Result};
use crate::limits::Meter;
use crate::model::claims::{Assumed, NamedClaim, Problem};
use crate::model::{System, VectorChain};
use crate::number::Rational;
use crate::prove::claims::formulas::write_all;
use crate::prove::claims::regions::{Functions, Variables};
use crate::prove::claims::search::Search;
use crate::prove::moments::{STABILITY, unbounded_coordinates, with_no_measure};
use crate::prove::{Formula, Formulas};
use crate::solve::drift::Analysis;
use crate::solve::unbounded::analyse;
use crate::solve::wanted::{Selection, Wanted};
use crate::verdict::{Covers, Statement, Verdict};
use itertools::Itertools;

/// The most conditions for stability that are tried.
const CONDITIONS: usize = 8;

/// The work on the formulas of one chain.
struct Deriver<'a> {
    chain: Chain<'a>,
    unbounded: &'a [usize],
    variables: Variables,
    /// A point at which the chain is stable, or is assumed to be.
    point: Vec<Rational>,
}

impl Deriver<'_> {
    /// What the proofs of some formulas cover together under some assumptions, if each has one.
    fn prove(&self, formulas: &[&Formula], assumed: &[Assumed]) -> Result<Option<Covers>> {
        let mut claims = Vec::new();
        for Formula { name, text, .. } in formulas {
            let Ok(claim) = Claim::parse(&format!("{name} == {text}")) else { return Ok(None) };
            claims.push(NamedClaim::unwritten(name, claim, assumed));
        }
        let checks = self.chain.by_drift(&claims, self.unbounded)?;
        if checks.iter().any(|check| check.verdict != Verdict::Holds) {
            return Ok(None);
        }
        Ok(checks.into_iter().map(|check| check.covers).reduce(|all, own| all.shared_with(&own)))
    }

    /// The same under the file's assumptions, and if need be only where some rates are positive.
    fn prove_widely(&self, formulas: &[&Formula], rates: &[Symbolic]) -> Result<Covers> {
        let mut assumed = self.chain.problem.assumed.clone();
        if let Some(covers) = self.prove(formulas, &assumed)? {
            return Ok(covers);
        }
        for text in rates.iter().map(|rate| format!("{rate} > 0")) {
            if assumed.iter().all(|known| known.text != text) {
                let condition = Condition::parse(&text, Calls::Claims)?;
                assumed.push(Assumed { condition, text, place: Default::default() });
            }
        }
        self.prove(formulas, &assumed)?.ok_or_else(|| {
            Error::limit(
                "the formulas that its drift gives at one set of values were not proved for all",
            )
        })
    }

    /// The condition for stability. It is sought among the factors of the drift that take both signs.
    fn stability(&self) -> Result<Option<(Formula, Covers)>> {
        let meter = self.chain.meter;
        let symbols = self.variables.symbols(&self.point, &[], meter)?;
        let System::Chain(chain) = self.variables.instance(&symbols)?.system else {
            return Ok(None);
        };
        let falls = Analysis::of(&chain, meter)?.falls.iter().map(Symbolic::reduced).collect_vec();
        let has_both_signs = |factor: &&Polynomial| factor.terms().iter().any(|term| term.1 < 0);
        let factors = falls.iter().flat_map(Symbolic::zeros).filter(has_both_signs).unique();

        for chosen in factors.powerset().take(CONDITIONS) {
            let written = |notation: Notation| {
                let variables = symbols.space.variables();
                chosen.iter().map(|factor| notation.inequality(factor, variables)).collect_vec()
            };
            let inequalities = written(Notation::Text);
            let parts = inequalities.iter().map(|text| Condition::parse(text, Calls::Claims));
            let condition = Condition::All(parts.try_collect()?);
            let statement = Statement::new(STABILITY, "");
            let check = self.chain.condition(statement, &condition, self.unbounded)?;
            if check.verdict == Verdict::Holds {
                let formula = Formula::of_stability(&inequalities, &written(Notation::Latex));
                return Ok(Some((formula, check.covers)));
            }
        }
        Ok(None)
    }

    fn formulas(&self, selection: &Selection, wanted: &Wanted) -> Result<Formulas> {
        let meter = self.chain.meter;
        let symbols = self.variables.symbols(&self.point, &[], meter)?;
        let Functions { answer, boundary, .. } =
            Functions::new(&self.variables, wanted, &symbols, meter)?;
        let functions = selection.keep(answer)?.try_map(|_, function| Ok(function.reduced()))?;
        let parameters = self.variables.template.parameter_names();
        let (mut answer, definitions) = write_all(&functions, &parameters, |_, _| Ok(Vec::new()))?;

        let formulas = answer.entries().map(|(_, formula)| formula).collect_vec();
        let stability = self.stability()?;
        let covers = match &stability {
            _ if !formulas.is_empty() => self.prove_widely(&formulas, &boundary.needed)?,
            Some((_, covers)) => covers.clone(),
            None => {
                return Err(Error::limit(
                    "its drift gives no mean, and no condition for stability",
                ));
            }
        };
        answer.notes.push(match &stability {
            Some((_, own)) => format!("The condition for stability is proved {}.", own.sentence()),
            None => "No condition for stability was proved.".to_owned(),
        });
        let stable_if = stability.map(|(formula, _)| formula);
        Ok(Formulas { answer, scope: covers.sentence(), definitions, stable_if })
    }
}

/// The formulas of a chain with no measure, if it is infinite. Only then is its `problem` read.
pub fn solve_symbolic(
    chain: &VectorChain,
    problem: impl FnOnce() -> Result<Problem>,
    selection: &Selection,
    wanted: &Wanted,
    meter: &Meter,
) -> Result<Option<Formulas>> {
    let unbounded = &unbounded_coordinates(chain, meter)?;
    if unbounded.is_empty() {
        return Ok(None);
    }
    let problem = &problem()?;
    let derive = || {
        analyse(&chain.with_unbounded(unbounded), meter)?;
        let variables = Variables::new(&problem.template.with_unbounded(unbounded), &[], meter)?;
        let mut search = Search::new(&variables, &[], meter);
        search.model.assumed = &problem.assumed;
        search.find_a_stable_point()?;
        let point = search.stable_point()?;
        let chain = Chain { problem, audited: problem, chain, meter };
        Deriver { chain, unbounded, variables, point }.formulas(selection, wanted)
    };
    derive().map(Some).map_err(|error| with_no_measure(error, chain, unbounded))
}
