//! The value of a condition in a cell.

use super::integers::Grounds;
use super::pass::{Pass, Step, Stop, Truth};
use super::script::{Proof, by};
use crate::algebra::polyhedron::Affine;
use crate::number::Signs;
use crate::report::coq::term::{Comparison, Head, Sort, Term};

/// The signs of a − b at which a comparison of real numbers is true, and the lemma that says so.
pub fn meaning_of(comparison: Comparison) -> (Signs, &'static str) {
    match comparison {
        Comparison::Equal => (Signs::ZERO, "real_eq_signs"),
        Comparison::Less => (Signs::NEGATIVE, "real_lt_signs"),
        Comparison::AtMost => (Signs::NOT_POSITIVE, "real_le_signs"),
        Comparison::Greater => (Signs::POSITIVE, "real_gt_signs"),
        Comparison::AtLeast => (Signs::NOT_NEGATIVE, "real_ge_signs"),
    }
}

impl Pass<'_> {
    /// The value of a condition. The cell must settle it.
    pub fn truth(&mut self, condition: &Term) -> Step<Truth> {
        if let Some(truth) = self.known.truths.get(condition) {
            return Ok(truth.clone());
        }
        let truth = match (condition.head(), condition.operands()) {
            (Head::Truth(holds), _) => Truth { holds: *holds, proof: by!("eq_refl", condition) },
            (Head::Defined(definition), vector) => {
                let Truth { holds, proof } = self.truth(&definition.unfolded(vector))?;
                Truth { holds, proof: self.named(condition.is(holds), proof)? }
            }
            (Head::Not, [inner]) => {
                let Truth { holds, proof } = self.truth(inner)?;
                Truth {
                    holds: !holds,
                    proof: by!(if holds { "not_true" } else { "not_false" }, proof),
                }
            }
            (Head::And, [first, second]) => {
                self.joined([first, second], false, ["and_stops", "and_goes_on"])?
            }
            (Head::Or, [first, second]) => {
                self.joined([first, second], true, ["or_stops", "or_goes_on"])?
            }
            (Head::Compare(comparison), [left, _]) if left.sort() == Sort::Integer => {
                self.compare_integers(*comparison, condition)?
            }
            (Head::Compare(comparison), _) => self.compare_reals(*comparison, condition)?,
            _ => return Err(Stop::Stuck),
        };
        self.known.truths.insert(condition.clone(), truth.clone());
        Ok(truth)
    }

    /// The value of an `and` or an `or`, which is that of its first part if that is `decisive`.
    fn joined(
        &mut self,
        [first, second]: [&Term; 2],
        decisive: bool,
        [stops, goes_on]: [&'static str; 2],
    ) -> Step<Truth> {
        let first = self.truth(first)?;
        if first.holds == decisive {
            return Ok(Truth { holds: decisive, proof: by!(stops, second, first.proof) });
        }
        let second = self.truth(second)?;
        Ok(Truth { holds: second.holds, proof: by!(goes_on, first.proof, second.proof) })
    }

    fn compare_integers(&mut self, comparison: Comparison, condition: &Term) -> Step<Truth> {
        let mut grounds = Grounds::default();
        let left = self.form(&condition.operands()[0], &mut grounds)?;
        let right = self.form(&condition.operands()[1], &mut grounds)?;
        let excess = left.minus(&right);
        let shortfall = right.minus(&left);
        // The comparison is true if and only if all of these are at least 0.
        let mut forms: Vec<Affine> = match comparison {
            Comparison::Equal => vec![excess, shortfall],
            Comparison::Less => vec![shortfall.shifted(-1)],
            Comparison::AtMost => vec![shortfall],
            Comparison::Greater => vec![excess.shifted(-1)],
            Comparison::AtLeast => vec![excess],
        };
        let failing = forms.iter().find(|form| self.cell.known(form) == Some(false));
        let holds = failing.is_none();
        if let Some(form) = failing {
            forms = vec![form.opposite()];
        }
        for form in forms {
            self.ask(&form)?;
            grounds.add(form);
        }
        Ok(Truth {
            holds,
            proof: self.by_arithmetic("comparing_in", condition.is(holds), &grounds)?,
        })
    }

    fn compare_reals(&mut self, comparison: Comparison, condition: &Term) -> Step<Truth> {
        let (if_true, lemma) = meaning_of(comparison);
        let difference = Head::Subtract.of(condition.operands());
        let (place, sign) = self.sign_among(&difference, &[if_true, if_true.others()])?;
        let holds = place == 0;
        let proof = by!("decide_comparison", &Head::Truth(holds).of([]), lemma, sign);
        Ok(Truth { holds, proof: self.named(condition.is(holds), proof)? })
    }

    /// The branch that an `if` takes, with the proof that it equals that branch.
    pub fn branch(&mut self, choice: &Term) -> Step<(Term, Proof)> {
        let [condition, if_true, if_false] = choice.operands() else { return Err(Stop::Stuck) };
        let Truth { holds, proof } = self.truth(condition)?;
        Ok(match holds {
            true => (if_true.clone(), by!("if_true", if_true, if_false, proof)),
            false => (if_false.clone(), by!("if_false", if_true, if_false, proof)),
        })
    }
}
