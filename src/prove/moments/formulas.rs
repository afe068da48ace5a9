//! The formulas of an infinite chain: its normalising constant, its means, and when it is stable.
//!
//! They are read off one case of the summation. Each is then parsed again and proved like a user's own
//! claim, so what is printed is what was proved, and the scope comes from those proofs.

use super::enclose::Valuation;
use super::infinite::{is_infinite, unbounded_coordinate};
use super::notation::Writer;
use super::point::PRECISIONS;
use super::search::Search;
use super::subject::Subject;
use super::sums::{Case, Covering, Goal, Metric, Missing, Outcome, Role, Setting, Settled, cover};
use super::theorem::{Theorem, any_witness};
use crate::algebra::expression::{Calls, Claim, Condition};
use crate::algebra::polyhedron::Affine;
use crate::algebra::symbolic::Notation;
use crate::error::{ErrorKind, Result};
use crate::limits::Meter;
use crate::model::System;
use crate::model::claims::{Assumed, NamedClaim, Problem};
use crate::model::vector::StableIf;
use crate::number::Signs;
use crate::prove::balance::Extent;
use crate::prove::{Formula, Formulas};
use crate::solve::assumption::Assumption;
use crate::solve::wanted::Selection;
use crate::verdict::{Covers, Verdict};
use itertools::Itertools;

/// The seconds of the default time limit that one summation may take.
const SUMMING_SECONDS: u32 = 20;

/// The case whose formulas are printed, with its writers of text and of LaTeX.
struct Principal<'a> {
    settled: &'a Settled,
    writers: [Writer; 2],
}

/// The stable case with the fewest equations and bounds, and among those the one with the file's values.
fn principal<'a>(
    setting: &Setting,
    covering: &'a Covering,
    problem: &Problem,
    meter: &Meter,
) -> Option<Principal<'a>> {
    let rank = |settled: &&Settled| {
        let case = &settled.case;
        let has_own =
            Valuation::within(setting, case, &setting.own, PRECISIONS[0], meter).is_some();
        let equations = case.facts.iter().filter(|fact| fact.signs == Signs::ZERO).count();
        (case.solved.len() + equations, !has_own)
    };
    let stable = covering.cases().iter().filter(|it| matches!(it.outcome, Outcome::Holds));
    stable.sorted_by_key(rank).find_map(|settled| {
        let search = Search { setting, settled, against: None, meter };
        let values = search.points(&problem.numbers).next()?;
        let at = Valuation::new(setting, &settled.case, &values, PRECISIONS[0], meter);
        let writer = |notation| Writer::new(setting, &settled.case, &at, notation);
        Some(Principal { settled, writers: [Notation::Text, Notation::Latex].map(writer) })
    })
}

/// The formulas of a case, which have yet to be proved.
struct Written {
    formulas: Vec<(Metric, Formula)>,
    /// The short names of sums with what they stand for, as text and in LaTeX.
    definitions: [Vec<[String; 2]>; 2],
    /// Why each other metric has no formula.
    notes: Vec<String>,
}

impl Principal<'_> {
    fn written(&self, subject: &Subject, setting: &Setting) -> Written {
        let mut notes = Vec::new();
        let mut formulas = Vec::new();
        let Settled { case, record, .. } = self.settled;
        let functions = record.metrics.iter().map(|(_, function)| function).collect_vec();
        let [(short_text, text_names), (short_latex, latex_names)] =
            self.writers.each_ref().map(|writer| writer.with_short_sums(setting, case, &functions));
        for (metric, function) in &record.metrics {
            let label = subject.label(*metric);
            // In a claim, a parameter hides a metric of the same name unless that has parentheses.
            let is_hidden =
                label.of.is_empty() && subject.rules().definitions.contains_key(&label.metric);
            let name = if is_hidden { format!("{label}()") } else { label.to_string() };
            let writers = [&self.writers[0], &self.writers[1], &short_text, &short_latex];
            match writers.map(|writer| writer.function(function)) {
                [Some(text), Some(latex), Some(short_text), Some(short_latex)] => {
                    formulas.push((
                        *metric,
                        Formula { name, text, latex, short: [short_text, short_latex] },
                    ));
                }
                _ => notes.push(format!(
                    "`{label}` is left out, because it needs a series that has no closed form."
                )),
            }
        }
        for (metric, missing) in &record.missing {
            let reason = match missing {
                Missing::Infinite => "its sum does not converge".to_owned(),
                Missing::Undefined(text) => format!("`{text}` has no value in some state"),
                Missing::Obstacle(obstacle) => obstacle.to_string(),
            };
            notes.push(format!("`{}` is left out, because {reason}.", subject.label(*metric)));
        }

        Written { formulas, definitions: [text_names, latex_names], notes }
    }
}

