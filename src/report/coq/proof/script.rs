//! The steps of a proof, and their text.
//!
//! A proof is a tree of *cases*. Each has some *facts*, and is then either closed or split in two. A
//! fact stands in the outermost case in which its proof is valid, so that the cases inside share it.
//! Only the facts that a closing step needs are written.

use crate::number::Signs;
use crate::report::coq::names::comment;
use crate::report::coq::print::{Printer, name_of_signs};
use crate::report::coq::term::{Head, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The place of a case among all those of a script.
pub type CaseId = usize;

/// A proof term, or an argument of one.
#[derive(Clone)]
pub enum Proof {
    /// A fact, by its place.
    Fact(usize),
    /// The hypothesis of this name, which a case introduces.
    Hypothesis(CaseId, Rc<str>),
    /// A lemma, or any other word.
    Word(&'static str),
    /// A number of Coq's type `nat`.
    Count(u32),
    Term(Term),
    /// The term of a range, as a function of its index.
    TermOf(Term),
    /// The first of these, applied to the others.
    Application(Rc<[Proof]>),
    /// A function from one hypothesis, which has this name.
    Supposing(&'static str, Rc<Proof>),
    /// Some facts for a tactic to choose from.
    List(Rc<[Proof]>),
}

impl From<&Self> for Proof {
    fn from(proof: &Self) -> Self {
        proof.clone()
    }
}

impl From<&Term> for Proof {
    fn from(term: &Term) -> Self {
        Self::Term(term.clone())
    }
}

impl From<Signs> for Proof {
    fn from(signs: Signs) -> Self {
        Self::Word(name_of_signs(signs))
    }
}

impl From<&'static str> for Proof {
    fn from(word: &'static str) -> Self {
        Self::Word(word)
    }
}

/// A lemma or a hypothesis, applied to some arguments.
macro_rules! by {
    ($($part:expr),+ $(,)?) => {
        Proof::Application([$(Proof::from($part)),+].into())
    };
}
pub(super) use by;

impl Proof {
    /// It and every proof inside it.
    pub fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            match part {
                Self::Application(inner) | Self::List(inner) => parts.extend(inner.iter()),
                Self::Supposing(_, inner) => parts.push(inner),
                _ => {}
            }
            next += 1;
        }
        parts
    }
}

/// How a fact is proved.
pub enum Reason {
    /// By a tactic, which is written as the application of its name.
    Tactic(Proof),
    /// By a case of its own, which introduces the index of a range.
    ForEachIndex(CaseId),
}

struct Fact {
    statement: Term,
    reason: Reason,
    case: CaseId,
}

enum Ending {
    Open,
    /// A tactic closes the case.
    Closed(Proof),
    /// A lemma gives two cases, each with a hypothesis of this name.
    Split {
        lemma: Proof,
        hypothesis: Rc<str>,
        parts: [CaseId; 2],
    },
}

struct Case {
    parent: Option<CaseId>,
    depth: usize,
    /// What is supposed in it, for a comment.
    supposition: Option<Term>,
    /// The tactics with which it begins.
    opening: Vec<Proof>,
    facts: Vec<usize>,
    ending: Ending,
}

/// The proof of one goal.
pub struct Script {
    cases: Vec<Case>,
    facts: Vec<Fact>,
    by_statement: FxHashMap<Term, Vec<usize>>,
}

impl Script {
    /// The case that holds all the others.
    pub const ROOT: CaseId = 0;

    pub fn new() -> Self {
        let mut script =
            Self { cases: Vec::new(), facts: Vec::new(), by_statement: FxHashMap::default() };
        script.new_case(None, None);
        script
    }

    pub fn new_case(&mut self, parent: Option<CaseId>, supposition: Option<Term>) -> CaseId {
        let depth = parent.map_or(0, |parent| self.cases[parent].depth + 1);
        let case = Case {
            parent,
            depth,
            supposition,
            opening: Vec::new(),
            facts: Vec::new(),
            ending: Ending::Open,
        };
        self.cases.push(case);
        self.cases.len() - 1
    }

    pub fn open(&mut self, case: CaseId, tactics: Vec<Proof>) {
        self.cases[case].opening = tactics;
    }

    pub fn close(&mut self, case: CaseId, tactic: Proof) {
        self.cases[case].ending = Ending::Closed(tactic);
    }

    pub fn split(&mut self, case: CaseId, lemma: Proof, hypothesis: Rc<str>, parts: [CaseId; 2]) {
        self.cases[case].ending = Ending::Split { lemma, hypothesis, parts };
    }

    /// The number of facts, with those that will not be needed.
    pub fn count_of_facts(&self) -> usize {
        self.facts.len()
    }

    /// The inner of two cases, one of which lies in the other.
    fn inner(&self, first: CaseId, second: CaseId) -> CaseId {
        if self.cases[second].depth > self.cases[first].depth { second } else { first }
    }

    /// A fact that has this statement, and can be used in a case.
    pub fn find(&self, statement: &Term, case: CaseId) -> Option<Proof> {
        let around = || std::iter::successors(Some(case), |&inner| self.cases[inner].parent);
        let is_usable = |fact: &&usize| around().contains(&self.facts[**fact].case);
        self.by_statement.get(statement)?.iter().find(is_usable).map(|&fact| Proof::Fact(fact))
    }

