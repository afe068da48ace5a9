//! Published theorems get their verdicts, and wrong versions of them are refuted.

use super::{assert_fails, edited, file, queue, verdict_on, verdict_on_claim};
use crate::support::*;
use prodform::{Check, Model, Options, Rational, Verdict};

/// The verdict that the names of a file and of a check call for.
fn expected(file: &str, check: &str) -> Verdict {
    match check {
        "detailed-balance" => Verdict::NotApplicable,
        _ if check.starts_with("false_") || file == format!("refuted-{check}") => Verdict::Refuted,
        _ if check.starts_with("open_") => Verdict::Undecided,
        _ => Verdict::Holds,
    }
}

/// Each check gets that verdict. Each that holds does so for every size, unless it is among `at_one_size`.
#[track_caller]
fn assert_decided(name: &str, at_one_size: &[&str]) {
    for check in proved(&file(name)) {
        assert_eq!(check.verdict, expected(name, &check.name), "{name}: {check:#?}");
        if check.verdict == Verdict::Holds {
            let has_fixed_sizes = !check.covers.fixed().is_empty();
            assert_eq!(has_fixed_sizes, at_one_size.contains(&check.name.as_str()), "{check:#?}");
        }
    }
}

#[test]
fn the_textbook_theorems_are_decided_for_every_size() {
    for name in ["erlang-c", "mm1", "mm1k", "poisson", "retrial", "setup", "sharing"] {
        assert_decided(name, &[]);
    }
    assert_decided("refuted-normalised", &[]);
    assert_decided("refuted-stability", &[]);
}

#[test]
fn finite_sums_with_a_free_end_are_decided() {
    for name in ["binomial", "cycle", "engset", "loss2", "mmck", "repair"] {
        assert_decided(&format!("more/{name}"), &[]);
    }
    assert_decided("more/erlang-b", &["true_at_most_one"]);
}

#[test]
fn other_tails_are_decided() {
    for name in ["discouraged", "erlang-a", "heavy", "immigration", "limited-ps", "npolicy", "sqrt"]
    {
        assert_decided(&format!("more/{name}"), &[]);
    }
}

#[test]
fn whole_theorems_can_be_reviewed() {
    let commands = [
        "prove verify/sums/mm1.toml",
        "prove verify/sums/refuted-stability.toml",
        "prove verify/sums/refuted-normalised.toml --claim normalised --json",
        "check verify/sums/mm1.toml",
        "check verify/sums/mm1.toml --set lambda=3",
        "check models/retrial.toml",
    ];
    snapshot!("sums", transcript(&commands.map(String::from)));
}

fn parameter(check: &Check, name: &str) -> Rational {
    let parameters = &check.witness.as_ref().unwrap().exact_parameters;
    parameters.iter().find(|(own, _)| own == name).unwrap().1.clone()
}

#[test]
fn the_boundary_of_stability_counts() {
    // Here a parameter that only the claims use is undefined on the boundary.
    let check = verdict_on("stability", &edited("erlang-c", "lambda < c", "lambda <= c"));
    assert_fails(&check);
    assert_eq!(parameter(&check, "lambda"), parameter(&check, "c") * parameter(&check, "mu"));

    let check = verdict_on("stability", &edited("mm1", "lambda < mu", "lambda <= mu"));
    let witness = check.witness.as_ref().unwrap();
    assert_eq!((&*witness.left, &*witness.relation, &*witness.right), ("1", "<", "1"));
    assert_says(&witness.state, &["n <= 10, 20, 40", "11.0000, 21.0000, 41.0000"]);

    for (name, from, to) in [
        ("sharing", "a + b < 1", "a + b <= 1"),
        ("retrial", "lambda < mu", "lambda <= mu"),
        ("setup", "lambda < mu", "lambda <= mu"),
        ("more/heavy", "b > a + 1", "b >= a + 1"),
    ] {
        assert_fails(&verdict_on("stability", &edited(name, from, to)));
    }
}

