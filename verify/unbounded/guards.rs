//! Each of these chains gets a wrong result at its own values if one guard of the proof from the drift
//! is removed. Most are given to the proof itself, so that no audit can catch the fault first.

use super::{chain, edited, queue, solved, unbounded};
use crate::support::*;
use prodform::__internal::solve::drift::{Analysis, Stability};
use prodform::__internal::solve::unbounded::{analyse, solve_plain};
use prodform::__internal::solve::wanted::Wanted;
use prodform::Arithmetic;

/// What the proof says of the stability of a chain.
fn stability(text: &str, coordinates: &[usize]) -> Stability {
    Analysis::of(&unbounded(text, coordinates), &meter()).unwrap().stability
}

#[track_caller]
fn assert_unknown(text: &str, coordinates: &[usize]) {
    let found = stability(text, coordinates);
    assert!(matches!(found, Stability::Unknown(_)), "{found:?}");
}

#[test]
fn every_vector_of_a_cell_is_a_state() {
    let transitions = [["n = 1", "1", ""], ["n = 1, k = 1", "1", "n == 0"], ["k = -1", "1", ""]];
    let text = chain("n k", "where = 'k == 0 or n <= 1'", &transitions);
    assert!(analyse(&unbounded(&text, &[0]), &meter()).is_ok());
}

#[test]
fn a_threshold_is_above_the_start_and_a_step_down() {
    // The chain never falls below its start's remainder.
    let text = chain("n", "start.n = 7\nmeans.N = 'n'", &[["n = 4", "1", ""], ["n = -4", "2", ""]]);
    assert_close(get(&solved(&text, Arithmetic::Float), "N"), 7.0, 1e-15);
    assert_close(get(&solved(&text.replace("n = 7", "n = 0"), Arithmetic::Float), "N"), 4.0, 1e-15);
}

#[test]
fn a_rate_is_positive_in_every_state_of_its_cell() {
    // The first is 0 at the corner alone, and the second at n = 3 alone.
    for (down, least) in [("2 * (n - 1)", 1), ("2 * (n - 3)^2", 3)] {
        let text = queue("1", down, "");
        let chain = unbounded(&text, &[0]);
        let cells = analyse(&chain, &meter()).unwrap().cells;
        assert!(cells.thresholds[0].unwrap() > least);
    }
}

#[test]
fn a_comparison_holds_throughout_a_block_or_nowhere_in_it() {
    // The product is 0 at both ends of the range from 3 to 9, and is negative between them.
    let mean = "means.M = 'if(n <= 9 and (n - 3) * (n - 9) < 0, 1, 0)'";
    let answer = solved(&queue("1", "2", mean), Arithmetic::Float);
    assert_close(get(&answer, "M"), 1.0 / 16.0 - 1.0 / 512.0, 1e-15);
}

#[test]
fn only_phases_that_are_really_reached_count() {
    // The second phase is unstable, and is entered only from n = 1, which steps of 2 never visit.
    let transitions =
        [["n = 2", "1", ""], ["n = -2", "3", "k == 0"], ["k = 1", "1", "n == 1 and k == 0"]];
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Stable);
    assert_eq!(stability(&chain("n k", "start.n = 3", &transitions), &[0]), Stability::Unstable);
}

#[test]
fn a_phase_that_is_reached_only_higher_up_does_not_enter_the_boundary() {
    // The phase k = 1 occurs from n = 2 on, so (0, 2) and what follows it are never reached.
    let mut transitions = vec![
        ["n = 1", "1", "k == 0"],
        ["n = -1", "2", "k == 0"],
        ["n = 1, k = 1", "1", "k == 0 and n >= 1"],
        ["n = -1, k = 1", "1", "k == 1"],
        ["k = -2", "1", "k == 2 and n >= 1"],
        ["k = 1", "1", "k == 2 and n == 0"],
    ];
    let answer = solved(&chain("n k", "", &transitions), Arithmetic::Float);
    assert!(answer.notes.is_empty(), "{:?}", answer.notes);
    transitions.push(["n = 1", "1", "k == 3"]);
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Stable);
}

#[test]
fn a_class_of_which_only_some_phases_are_reached_does_not_count() {
    // The last two phases drift up. They are entered only at (1, 1), which leads back to the boundary.
    let transitions = [
        ["n = 1", "1", "k == 0"],
        ["n = -1", "2", "k == 0"],
        ["n = 1, k = 1", "1", "k == 0 and n == 0"],
        ["n = -1, k = 1", "1", "k == 1"],
        ["k = -2", "1", "k == 2 and n == 0"],
        ["n = 1", "5", "k == 2 and n >= 1"],
        ["k = -1", "1", "k == 2 and n >= 1"],
    ];
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Stable);
}

#[test]
fn a_chain_that_stops_at_its_threshold_is_finite() {
    assert_eq!(stability(&chain("n", "", &[["n = 1", "1", "n == 0"]]), &[0]), Stability::Stable);
}