/// The conditions of a setting and of a case that can be written as assumptions.
fn conditions_of(setting: &Setting, case: &Case, writer: &Writer) -> Vec<String> {
    let mut conditions = Vec::new();
    for ((name, value), role) in setting.own.iter().zip(&setting.roles) {
        if *role == Role::Fixed {
            conditions.push(format!("{name} == {value}"));
        }
    }
    for (symbol, span) in case.spans.iter().enumerate() {
        let name = writer.form(&Affine::variable(symbol));
        if span.first.as_constant().is_none_or(|first| *first > 0) {
            conditions.push(format!("{name} >= {}", writer.form(&span.first)));
        }
        conditions.extend(span.last.iter().map(|last| format!("{name} <= {}", writer.form(last))));
    }
    for fact in case.facts.iter().filter(|fact| fact.signs.is_within(Signs::NOT_ZERO)) {
        conditions.extend(writer.inequalities(&fact.function));
    }
    conditions.into_iter().unique().collect()
}

/// The work on the formulas of one chain.
struct Deriver<'a> {
    subject: &'a Subject,
    theorem: Theorem<'a>,
}

impl Deriver<'_> {
    /// What the proof of a formula covers under some further assumptions, if there is a proof.
    fn prove(&mut self, formula: &Formula, further: &[String]) -> Result<Option<Covers>> {
        let text = format!("{} == {}", formula.name, formula.text);
        let Ok(claim) = Claim::parse(&text) else { return Ok(None) };
        let mut assumed = self.subject.assumed.clone();
        for text in further {
            if assumed.iter().all(|known| known.text != *text) {
                let condition = Condition::parse(text, Calls::Claims)?;
                assumed.push(Assumed { condition, text: text.clone(), place: Default::default() });
            }
        }
        let claim = NamedClaim::unwritten(&formula.name, claim, &assumed);
        let check = self.theorem.claim(&claim, &any_witness)?;
        Ok((check.verdict == Verdict::Holds).then_some(check.covers))
    }

    /// What the proofs of all the formulas cover together, if each has one.
    fn prove_all(&mut self, formulas: &[&Formula], further: &[String]) -> Result<Option<Covers>> {
        let mut together: Option<Covers> = None;
        for formula in formulas {
            let Some(covers) = self.prove(formula, further)? else { return Ok(None) };
            together = Some(match together {
                Some(earlier) => earlier.shared_with(&covers),
                None => covers,
            });
        }
        Ok(together)
    }

    /// The same under as few as possible of some conditions.
    fn prove_widely(
        &mut self,
        formulas: &[&Formula],
        mut conditions: Vec<String>,
    ) -> Result<Option<Covers>> {
        if let Some(covers) = self.prove_all(formulas, &[])? {
            return Ok(Some(covers));
        }
        let Some(mut covers) = self.prove_all(formulas, &conditions)? else { return Ok(None) };

        for place in (0..conditions.len()).rev() {
            let mut fewer = conditions.clone();
            fewer.remove(place);
            if let Some(own) =
                self.prove_all(formulas, &fewer)?.filter(|own| own.fixed == covers.fixed)
            {
                conditions = fewer;
                covers = own;
            }
        }
        Ok(Some(covers))
    }

    /// What the proof covers that the chain is stable exactly where all these inequalities hold.
    fn prove_stability(&mut self, inequalities: &[[String; 2]]) -> Result<Option<Covers>> {
        let mut parts = Vec::new();
        for [text, _] in inequalities {
            let Ok(part) = Condition::parse(text, Calls::Claims) else { return Ok(None) };
            parts.push(part);
        }
        let mut condition = Condition::All(parts);
        condition.resolve(&|name| self.subject.rules().slot(name));
        let check = self.theorem.stability(&StableIf { condition, text: String::new() })?;
        Ok((check.verdict == Verdict::Holds).then_some(check.covers))
    }

    /// The condition for stability, from the tests of convergence that the principal case passed.
    fn stability(&mut self, principal: &Principal) -> Result<Option<(Formula, Covers)>> {
        let mut inequalities = Vec::new();
        for margin in &principal.settled.record.margins {
            let [texts, latex] = principal.writers.each_ref().map(|it| it.inequalities(margin));
            inequalities.extend(texts.into_iter().zip(latex).map(<[String; 2]>::from));
        }
        let mut inequalities = inequalities.into_iter().unique().collect_vec();
        let Some(mut covers) = self.prove_stability(&inequalities)? else { return Ok(None) };
        // Some follow from the others, or hold wherever the chain is valid.
        for place in (0..inequalities.len()).rev() {
            let mut fewer = inequalities.clone();
            fewer.remove(place);
            if let Some(own) = self.prove_stability(&fewer)?.filter(|own| own.fixed == covers.fixed)
            {
                inequalities = fewer;
                covers = own;
            }
        }
        let [texts, latex] =
            [0, 1].map(|notation| inequalities.iter().map(|it| it[notation].clone()).collect_vec());
        Ok(Some((Formula::of_stability(&texts, &latex), covers)))
    }

    /// The formulas that one setting gives, or why it gives none.
    fn formulas(
        &mut self,
        setting: &Setting,
        problem: &Problem,
        selection: &Selection,
        meter: &Meter,
    ) -> Result<std::result::Result<Formulas, String>> {
        let subject = self.subject;
        let everything =
            subject.answer(Metric::all(subject.rules()).into_iter().map(|it| (it, it)));
        let wanted = selection.keep(everything)?.entries().map(|(_, metric)| *metric).collect_vec();
        let covering = cover(setting, Goal::Metrics(&wanted), &meter.share(SUMMING_SECONDS))?;
        let obstacle = covering.cases().iter().find_map(|settled| match &settled.outcome {
            Outcome::Open(obstacle) => Some(obstacle.to_string()),
            _ => None,
        });
        let Some(principal) =
            principal(setting, &covering, problem, meter).filter(|_| obstacle.is_none())
        else {
            return Ok(Err(obstacle.unwrap_or_else(|| "no stable values were found".to_owned())));
        };

        let case = &principal.settled.case;
        let Written { formulas, definitions, mut notes } = principal.written(subject, setting);
        let all = formulas.iter().map(|(_, formula)| formula).collect_vec();
        let covers =
            self.prove_widely(&all, conditions_of(setting, case, &principal.writers[0]))?;
        if covers.is_none() && !formulas.is_empty() {
            return Ok(Err("the formulas that its measure gives could not be proved".to_owned()));
        }
        let stability = self.stability(&principal)?;
        if stability.is_none() {
            notes.push("No condition for stability was proved.".to_owned());
        }
        let Some(covers) = covers.or_else(|| stability.as_ref().map(|(_, covers)| covers.clone()))
        else {
            return Ok(Err("its sums have no closed form".to_owned()));
        };
        if let Some((_, own)) = stability.as_ref().filter(|(_, own)| !own.fixed.is_empty()) {
            notes.push(format!("The condition for stability is proved {}.", own.sentence()));
        }

        let mut answer = subject.answer(formulas);
        answer.methods.insert("summation in closed form");
        answer.premises.assumptions.insert(Assumption::LawOfMeasure);
        answer.notes = notes;
        Ok(Ok(Formulas {
            answer,
            scope: covers.sentence(),
            definitions,
            stable_if: stability.map(|(formula, _)| formula),
        }))
    }
}

