//! A user's names as names in Coq, and a user's text as a comment.
//!
//! A name in a model file never has a `'`. So a name that Coq or the certificate needs for itself
//! gets one, and is then distinct from all the user's other names.

use crate::report::printable;
use rustc_hash::FxHashSet;

/// The words that Coq does not accept as names, or not in every place.
const KEYWORDS: &str = "_ Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop SProp Set \
    Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun if in is let match \
    mod of return then until using where with";

/// The names from Coq's library that a certificate writes where a user's name could hide them.
const LIBRARY: &str = "R Z bool true false negb True False I IZR Rmin Rmax powerRZ Rpower exp ln sqrt \
    conj proj1 proj2 eq_refl eq_trans eq_sym f_equal False_ind andb_prop Rlt_0_1 tt ltac";

/// The names that a proof numbers, as in `fact12`.
const NUMBERED: [&str; 5] = ["fact", "cell", "case", "index", "given"];

/// The names that are in use.
#[derive(Clone)]
pub struct Names {
    taken: FxHashSet<String>,
}

/// Whether Coq accepts a character inside a name. It accepts more than these, depending on its version.
fn is_accepted(character: char) -> bool {
    let is_in_a_known_script = matches!(character,
        '\u{c0}'..='\u{17f}' // Latin
        | '\u{391}'..='\u{3c9}' | '\u{3d1}' | '\u{3d5}' | '\u{3f1}' | '\u{3f5}' | '\u{b5}' // Greek
        | '\u{400}'..='\u{45f}' // Cyrillic
        | '\u{3041}'..='\u{3096}' | '\u{30a1}'..='\u{30fa}' | '\u{4e00}'..='\u{9fa5}' // Japanese and Chinese
    );
    let is_a_subscript = matches!(character, '₀'..='₉');
    character.is_ascii_alphanumeric()
        || (is_in_a_known_script && character.is_alphabetic())
        || is_a_subscript
}

/// A text as a name. Any other letter or digit becomes its code, and anything else an underscore.
fn as_identifier(text: &str) -> String {
    let mut name = String::new();
    for character in text.chars() {
        if is_accepted(character) {
            name.push(character);
        } else if character.is_alphanumeric() {
            name += &format!("u{:04x}", u32::from(character));
        } else {
            name.push('_');
        }
    }
    if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        name.insert(0, '_');
    }
    name
}

fn is_numbered(name: &str) -> bool {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    stem != name && NUMBERED.contains(&stem)
}

/// The names that a text in Coq defines.
pub fn defined_in(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter_map(|line| {
        let (command, rest) = line.split_once(' ')?;
        let defines = ["Definition", "Fixpoint", "Lemma"].contains(&command);
        rest.split(' ').next().filter(|_| defines)
    })
}

impl Names {
    /// No names but Coq's keywords.
    pub fn keywords() -> Self {
        Self { taken: KEYWORDS.split_whitespace().map(str::to_owned).collect() }
    }

    /// Keeps some names from being given out.
    pub fn reserve<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        self.taken.extend(names.into_iter().map(str::to_owned));
    }

    /// The same for the names that a certificate uses from Coq's library.
    pub fn reserve_the_library(&mut self) {
        self.reserve(LIBRARY.split_whitespace());
    }

    /// The name nearest to a text that is not in use.
    pub fn nearest(&self, text: &str) -> String {
        let mut name = as_identifier(text);
        while self.taken.contains(&name) || is_numbered(&name) {
            name.push('\'');
        }
        name
    }

    /// The same, which is in use from now on.
    pub fn take(&mut self, text: &str) -> String {
        let name = self.nearest(text);
        self.taken.insert(name.clone());
        name
    }
}

/// A text as a comment on one line. Inside a comment Coq still reads `(*`, `*)` and double quotes, so
/// none is left.
pub fn comment(text: &str) -> String {
    let mut inside = String::new();
    for character in printable(&itertools::join(text.split_whitespace(), " ")).chars() {
        let would_delimit =
            matches!((inside.chars().last(), character), (Some('('), '*') | (Some('*'), ')'));
        if would_delimit {
            inside.push(' ');
        }
        inside.push(if character == '"' { '\'' } else { character });
    }
    format!("(* {inside} *)")
}
