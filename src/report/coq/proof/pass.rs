//! One attempt at a goal in one cell: what is known there, and how a fact is stated.

use super::cell::{Cell, Question, place_among_integers};
use super::script::{Proof, Reason, Script, by};
use crate::algebra::fraction::Fraction;
use crate::algebra::fuel::Fuel;
use crate::algebra::polyhedron::Affine;
use crate::algebra::polynomial::Polynomial;
use crate::limits::{Cost, Meter, SYMBOLS};
use crate::number::Signs;
use crate::report::coq::obstacle::Obstacle;
use crate::report::coq::statement::Statement;
use crate::report::coq::term::{Domain, Head, Over, Term};
use indexmap::{IndexMap, IndexSet};
use malachite::Integer;
use rustc_hash::FxHashMap;

/// Nominal nanoseconds of one step, and of each operation in the term that it is about.
const STEP_NANOS: usize = 4_000;
const OPERATION_NANOS: usize = 60;
/// Nominal bytes of one fact, with its statement and its proof.
const FACT_BYTES: usize = 2_000;
/// Terms whose ends or exponents differ by at most this much are written in terms of each other.
const NEAR: u32 = 64;
/// The most terms or factors that the example writes out. They are all numbers there.
const LONGEST_IN_EXAMPLE: u32 = 256;

/// A polynomial in the atoms.
pub type Poly = Polynomial<SYMBOLS>;
/// A rational function of them.
pub type Function = Fraction<SYMBOLS>;

/// Why a step gives no result.
pub enum Stop {
    /// It needs the answer to a question that the cell does not settle.
    Split(Question),
    /// The hypotheses cannot hold in the cell. This is a proof of `False`.
    Contradiction(Proof),
    /// No lemma applies.
    Stuck,
    Failed(Obstacle),
}

pub type Step<T> = Result<T, Stop>;

impl Stop {
    /// Whether it ends the work in a cell, whatever else could be tried there.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Contradiction(_) | Self::Failed(Obstacle::Refused(_)))
    }
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Self {
        Self::Failed(obstacle)
    }
}

/// The value of a real term.
#[derive(Clone)]
pub struct Value {
    pub function: Function,
    /// A term that is made of atoms by arithmetic, and that `field` can show to be that function.
    pub shown: Term,
    /// That the term equals `shown`.
    pub proof: Proof,
}

/// The signs that a real term may have, with the proof of `has_sign`.
#[derive(Clone)]
pub struct Signed {
    pub signs: Signs,
    pub proof: Proof,
}

/// The value of a condition, with the proof that it has that value.
#[derive(Clone)]
pub struct Truth {
    pub holds: bool,
    pub proof: Proof,
}

/// How far the ranges in a term are worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// A range is an atom, but for the terms at its ends.
    Plain,
    /// One of constant length is written out, unless it is [too long](Pass::longest).
    WrittenOut,
    /// What does not depend on the index of a sum is taken out of it.
    Factored,
    /// A geometric sum is then replaced by its closed form.
    ClosedForms,
}

/// Terms that differ only by constants in their exponents or their ends.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Family {
    /// The powers of a base. The form is the exponent without its constant.
    Powers(Term, Affine),
    /// The factorials of a form plus a constant.
    Factorials(Affine),
    /// The ranges with these ends and a term of this shape, for their upper or their lower end.
    Ranges { over: Over, shape: Term, ends: [Affine; 2], is_upper: bool },
}

/// What has been found out in a cell. What is found out about an index is forgotten with the index.
#[derive(Clone, Default)]
pub struct Knowledge {
    /// The signs of atoms and of polynomials.
    pub signs: IndexMap<Term, Signed>,
    /// The atoms that equal another term, each with that term and the proof.
    pub solved: IndexMap<Term, (Term, Proof)>,
    /// The hypotheses about every term of a range, and those about every value of a function.
    pub general: Vec<(Term, Proof)>,
    /// It changes with `signs` and `solved`.
    pub revision: usize,
    pub values: FxHashMap<Term, Value>,
    pub truths: FxHashMap<Term, Truth>,
}

/// The work in one cell.
pub struct Pass<'a> {
    pub statement: &'a Statement,
    pub script: &'a mut Script,
    pub cell: Cell,
    pub effort: Effort,
    /// Whether every variable has a value, so that the constant of the measure is evaluated too.
    pub is_example: bool,
    pub known: Knowledge,
    /// The terms that are taken as variables, each with a question whose answer would simplify it.
    pub atoms: IndexMap<Term, Option<Question>>,
    /// The sums that nothing more can be taken out of.
    pub factored_sums: IndexSet<Term>,
    /// The questions that kept a hypothesis from being used.
    pub unanswered: Vec<Question>,
    /// For each family, the least constant of each group of its members that are near each other.
    anchors: FxHashMap<Family, Vec<Integer>>,
    /// How often an anchor has moved.
    pub moves: usize,
    /// How many evaluations are under way.
    pub depth: usize,
    pub fuel: Fuel,
    meter: &'a Meter,
}