#[test]
fn a_condition_that_is_right_at_the_files_values_is_refuted_elsewhere() {
    for (name, from, to) in [
        ("mm1", "lambda < mu", "lambda < 0.99999 * mu"),
        ("mm1", "lambda < mu", "lambda < mu and lambda > 0"),
        ("mm1", "lambda < mu", "lambda < mu and mu != 617"),
        ("mm1", "\"lambda < mu\"", "true"),
        ("erlang-c", "c * mu\"", "5 * mu\""),
        ("erlang-c", "c * mu\"", "min(c, 1000) * mu\""),
        ("sharing", "a + b < 1", "a < 1 and b < 1"),
    ] {
        assert_fails(&verdict_on("stability", &edited(name, from, to)));
    }
    let fayolle = "lambda * (lambda + nu) < mu * nu\"";
    assert_holds(&verdict_on("stability", &edited("refuted-stability", "lambda < mu\"", fayolle)));
}

#[test]
fn a_constant_that_is_right_at_the_files_values_is_refuted_elsewhere() {
    for (name, from, to) in [
        ("mm1", "(1 - rho) *", "2 * rho *"),
        ("mm1k", "rho^(K + 1))\"", "rho^6)\""),
        ("poisson", "exp(-a - b)", "exp(-5 * b)"),
        ("more/immigration", "^(a / b) * prod", "^a * prod"),
        ("more/sqrt", "sqrt(1 - z)", "sqrt(z)"),
    ] {
        let text = edited(name, from, to);
        assert_holds(named(&checked(&text, 0), "normalised"));
        assert_fails(&verdict_on("normalised", &text));
    }
}

#[test]
fn a_measure_that_is_not_proved_supports_nothing() {
    // The means of this measure are those claimed, but it is not the chain's.
    let checks = proved(&edited("mm1", "rate = \"mu\"", "rate = \"2 * mu\""));
    assert_fails(named(&checks, "global-balance"));
    for name in ["stability", "true_mean", "false_mean"] {
        assert_undecided(named(&checks, name), "global balance is refuted");
    }
    let text = edited("mm1", "rate = \"mu\"", "rate = \"if(n * n == 2, 2, 1) * mu\"");
    assert_undecided(&verdict_on("true_mean", &text), "global balance is undecided");
    // This one is wrong only where its constant is 0.
    let text = edited("mm1", "rate = \"mu\"", "rate = \"if(lambda == mu, 2, 1) * mu\"");
    assert_undecided(&verdict_on("stability", &text), "global balance is refuted");
}

#[test]
fn what_cannot_be_summed_is_undecided_with_its_term() {
    let quadratic = verdict_on("stability", &file("more/quadratic"));
    assert_undecided(&quadratic, "`prod(k, 1, n, a / (k^2 + 1))` cannot be summed");
    assert_undecided(&verdict_on("stability", &file("more/coupled")), "no closed form");
    let arbitrary = queue("a", "f(n)", "functions = ['f']\nmeans.N = 'n'", "");
    assert_undecided(
        &verdict_on_claim(&arbitrary, "N >= 0"),
        "f(k))` cannot be summed, because it is an arbitrary",
    );
}

#[test]
fn a_size_that_stays_fixed_is_in_the_conclusion() {
    let model =
        queue("a", "m", "where = '2 * n <= K'\nmeans.N = 'n'\nclaims.c = 'N <= K'", "K = 6");
    assert_says(&run("prove -", &model).out, &["Both checks hold, 1 of them only at K = 6"]);
}

#[test]
fn the_law_of_a_finite_chain_is_still_the_one_from_its_start() {
    // The odd states are never reached, but the measure gives them weight.
    let model = "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 2 * K + 1'\nmeasure = '1'\n\
        parameters.K = 2\nmeans.N = 'n'\n\
        transitions = { up = { change.n = 2, rate = 1 }, down = { change.n = -2, rate = 1 } }";
    let from_the_start = verdict_on_claim(model, "N == K");
    assert_holds(&from_the_start);
    assert_eq!(from_the_start.covers.fixed(), [("K".to_owned(), "2".to_owned())]);
    assert_fails(&verdict_on_claim(model, "N == K + 1/2"));
    // This is true of both laws, but only one of them is the chain's.
    assert!(!verdict_on_claim(model, "N <= 2 * K + 1").covers.fixed().is_empty());
    // Here the classes split only at other sizes, where the measure's mean is no counterexample.
    let split = queue("1", "1", "where = 'n <= K'\nmeans.N = 'n'", "K = 2")
        .replace("rate = '1' }", "rate = 'if(K > 2, 0, 1)' }");
    assert_holds(&verdict_on_claim(&split, "N == if(K > 2, 0, K / 2)"));
}

