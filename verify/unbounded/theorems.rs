//! Textbook theorems get their verdicts, and wrong versions of them are refuted.

use super::{edited, file, queue};
use crate::support::*;
use prodform::{Check, Options, Verdict};

/// Each check has the verdict that its name calls for. Only the files `assuming` rest on finite moments.
#[track_caller]
fn assert_decided(text: &str, assuming: bool) {
    for check in proved(text) {
        let expected = match check.name.split('_').next() {
            Some("false") => Verdict::Refuted,
            Some("open") => Verdict::Undecided,
            _ => Verdict::Holds,
        };
        assert_eq!(check.verdict, expected, "{check:#?}");
        if expected != Verdict::Undecided {
            assert_eq!(check.covers.not_examined() == ["moments"], assuming, "{check:#?}");
            assert_eq!(check.scope.contains("finite moments"), assuming, "{check:#?}");
        }
    }
}

#[track_caller]
fn stability(text: &str) -> Check {
    audited(vec![model(text).prove_claim("stability", &Options::default()).unwrap()], text)
        .remove(0)
}

#[test]
fn the_theorems_on_quasi_birth_death_processes_are_decided() {
    for name in
        ["breakdowns", "modulated", "pairs", "pollaczek-khinchine", "more/bulk", "more/threshold"]
    {
        assert_decided(&file(name), false);
    }
    for name in ["constant-retrial", "mgc", "vacations"] {
        assert_decided(name, false);
    }
}

#[test]
fn so_are_those_with_several_queues_or_with_rates_that_grow() {
    for name in ["priority", "more/preemptive", "more/retrial", "more/infinite-servers"] {
        assert_decided(&file(name), false);
    }
    assert_decided("priority", false);
}

#[test]
fn moments_that_are_not_proved_finite_are_in_the_conclusion() {
    assert_decided(&file("more/tandem"), true);
    let printed = run("prove - --claim true_first", file("more/tandem")).out;
    let conclusion = printed.split("\n\n").next().unwrap();
    assert_says(conclusion, &["It was assumed, and not proved", "finite moments"]);
}

#[test]
fn a_witness_is_known_to_be_stable_or_the_file_assumes_so() {
    let claim = |text: &str| model(text).prove_claim("false_first", &Options::default()).unwrap();
    let assumed = claim(&file("more/tandem"));
    assert_says(&assumed.scope, &["taken to be stable because it meets `assume`", "lambda < b"]);
    let only_signs = edited("more/tandem", r#""lambda < a", "lambda < b""#, r#""a > 0", "0 < b""#);
    // The file's own values will no longer do, but the search finds others with a Lyapunov function.
    let known = claim(&only_signs);
    assert_refuted(&known);
    assert!(!known.scope.contains("finite moments"), "{known:#?}");
}

#[test]
fn a_condition_for_stability_must_be_exact() {
    let wrong = [
        ("breakdowns", "lambda < mu * up", "lambda <= mu * up"),
        ("breakdowns", "lambda < mu * up", "lambda < mu"),
        ("breakdowns", "lambda < mu * up", "lambda < mu * up * (1 - 1e-30)"),
        ("pollaczek-khinchine", "rho < 1", "rho < 1 or (p == 1 and rho == 1)"),
        ("more/retrial", "lambda < mu", "lambda <= mu"),
        ("more/preemptive", "r1 + r2 < 1", "r1 < 1 and r2 < 1"),
        ("more/infinite-servers", "stable = true", "stable = \"lambda != 617 * a\""),
    ];
    for (name, from, to) in wrong {
        let text = edited(name, from, to);
        let check = stability(&text);
        assert_refuted(&check);
        // `check` comes to the same verdict at the witness.
        let mut at_the_witness = model(&text);
        for (parameter, value) in &check.witness.unwrap().parameters {
            at_the_witness = at_the_witness.with_parameter(parameter, value).unwrap();
        }
        assert_refuted(named(&at_the_witness.check(&Options::default()).unwrap(), "stability"));
    }
}

#[test]
fn a_rate_of_zero_counts_unless_it_is_assumed_away() {
    let with = |keys: &str| queue("a", "m", &format!("parameters = {{ a = 1, m = 2 }}\n{keys}"));
    // With no arrivals the chain stays where it starts, whatever the rate of service.
    let check = stability(&with("stable = 'a < m'"));
    assert_eq!(check.witness.unwrap().state, "a = 0, m = 0");
    for keys in ["stable = 'a < m or a == 0'", "stable = 'a < m'\nassume = 'm > 0'"] {
        let check = stability(&with(keys));
        assert_holds(&check);
        assert!(!check.scope.contains("rates are positive"), "{check:#?}");
    }
}

#[test]
fn a_finite_chain_is_stable_with_no_measure() {
    let text = format!("stable = true\n{}", switch("a", "b", "a = 1, b = 2"));
    assert_holds(&stability(&text));
    assert_holds(named(&checked(&text, 0), "stability"));
    assert_refuted(&stability(&text.replace("stable = true", "stable = 'a < b'")));
}

#[test]
fn a_claim_about_an_irrational_mean_can_only_be_refuted() {
    let text = file("more/bulk") + "open = 'N > 0'\n";
    let mut options = Options::default();
    options.limits.seconds = 1.0;
    let check = model(&text).prove_claim("open", &options).unwrap();
    assert_undecided(&check, "the drift equations leave more than one value open");
}

#[test]
fn an_unknown_name_in_a_claim_is_an_error() {
    let error = try_to_prove(&edited("pairs", "N == 3", "M == 3")).unwrap_err();
    assert_says(&error.to_string(), &["unknown name `M`"]);
}

#[test]
fn each_formula_is_a_claim_that_holds() {
    let printed = run("solve - --symbolic --metric N", file("breakdowns")).out;
    let [stable, mean] = ["stable = ", "N == "]
        .map(|start| printed.lines().find(|line| line.starts_with(start)).unwrap());
    let text = edited("breakdowns", "stable = \"lambda < mu * up\"", stable);
    let checks = proved(&format!("{text}true_printed = '{mean}'"));
    assert_holds(named(&checks, "stability"));
    assert_holds(named(&checks, "true_printed"));
}

#[test]
fn theorems_from_the_drift_can_be_reviewed() {
    let commands = [
        "prove verify/unbounded/pairs.toml",
        "prove verify/unbounded/more/tandem.toml --claim false_first",
        "check models/priority.toml",
        "solve models/priority.toml --symbolic --metric L",
        "solve models/constant-retrial.toml",
    ];
    snapshot!("drift", transcript(&commands.map(String::from)));
}
