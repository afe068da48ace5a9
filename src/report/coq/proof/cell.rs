//! A cell: the states and the parameter values that meet the suppositions of one case.
//!
//! Every linear form here is in the integer variables of the statement, followed by the indices of the
//! sums that are being looked into.

use super::script::{CaseId, Proof, Script, by};
use crate::algebra::polyhedron::{Affine, Cut, Polyhedron};
use crate::number::Signs;
use crate::report::coq::statement::Statement;
use crate::report::coq::term::{Domain, Head, Term, Variable};
use malachite::Integer;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The most sums that are looked into at once.
const INDICES: usize = 3;

/// Something that is true in part of a cell.
#[derive(Clone)]
pub enum Question {
    /// Whether this form is at least 0.
    Integer(Affine),
    /// Whether a real number has one of these signs.
    Sign(Term, Signs),
}

/// What is known of the integers in one of the cases around a cell.
struct Level {
    /// The conjunction of the inequalities.
    hypothesis: Proof,
    /// Their points, or `None` if they have none.
    points: Option<Polyhedron>,
    answers: RefCell<FxHashMap<Affine, bool>>,
}

impl Level {
    fn new(hypothesis: Proof, mut points: Polyhedron, forms: &[Affine]) -> Rc<Self> {
        let is_empty =
            forms.iter().any(|form| points.cut(&points.in_free_variables(form)) == Cut::Empty);
        Rc::new(Self {
            hypothesis,
            points: (!is_empty).then_some(points),
            answers: RefCell::default(),
        })
    }

    /// Whether `form` ≥ 0 at every point.
    fn implies(&self, form: &Affine) -> bool {
        let Some(points) = &self.points else { return true };
        let mut answers = self.answers.borrow_mut();
        *answers.entry(form.clone()).or_insert_with(|| {
            let form = points.in_free_variables(form);
            form.as_constant()
                .map_or_else(|| points.excludes(&form.opposite()), |value| *value >= 0)
        })
    }
}

/// The suppositions of a case.
#[derive(Clone)]
pub struct Cell {
    pub case: CaseId,
    /// The number of cases around it.
    depth: usize,
    /// The cases around it that suppose something of the integers, the outermost first.
    levels: Vec<Rc<Level>>,
    /// The points of the last level that has any.
    points: Rc<Polyhedron>,
    /// The suppositions about real numbers, each with its proof.
    pub suppositions: Vec<(Term, Proof)>,
    /// The integer variables, with the indices last.
    integers: Rc<[Term]>,
    /// For each index that is in use, the case that introduces it.
    pub index_cases: Vec<CaseId>,
}

fn place_of(variable: &Variable) -> Option<usize> {
    if let Domain::Integers(place) = variable.domain { Some(place) } else { None }
}

/// The place of a term among the integer variables, if it is one.
pub fn place_among_integers(term: &Term) -> Option<usize> {
    if let Head::Variable(variable) = term.head() { place_of(variable) } else { None }
}

impl Cell {
    /// The cell in which some forms are at least 0, as `hypothesis` says.
    pub fn new(statement: &Statement, forms: &[Affine], hypothesis: Proof) -> Self {
        let all = statement.coordinates.iter().chain(&statement.variables);
        let mut integers: Vec<Term> =
            all.filter(|it| place_of(it).is_some()).map(Term::variable).collect();
        for number in 1..=INDICES {
            let domain = Domain::Integers(integers.len());
            let index = Variable { place: usize::MAX, name: format!("index{number}"), domain };
            integers.push(Term::variable(&Rc::new(index)));
        }
        let everything = Self {
            case: Script::ROOT,
            depth: 0,
            levels: Vec::new(),
            points: Rc::new(Polyhedron::new(integers.len(), 0)),
            suppositions: Vec::new(),
            integers: integers.into(),
            index_cases: Vec::new(),
        };
        everything.narrowed(forms, hypothesis)
    }

    fn narrowed(mut self, forms: &[Affine], hypothesis: Proof) -> Self {
        let level = Level::new(hypothesis, (*self.points).clone(), forms);
        if let Some(points) = &level.points {
            self.points = Rc::new(points.clone());
        }
        self.levels.push(level);
        self
    }