#[test]
fn a_claim_says_that_its_law_is_the_measures() {
    let check = verdict_on("true_mean", &file("mm1"));
    assert_says(&check.covers.assumptions().join("; "), &["the law meant is the measure's"]);
}

#[test]
fn a_claim_may_name_the_normalising_constant() {
    let finite = queue("a", "m", "where = 'n <= K'", "K = 3");
    assert_holds(&verdict_on_claim(&finite, "normalising_constant == sum(k, 0, K, (a / m)^k)"));
    assert_fails(&verdict_on_claim(&finite, "normalising_constant == sum(k, 0, 3, (a / m)^k)"));
}

#[test]
fn a_measure_is_judged_where_its_constant_is_not_positive() {
    for lambda in ["3", "5"] {
        let model = model(&file("mm1")).with_parameter("lambda", lambda).unwrap();
        assert_certified(&model.check(&Options::default()).unwrap(), &[]);
        assert_certified(&model.prove(&Options::default()).unwrap(), &["false_mean"]);
    }
    // With no condition for stability, the file claims that this measure adds up to 1.
    let text = edited("mm1", "stable = \"lambda < mu\"", "").replace("lambda = 1", "lambda = 5");
    assert_fails(named(&checked(&text, 0), "normalised"));
    // Both factors of this measure are negative.
    let negative = ladder("(a - m) * (a - m) * (0 - 1)^(2 * n)", "1", "1", "where = 'n <= 2'", "")
        .replace("(a - m) * (0 - 1)^(2 * n)", "(a - m + 0 * n)");
    assert_certified(&checked(&negative, 0), &[]);
}

#[test]
fn a_witness_says_when_its_flows_leave_out_the_constant() {
    let wrong_rate = |name| edited(name, "rate = \"lambda\"", "rate = \"2 * lambda\"");
    let irrational = global(&wrong_rate("poisson")).witness.unwrap();
    assert_says(&irrational.state, &["leave out the constant"]);
    // At n = 0 the flow out is (1 − 1/3) · 2.
    assert_eq!(global(&wrong_rate("mm1")).witness.unwrap().left, "4/3");
}

#[test]
fn the_new_keys_get_clear_errors() {
    for (from, to, pieces) in [
        (
            "\"lambda < mu\"",
            "\"n < mu\"",
            &["`stable` is a condition on the parameters", "`n`"][..],
        ),
        ("\"lambda < mu\"", "\"lambda < muu\"", &["muu"]),
        ("\"lambda < mu\"", "\"lambda\"", &["expected `==`"]),
        ("\"lambda < mu\"", "3", &["expected"]),
        ("normalised = true", "normalised = 1", &["expected"]),
        ("measure =", "# measure =", &["`normalised` is a claim about the chain's `measure`"]),
        ("rho^n\"", "exp(-n)\"", &["only in a factor of the whole measure"]),
        ("true_mean =", "stability =", &["`stability` is the name of the check"]),
    ] {
        let error = Model::parse(&edited("mm1", from, to)).unwrap_err();
        assert_says(&error.to_string(), pieces);
        assert!(error.line().is_some(), "{error}");
    }
    for (claim, piece) in [
        ("M == rho / (1 - rho)\"", "unknown name `M`"),
        ("states == 1\"", "unknown name `states`"),
        ("throughput(leave) == 1\"", "unknown transition `leave`"),
        ("derivative(N, rho) > 0\"", "needs a free parameter"),
    ] {
        let error = try_to_prove(&edited("mm1", "N == rho / (1 - rho)\"", claim)).unwrap_err();
        assert_says(&error.to_string(), &[piece]);
        assert!(error.line().is_some(), "{error}");
    }
}

#[test]
fn a_file_may_still_use_the_new_words_as_names() {
    let model = queue("a", "exp(n)", "functions = ['exp']", "")
        + "balances.stability = { out = ['up'], in = ['down'] }";
    assert_certified(&proved(&model), &[]);
}
