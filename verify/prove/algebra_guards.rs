//! The guards in what the provers are built on: signs on a region, functions that are lost, and tallies.

use crate::support::*;
use itertools::Itertools;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::algebra::fuel::Fuel;
use prodform::__internal::algebra::sign::{Fact, Region};
use prodform::__internal::algebra::symbolic::{Space, Symbolic};
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::model::parameters::lookup;
use prodform::__internal::number::span::{Span, Sparse};
use prodform::__internal::number::{Exact, Positive, Signs};
use prodform::__internal::solve::cluster::printed::product_form;
use prodform::__internal::solve::cluster::traffic::visits;
use prodform::__internal::theorems::cluster::every_state;
use prodform::__internal::verdict::{Statement, Tally};
use prodform::Verdict;

const STATEMENT: Statement = Statement::new("name", "text");

/// A function of the variables that these letters name.
fn function_of(letters: &str, text: &str) -> Symbolic {
    let variables = letters.chars().map(|letter| (letter.to_string(), q("1"))).collect_vec();
    let (_, symbols) = Space::new(&variables, &meter()).unwrap();
    let values = variables.into_iter().map(|(name, _)| name).zip(symbols).collect();
    Expression::parse(text).unwrap().evaluate(&|name| lookup(&values, name), &meter()).unwrap()
}

/// The signs of such a function, where some others have given signs.
fn signs_in(letters: &str, facts: &[(impl AsRef<str>, Signs)], text: &str) -> Signs {
    let fraction = |text: &str| function_of(letters, text).function().unwrap().clone();
    let fact = |(text, signs): &(_, Signs)| Fact {
        function: fraction(AsRef::as_ref(text)),
        signs: *signs,
    };
    let facts = facts.iter().map(fact).collect_vec();
    Region::new(letters.len(), &facts, &Fuel::new(&meter())).unwrap().signs(&fraction(text))
}

fn signs_on(facts: &[(&str, Signs)], text: &str) -> Signs {
    signs_in("xyz", facts, text)
}

/// A function that is lost, as one that is too large would be.
fn lost() -> Symbolic {
    Symbolic::one() / &Symbolic::zero()
}

#[test]
fn solving_for_a_variable_keeps_the_case_in_which_its_slope_is_zero() {
    let facts = |x| {
        [
            ("x", x),
            ("y", Signs::POSITIVE),
            ("z", Signs::NOT_NEGATIVE),
            ("1 - x*x*y", Signs::POSITIVE),
        ]
    };
    let product = "x + z - x*x*x*y - x*x*y*z";
    assert_eq!(signs_on(&facts(Signs::NOT_NEGATIVE), product), Signs::NOT_NEGATIVE);
    assert_eq!(signs_on(&facts(Signs::POSITIVE), product), Signs::POSITIVE);
}

#[test]
fn cases_that_were_not_reached_leave_the_sign_open() {
    // Each pair doubles the cases. The sum is 0 only in the last, where every slope is.
    let (mut facts, mut terms) = (Vec::new(), Vec::new());
    for (x, y) in ('a'..='g').zip('h'..='n') {
        facts.push((x.to_string(), Signs::NOT_NEGATIVE));
        facts.push((format!("1 + {x}*{x}*{y}"), Signs::POSITIVE));
        terms.push(format!("{x} + {x}*{x}*{x}*{y}"));
    }
    assert!(Signs::ZERO.is_within(signs_in("abcdefghijklmn", &facts, &terms.join(" + "))));
}

#[test]
fn a_root_on_a_line_is_not_taken_for_positive() {
    // On x = y these are (x² − 2)² and x (x² − x + 1), though neither has a factor.
    let line = |x| [("x - y", Signs::ZERO), ("x", x)];
    assert_eq!(signs_on(&line(Signs::POSITIVE), "x^4 - 4*x*y + 4"), Signs::NOT_NEGATIVE);
    assert_eq!(signs_on(&line(Signs::NOT_NEGATIVE), "x^3 - x*x + y"), Signs::NOT_NEGATIVE);
    assert_eq!(signs_on(&line(Signs::POSITIVE), "x^3 - x*x + y"), Signs::POSITIVE);
}