#[test]
fn a_phase_may_be_reached_only_by_a_high_excursion() {
    // The phase follows the level up, and after six steps it stays, with no more service.
    let transitions = [
        ["n = 1, k = 1", "1", "k < 6"],
        ["n = -1, k = -1", "9", "k < 6"],
        ["n = -1", "9", "k == 6"],
        ["k = 1", "1", "k == 6 and n == 0"],
        ["n = 1", "1", "k == 7"],
    ];
    assert_eq!(stability(&chain("n k", "", &transitions), &[0]), Stability::Unstable);
}

#[test]
fn every_closed_class_must_drift_down_and_a_drift_of_zero_does_not() {
    let with = |slow: &str| {
        let down = format!("if(k == 2, {slow}, 5)");
        let transitions = [
            ["n = 1", "1", ""],
            ["n = -1", &down, ""],
            ["k = 1", "1", "k == 0"],
            ["k = 2", "1", "k == 0"],
        ];
        stability(&chain("n k", "", &transitions), &[0])
    };
    assert_eq!([with("1 + 1e-50"), with("1")], [Stability::Stable, Stability::Unstable]);
}

#[test]
fn a_class_whose_level_is_bounded_is_not_called_unstable() {
    // In the last two phases the level only goes up by 1 and back.
    let transitions = [
        ["n = 1", "1", "k == 0"],
        ["n = -1", "2", "k == 0"],
        ["k = 1", "1", "k == 0"],
        ["n = 1, k = 1", "1", "k == 1"],
        ["n = -1, k = -1", "1", "k == 2"],
    ];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
}

#[test]
fn a_lyapunov_function_needs_positive_weights() {
    let transitions = [["x = 1", "1", ""], ["x = -1", "3", ""], ["y = 1", "1", ""]];
    assert_ne!(stability(&chain("x y", "", &transitions), &[0, 1]), Stability::Stable);
}

#[test]
fn states_that_are_never_left_have_no_negative_drift() {
    let transitions =
        [["n = 1", "1", "k == 0"], ["n = -1", "n", "k == 0"], ["k = 1", "1", "k == 0"]];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
}

#[test]
fn a_rate_that_grows_with_one_coordinate_does_not_outweigh_the_drift_along_another() {
    let transitions = [
        ["x = 1", "1", ""],
        ["x = -1", "x", ""],
        ["y = 1", "5", "x > 0"],
        ["y = -1", "1", "x == 0"],
    ];
    assert_ne!(stability(&chain("x y", "", &transitions), &[0, 1]), Stability::Stable);
}

#[test]
fn a_drift_of_zero_at_growing_rates_may_be_stable() {
    // Its measure is 1 / (n + 1)².
    assert_unknown(&queue("(n + 1)^2", "(n + 1)^2", ""), &[0]);
    // The retrial queue at load 1 is unstable. Ten more departures for each n retries make it stable.
    let critical = edited("more/retrial", "mu = 2", "mu = 1");
    assert_eq!(stability(&critical, &[1]), Stability::Unstable);
    let leave = "[transitions]\nleave = { change = { n = -1 }, rate = 10, when = 'busy == 0' }";
    assert_unknown(&critical.replace("[transitions]", leave), &[1]);
}

#[test]
fn a_pause_that_is_rare_among_the_steps_does_not_make_a_chain_unstable() {
    // Both chains have the measure 1 / (n + 1)² in each phase.
    let mut transitions = vec![
        ["n = 1", "(n + 1)^2", "k == 0 and x > 0"],
        ["n = -1", "(n + 1)^2", "k == 0"],
        ["k = -1", "1", ""],
        ["k = 1", "x^2", "k == 0"],
    ];
    assert_unknown(&chain("x n k", "start.x = 1", &transitions), &[1]);
    // Here x counts as large, so the rate of a pause has the highest degree. But x stays at 1.
    transitions.push(["x = 1", "1", "x == 0"]);
    assert_unknown(&chain("x n k", "", &transitions), &[0, 1]);
}

#[test]
fn a_drift_upwards_counts_only_if_the_chain_is_infinite() {
    // The cells have (2, 1), from which n grows for ever. The chain itself stops at (1, 1).
    let transitions = [
        ["n = 2", "1", "n == 0"],
        ["n = -1, k = 1", "1", "k == 0 and n >= 2"],
        ["n = 1", "n", "k == 1 and n >= 2"],
    ];
    assert_unknown(&chain("n k", "", &transitions), &[0]);
    assert_eq!(stability(&chain("n k", "start.n = 3", &transitions), &[0]), Stability::Unstable);
}

#[test]
fn a_law_is_not_assumed_where_the_equations_show_that_there_is_none() {
    // The first queue has a load of 1 or more. No mean is asked for.
    for rate in ["a = 3", "a = 2.9"] {
        let text = edited("more/tandem", "a = 4", rate);
        assert_unknown(&text, &[0, 1]);
        let wanted = Wanted::named([]);
        assert!(!solve_plain(&unbounded(&text, &[0, 1]), &wanted, &meter()).unwrap().stable);
    }
}