impl<'a> Pass<'a> {
    pub fn new(
        statement: &'a Statement,
        script: &'a mut Script,
        cell: Cell,
        meter: &'a Meter,
    ) -> Self {
        // With the variables first, a polynomial is written alike in every cell, and its facts are shared.
        let mut atoms = IndexMap::new();
        for variable in statement.quantified() {
            match variable.domain {
                Domain::Reals => atoms.insert(Term::variable(variable), None),
                Domain::Integers(_) => {
                    atoms.insert(Head::ToReal.of([&Term::variable(variable)]), None)
                }
                Domain::Functions(_) => None,
            };
        }
        Self {
            statement,
            script,
            cell,
            effort: Effort::Plain,
            is_example: false,
            known: Knowledge::default(),
            atoms,
            factored_sums: IndexSet::new(),
            unanswered: Vec::new(),
            anchors: FxHashMap::default(),
            moves: 0,
            depth: 0,
            fuel: Fuel::new(meter),
            meter,
        }
    }

    /// The most terms of a range, or factors of a power, that may be written out.
    pub fn longest(&self) -> u32 {
        if self.is_example { LONGEST_IN_EXAMPLE } else { NEAR }
    }

    /// The result of an operation on functions, which is `None` if the fuel ran out.
    pub fn within_limits<T>(&self, result: Option<T>) -> Step<T> {
        result.ok_or(Stop::Failed(Obstacle::LargeCase))
    }

    /// Books the work of one step on a term.
    pub fn charge(&self, term: &Term) -> Step<()> {
        let nanos = STEP_NANOS + OPERATION_NANOS * term.written_size();
        let cost = Cost::counted(nanos, FACT_BYTES * self.script.count_of_facts());
        self.meter.charge("the certificate", cost).map_err(|error| Obstacle::Refused(error).into())
    }

    /// States a fact that a tactic proves, unless it has been stated already.
    pub fn fact(&mut self, statement: Term, tactic: Proof) -> Step<Proof> {
        self.charge(&statement)?;
        if let Some(fact) = self.script.find(&statement, self.cell.case) {
            return Ok(fact);
        }
        // A fact that mentions an index cannot leave the case that introduces the index.
        let mut terms = vec![&statement];
        for part in tactic.parts() {
            if let Proof::Term(term) | Proof::TermOf(term) = part {
                terms.push(term);
            }
        }
        let mut outermost = Script::ROOT;
        for (number, case) in self.cell.index_cases.iter().enumerate() {
            let is_the_index = |part: &Term| {
                place_among_integers(part).and_then(|place| self.cell.index_number(place))
                    == Some(number)
            };
            if terms.iter().any(|term| term.has(&is_the_index)) {
                outermost = *case;
            }
        }
        Ok(self.script.add(statement.clone(), Reason::Tactic(tactic), outermost))
    }

    /// Gives a proof a name, unless it has one.
    pub fn named(&mut self, statement: Term, proof: Proof) -> Step<Proof> {
        self.fact(statement, by!("exact", proof))
    }

    /// Whether `form` ≥ 0. The cell must settle it.
    pub fn ask(&self, form: &Affine) -> Step<bool> {
        self.cell.known(form).ok_or_else(|| Stop::Split(self.question(form)))
    }

    /// The question whether `form` ≥ 0.
    pub fn question(&self, form: &Affine) -> Question {
        Question::Integer(self.cell.reduced(form).tightened())
    }

    /// The same, unless the cell settles it.
    pub fn open_question(&self, form: &Affine) -> Option<Question> {
        self.cell.known(form).is_none().then(|| self.question(form))
    }

    /// A question that halves the cell across a direction in which it spans fewer than `most` values.
    pub fn halving(&self, most: u64) -> Option<Question> {
        self.open_question(&self.cell.halving(most)?)
    }

    /// The least constant that a member of a family has, among those that are near `constant`. The
    /// member that has it becomes an atom, and the others are written in terms of that one.
    pub fn anchor(&mut self, family: Family, constant: &Integer) -> Integer {
        let anchors = self.anchors.entry(family).or_default();
        let is_near = |anchor: &&mut Integer| *(&**anchor - constant).unsigned_abs_ref() <= NEAR;
        let Some(anchor) = anchors.iter_mut().find(is_near) else {
            anchors.push(constant.clone());
            return constant.clone();
        };
        if *constant < *anchor {
            anchor.clone_from(constant);
            self.moves += 1;
        }
        anchor.clone()
    }

    /// Does some work again until it finds out nothing new, so that it treats equal terms alike.
    pub fn settle<T>(&mut self, mut work: impl FnMut(&mut Self) -> Step<T>) -> Step<T> {
        const MOST_ROUNDS: usize = 12;
        let general = self.known.general.len();
        let mut rounds = 0;
        loop {
            let before = (self.known.revision, self.moves);
            self.known.values.clear();
            self.known.truths.clear();
            self.known.general.truncate(general);
            let result = work(self);
            rounds += 1;
            let is_final = result.as_ref().is_err_and(Stop::is_final);
            if is_final || (self.known.revision, self.moves) == before || rounds == MOST_ROUNDS {
                return result;
            }
        }
    }
}

/// A form without its constant.
pub fn slopes_of(form: &Affine) -> Affine {
    form.shifted(-&form.constant)
}