/// The formulas of a model, if it is an infinite chain with a measure. Only then is its `problem` read.
pub fn solve_symbolic(
    system: &System,
    problem: impl FnOnce() -> Result<Problem>,
    selection: &Selection,
    meter: &Meter,
) -> Result<Option<Formulas>> {
    let System::Chain(chain) = system else { return Ok(None) };
    let Some(coordinate) = unbounded_coordinate(chain, meter)? else { return Ok(None) };
    let problem = &problem()?;
    let Some(subject) = &Subject::new(chain, &problem.assumed, meter) else { return Ok(None) };
    let theorem = Theorem::new(subject, subject, &problem.numbers, Extent::AllValues, meter);
    let mut deriver = Deriver { subject, theorem };
    let mut first_failure = deriver.theorem.lack_of_support()?;
    if first_failure.is_none() {
        for freedom in subject.freedoms(&[]) {
            let attempt = subject.setting(&subject.own(), &freedom);
            let reason =
                match attempt.and_then(|it| deriver.formulas(&it, problem, selection, meter)) {
                    Ok(Ok(formulas)) => return Ok(Some(formulas)),
                    Ok(Err(reason)) => reason,
                    Err(limit) if limit.kind() == ErrorKind::Limit => limit.to_string(),
                    Err(error) => return Err(error),
                };
            first_failure = first_failure.or(Some(reason));
        }
    }
    Err(is_infinite(coordinate, first_failure.unwrap_or_default()))
}