#[test]
fn a_divisor_that_may_vanish_gives_no_sign() {
    // x/y > 0 was recorded of an expression that has a value at y = 0, so it says nothing of x there.
    let facts = [("y", Signs::NOT_NEGATIVE), ("x/y", Signs::POSITIVE)];
    assert_eq!(signs_on(&facts, "x"), Signs::ANY);
    // Where y = 0 throughout, or the numerator is, the function is a limit that the region does not show.
    assert_eq!(signs_on(&[("x", Signs::POSITIVE), ("y", Signs::ZERO)], "x/y"), Signs::ANY);
    assert_eq!(signs_on(&[("x", Signs::ZERO), ("y", Signs::NOT_NEGATIVE)], "x/y"), Signs::ANY);
    let curved = [("x^3 - z^5 + x*x*z*z", Signs::NOT_NEGATIVE), ("y", Signs::NOT_NEGATIVE)];
    assert_eq!(signs_on(&curved, "(x^3 - z^5 + x*x*z*z)/y"), Signs::ANY);
}

#[test]
fn a_region_with_too_many_rays_gives_no_sign_to_a_limit() {
    let on_a_cube = |letters: &str| {
        let sides = letters.chars().flat_map(|x| [x.to_string(), format!("1 - {x}")]);
        signs_in(letters, &sides.map(|side| (side, Signs::NOT_NEGATIVE)).collect_vec(), "a/b")
    };
    assert_eq!([on_a_cube("abc"), on_a_cube("abcdefghi")], [Signs::NOT_NEGATIVE, Signs::ANY]);
}

#[test]
fn a_run_that_asks_another_question_than_was_preset_is_void() {
    for (asked, is_lost) in [(0, false), (1, true)] {
        let variables = ["x", "y"].map(|name| (name.to_owned(), q("1")));
        let (space, symbols) = Space::new(&variables, &meter()).unwrap();
        let function = symbols[0].function().unwrap().clone();
        space.findings().trail.preset = vec![Fact { function, signs: Signs::NEGATIVE }];
        symbols[asked].branch(&Symbolic::zero());
        assert_eq!(space.findings().trail.is_lost, is_lost);
    }
}

#[test]
fn a_function_that_is_lost_settles_nothing() {
    let mut tally = Tally::default();
    tally.equal(&lost(), &Symbolic::one(), String::new);
    assert_eq!(tally.verdict(STATEMENT, "").verdict, Verdict::Undecided);

    let mut vector = Sparse::default();
    vector.add(0, lost());
    assert_eq!(Span::default().admit(&vector), None);

    let model = cluster::<Symbolic>("three-servers").with_unit_sizes();
    let rates = visits(&model, &meter()).unwrap();
    let (chain, formula) = (Chain::of_cluster(&model), product_form(&model, &rates));
    let check = every_state::check(&chain, &formula, &vec![lost(); rates.len()], &meter());
    assert_undecided(&check, "too large");
}

#[test]
fn nothing_holds_by_default() {
    assert_eq!(STATEMENT.all_of(&[], "").verdict, Verdict::Undecided);
    assert_eq!(Tally::default().verdict(STATEMENT, "").verdict, Verdict::NotApplicable);

    // Functions have no order, even where their sample values do.
    let at_most = |left: &str, right: &str| {
        let mut tally = Tally::default();
        tally.at_most(&function_of("xy", left), &function_of("xy", right), String::new);
        tally
    };
    let both = at_most("1", "2").and(at_most("x", "2*y"));
    assert_eq!(both.verdict(STATEMENT, "").verdict, Verdict::Undecided);
    let parts = [at_most("1", "2"), at_most("x", "2*y")].map(|tally| tally.verdict(STATEMENT, ""));
    assert_eq!(verdicts(&parts), [Verdict::Holds, Verdict::Undecided]);
    assert_eq!(STATEMENT.all_of(&parts, "").verdict, Verdict::Undecided);
}