    fn innermost(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    /// The proof of all that is supposed of the integers.
    pub fn hypothesis(&self) -> &Proof {
        &self.innermost().hypothesis
    }

    /// Whether that cannot hold.
    pub fn is_empty(&self) -> bool {
        self.innermost().points.is_none()
    }

    /// Whether `form` ≥ 0, if the answer is the same throughout the cell.
    pub fn known(&self, form: &Affine) -> Option<bool> {
        if self.innermost().implies(form) {
            return Some(true);
        }
        self.innermost().implies(&form.opposite()).then_some(false)
    }

    /// The outermost hypothesis from which it follows that some forms are at least 0, as they are here.
    pub fn outermost_that_implies(&self, forms: &[Affine]) -> &Proof {
        let implies_all = |level: &&Rc<Level>| forms.iter().all(|form| level.implies(form));
        let level = self.levels.iter().rev().take_while(implies_all).last();
        level.map_or(self.hypothesis(), |level| &level.hypothesis)
    }

    /// The one way to write all the forms that are equal to this one in the cell.
    pub fn reduced(&self, form: &Affine) -> Affine {
        self.points.in_original_variables(&self.points.in_free_variables(form))
    }

    /// A form that splits the cell across a direction in which it spans fewer than `most` values.
    pub fn halving(&self, most: u64) -> Option<Affine> {
        self.points.halving(most).map(|form| self.points.in_original_variables(&form))
    }

    /// The number of integer variables. In a form, a later variable stands for a bound index.
    pub fn dimension(&self) -> usize {
        self.integers.len()
    }

    /// Which of the indices a variable is, if it is one.
    pub fn index_number(&self, place: usize) -> Option<usize> {
        place.checked_sub(self.dimension() - INDICES)
    }

    /// A form as a term, with what is added before what is subtracted.
    pub fn term_of(&self, form: &Affine) -> Term {
        let mut parts: Vec<(Option<Term>, &Integer)> = Vec::new();
        for (variable, slope) in &form.slopes {
            let bound = || Head::Index(variable - self.dimension()).of([]);
            parts.push((Some(self.integers.get(*variable).cloned().unwrap_or_else(bound)), slope));
        }
        if form.constant != 0 {
            parts.push((None, &form.constant));
        }
        parts.sort_by_key(|(_, slope)| **slope < 0);
        let multiple = |variable: Option<Term>, times: Integer| match variable {
            None => Term::integer(times),
            Some(variable) if times == 1 => variable,
            Some(variable) => Head::Multiply.of([&Term::integer(times), &variable]),
        };
        let mut total: Option<Term> = None;
        for (variable, slope) in parts {
            total = Some(match total {
                None => multiple(variable, slope.clone()),
                Some(earlier) if *slope > 0 => {
                    Head::Add.of([&earlier, &multiple(variable, slope.clone())])
                }
                Some(earlier) => Head::Subtract.of([&earlier, &multiple(variable, -slope)]),
            });
        }
        total.unwrap_or_else(|| Term::integer(0))
    }

    /// The sides a and b of `form` ≥ 0, as a ≤ b with no negative coefficient.
    fn sides(&self, form: &Affine) -> [Term; 2] {
        let mut right = form.clone();
        right.slopes.retain(|(_, slope)| *slope > 0);
        right.constant = right.constant.max(Integer::from(0));
        [self.term_of(&right.minus(form)), self.term_of(&right)]
    }

    /// A copy, as a new case inside its own.
    fn inner(&self, supposition: Option<Term>, script: &mut Script) -> Self {
        let case = script.new_case(Some(self.case), supposition);
        Self { case, depth: self.depth + 1, ..self.clone() }
    }

    /// The name of a hypothesis that a case inside it introduces.
    fn name_inside(&self, stem: &str) -> Rc<str> {
        format!("{stem}{}", self.depth + 1).into()
    }

    /// The parts in which the answer to a question is no and yes, each with what it supposes.
    pub fn split(&self, question: &Question, script: &mut Script) -> [(Self, Term); 2] {
        let (lemma, name, suppositions) = match question {
            Question::Integer(form) => {
                let [a, b] = self.sides(form);
                let lemma = by!("split_cell", &a, &b, self.hypothesis());
                (
                    lemma,
                    self.name_inside("cell"),
                    [Head::Less.of([&b, &a]), Head::AtMost.of([&a, &b])],
                )
            }
            Question::Sign(term, signs) => {
                let suppositions =
                    [signs.others(), *signs].map(|own| Head::HasSign(own).of([term]));
                (by!("split_sign", *signs, term), self.name_inside("case"), suppositions)
            }
        };
        let parts = [false, true].map(|answer| {
            let supposition = suppositions[usize::from(answer)].clone();
            let mut part = self.inner(Some(supposition.clone()), script);
            let hypothesis = Proof::Hypothesis(part.case, name.clone());
            match question {
                Question::Integer(form) if answer => {
                    part = part.narrowed(std::slice::from_ref(form), hypothesis)
                }
                Question::Integer(form) => part = part.narrowed(&[form.opposite()], hypothesis),
                Question::Sign(..) => part.suppositions.push((supposition.clone(), hypothesis)),
            }
            (part, supposition)
        });
        script.split(self.case, lemma, name, [parts[0].0.case, parts[1].0.case]);
        parts
    }

    /// The cell with one more index, which lies between two forms, and that index. `None` if all the
    /// indices are in use.
    pub fn with_index(
        &self,
        from: &Affine,
        to: &Affine,
        script: &mut Script,
    ) -> Option<(Self, Term)> {
        let place = self.dimension() - INDICES + self.index_cases.len();
        let index = self.integers.get(place)?.clone();
        let mut inner = self.inner(None, script);
        inner.index_cases.push(inner.case);
        let hypothesis = Proof::Hypothesis(inner.case, self.name_inside("cell"));
        script.open(inner.case, vec![by!("enter_range", &index, self.hypothesis(), &hypothesis)]);
        let variable = Affine::variable(place);
        Some((inner.narrowed(&[variable.minus(from), to.minus(&variable)], hypothesis), index))
    }
}