    /// Adds a fact to the case `outermost`, or to an inner one if its tactic needs that.
    pub fn add(&mut self, statement: Term, reason: Reason, outermost: CaseId) -> Proof {
        let mut case = outermost;
        if let Reason::Tactic(tactic) = &reason {
            for part in tactic.parts() {
                match part {
                    Proof::Fact(fact) => case = self.inner(case, self.facts[*fact].case),
                    Proof::Hypothesis(own, _) => case = self.inner(case, *own),
                    _ => {}
                }
            }
        }
        let fact = self.facts.len();
        self.by_statement.entry(statement.clone()).or_default().push(fact);
        self.cases[case].facts.push(fact);
        self.facts.push(Fact { statement, reason, case });
        Proof::Fact(fact)
    }

    /// For each fact, whether the proof needs it.
    fn needed(&self) -> Vec<bool> {
        let mut is_needed = vec![false; self.facts.len()];
        let mut cases = vec![Self::ROOT];
        let mut tactics = Vec::new();
        while !cases.is_empty() || !tactics.is_empty() {
            for case in cases.split_off(0) {
                match &self.cases[case].ending {
                    Ending::Open => {}
                    Ending::Closed(tactic) => tactics.push(tactic),
                    Ending::Split { parts, .. } => cases.extend(parts),
                }
            }
            for part in tactics.split_off(0).into_iter().flat_map(Proof::parts) {
                if let Proof::Fact(fact) = *part
                    && !std::mem::replace(&mut is_needed[fact], true)
                {
                    match &self.facts[fact].reason {
                        Reason::Tactic(tactic) => tactics.push(tactic),
                        Reason::ForEachIndex(case) => cases.push(*case),
                    }
                }
            }
        }
        is_needed
    }

    /// Its text, with each line indented by `indent` spaces.
    pub fn text(&self, printer: Printer, indent: usize) -> String {
        let mut writer = Writer {
            script: self,
            printer,
            is_needed: self.needed(),
            numbers: FxHashMap::default(),
            text: String::new(),
        };
        writer.case(Self::ROOT, indent);
        writer.text
    }
}

struct Writer<'a> {
    script: &'a Script,
    printer: Printer<'a>,
    is_needed: Vec<bool>,
    /// The number in the name of each fact that has been written.
    numbers: FxHashMap<usize, usize>,
    text: String,
}

impl Writer<'_> {
    fn line(&mut self, indent: usize, line: &str) {
        self.text += &format!("{:indent$}{line}\n", "");
    }

    fn argument(&self, proof: &Proof) -> String {
        match proof {
            Proof::Fact(fact) => format!("fact{}", self.numbers[fact]),
            Proof::Hypothesis(_, name) => name.to_string(),
            Proof::Word(word) => (*word).to_owned(),
            Proof::Count(count) => count.to_string(),
            Proof::Term(term) => self.printer.argument(term),
            Proof::TermOf(range) => self.printer.function_of(range),
            Proof::Application(_) => format!("({})", self.tactic(proof)),
            Proof::Supposing(name, inner) => format!("(fun {name} => {})", self.tactic(inner)),
            Proof::List(facts) => {
                format!("({})", facts.iter().map(|fact| self.argument(fact)).join(", "))
            }
        }
    }

    /// A proof without parentheses around it.
    fn tactic(&self, proof: &Proof) -> String {
        match proof {
            Proof::Application(parts) => parts.iter().map(|part| self.argument(part)).join(" "),
            _ => self.argument(proof),
        }
    }

    fn block(&mut self, case: CaseId, indent: usize) {
        self.line(indent, "{");
        self.case(case, indent + 2);
        self.line(indent, "}");
    }

    fn fact(&mut self, place: usize, indent: usize) {
        let Fact { statement, reason, .. } = &self.script.facts[place];
        let number = self.numbers.len() + 1;
        self.numbers.insert(place, number);
        let assertion = format!("assert (fact{number} : {})", self.printer.write(statement));
        match reason {
            Reason::Tactic(tactic) => {
                let tactic = self.tactic(tactic);
                // The proof of a definition's value is about its body.
                let left =
                    statement.operands().first().filter(|_| *statement.head() == Head::Equal);
                let line = match left.map(Term::head) {
                    Some(Head::Defined(definition)) => {
                        format!("{assertion} by (unfold {}; {tactic}).", definition.name)
                    }
                    _ => format!("{assertion} by {tactic}."),
                };
                self.line(indent, &line);
            }
            Reason::ForEachIndex(case) => {
                self.line(indent, &format!("{assertion}."));
                self.block(*case, indent);
            }
        }
    }

    /// Writes a case. The second part of a split goes on at the same indentation.
    fn case(&mut self, first: CaseId, indent: usize) {
        let script = self.script;
        let mut next = Some(first);
        while let Some(case) = next.take().map(|case| &script.cases[case]) {
            if let Some(supposition) = &case.supposition {
                self.line(indent, &comment(&format!("Where {}:", self.printer.write(supposition))));
            }
            for tactic in &case.opening {
                self.line(indent, &format!("{}.", self.tactic(tactic)));
            }
            for &fact in &case.facts {
                if self.is_needed[fact] {
                    self.fact(fact, indent);
                }
            }
            match &case.ending {
                Ending::Open => {}
                Ending::Closed(tactic) => self.line(indent, &format!("{}.", self.tactic(tactic))),
                Ending::Split { lemma, hypothesis, parts } => {
                    let lemma = self.argument(lemma);
                    self.line(
                        indent,
                        &format!("destruct {lemma} as [{hypothesis} | {hypothesis}]."),
                    );
                    self.block(parts[0], indent);
                    next = Some(parts[1]);
                }
            }
        }
    }
}
