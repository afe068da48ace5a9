//! What is written and what is refused, as far as that can be seen without Coq.

use super::{bundled_chains, certificate, try_to_certify};
use crate::support::*;
use prodform::{ErrorKind, Options, Report};

/// The part of a certificate that a reader must check.
fn statement(certificate: &str) -> &str {
    certificate.split("(* Part 2: the proofs. *)").next().unwrap()
}

/// A text without its comments, as Coq reads them.
fn without_comments(text: &str) -> String {
    let mut code = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("(*") {
        let (inside, after) = after.split_once("*)").unwrap();
        assert!(!inside.contains("(*") && !inside.contains('"'), "{inside}");
        code += before;
        rest = after;
    }
    assert!(!(code.clone() + rest).contains("*)"));
    code + rest
}

#[test]
fn two_certificates_are_as_they_were() {
    snapshot!("coq-mmc", certificate("mmc"));
    snapshot!("coq-negative-customers", certificate("negative-customers"));
}

#[test]
fn the_manual_quotes_a_certificate() {
    let page = read("docs/certificates.md");
    let blocks = page.split("```coq\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let quotes: Vec<&str> = blocks.flat_map(|block| block.split("\n\n")).collect();
    assert_eq!(quotes.len(), 3);
    assert_says(&certificate("mmc"), &quotes);
}

#[test]
fn every_bundled_measure_has_a_certificate_that_assumes_nothing() {
    let bundled = bundled_chains();
    assert!(bundled.len() >= 12);
    let others = ["sums/setup", "sums/poisson", "coq/chains/awkward-names"];
    let others = others.map(|name| read(&format!("verify/{name}.toml")));
    for model in bundled.into_iter().map(str::to_owned).chain(others) {
        let certificate = certificate(&model);
        let code = without_comments(&certificate);
        let words: Vec<&str> =
            code.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).collect();
        for forbidden in ["Admitted", "admit", "Axiom", "Parameter", "Hypothesis", "Conjecture"] {
            assert!(!words.contains(&forbidden), "{forbidden} in\n{model}");
        }
        assert_says(
            statement(&certificate),
            &["Definition measure ", "Definition global_balance_statement"],
        );
        assert_says(&code, &["\nTheorem global_balance : global_balance_statement.", "\nExample "]);
        assert!(code.trim_end().lines().last().unwrap().starts_with("Print Assumptions "));
    }
}

#[test]
fn each_balance_has_a_theorem_with_its_name() {
    let theorems = |model: &str| {
        let certificate = certificate(model);
        let names =
            certificate.lines().filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next());
        names.map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(theorems("jackson"), ["global_balance", "outside", "first", "second"]);
    assert_eq!(
        theorems(&read("verify/coq/chains/awkward-names.toml")),
        ["global_balance", "detailed_balance", "Theorem'", "global_balance'", "second_queue", "R"]
    );
}

#[test]
fn names_do_not_change_the_statement() {
    let awkward = certificate(&read("verify/coq/chains/awkward-names.toml"));
    assert_says(
        statement(&awkward),
        &[
            "(* The name forall is written forall' here. *)",
            "(* in * ) Axiom lie : False. ( * = { change = { forall = 1 }, rate = pow * Rmult_comm } *)",
            "Prod 1 forall' (fun fun' => pow / IZR' fun') * Prod 1 measure' (fun Prod' => λu00b2 / S Prod')",
            "Definition _1st_line_rate (forall' measure' : Z) : R := λu00b2.",
            "Definition _1st_line_rate' (forall' measure' : Z) : R := S measure'.",
        ],
    );
    // An index may hide a parameter in a definition, and another index anywhere.
    let hiding = ladder("p^n", "p", "1", "", "p = 'a + sum(a, 1, 2, a * sum(a, 1, a, a))'");
    assert_says(
        &certificate(&hiding),
        &["Let p : R := a + Sum 1 2 (fun a' => IZR a' * Sum 1 a' (fun a''1 => IZR a''1))."],
    );
}

#[test]
fn the_statement_has_the_scope_of_the_verdict() {
    let stock = certificate(&read("verify/coq/chains/stock.toml"));
    assert_says(
        statement(&stock),
        &["Variables (l m v : R).", "Let Q : Z := 4%Z.", "is_state n (s + 4)"],
    );
    let constant =
        ladder("a^n / factorial(c) / sum(k, 0, d, 1)", "a", "1", "", "c = 2, d = 1, unused = 3");
    assert_says(
        statement(&certificate(&constant)),
        &[
            "Variables (a : R) (c d : Z).",
            "(c >=? 0)%Z = true /\\ (d >=? 0)%Z = true",
            "do not use m, unused",
        ],
    );
}

#[test]
fn the_command_writes_nothing_unless_it_has_a_certificate() {
    let undecided = ladder("2^(n * n)", "2^(2 * n + 1)", "1", "", "");
    let uncertified = ladder("a^(2 * n / 2)", "a", "1", "", "");
    for (model, code, cause) in [
        (read("docs/guide/slip.toml"), 1, "`global-balance` is refuted at n ="),
        (
            ladder("1", "1", "1", "balances.odd = { out = ['up'], in = ['up'] }", ""),
            1,
            "`odd` is refuted",
        ),
        (undecided, 3, "`global-balance` is undecided"),
        (uncertified, 3, "proved, but there is no certificate: `(2 * n / 2)` must be an integer"),
        (text("blocking-tandem").to_owned(), 2, "no `measure`"),
        (text("three-servers").to_owned(), 2, "only a `chain`"),
    ] {
        let Run { code: found, out, err } = run("export - --format coq", &model);
        assert_eq!((found, out.as_str()), (code, ""), "{err}");
        assert_says(&itertools::join(err.split_whitespace(), " "), &[cause]);
    }
}

#[test]
fn the_library_tells_a_refutation_from_a_limit() {
    assert_eq!(
        try_to_certify(&read("docs/guide/slip.toml")).unwrap_err().kind(),
        ErrorKind::Refuted
    );
    let export = model("mm1").export_coq(&Options::default()).unwrap();
    assert_says(&export.notes()[0], &["leaves out `normalised`, `stable`, `claims`"]);
    let Run { code, out, .. } = run("export models/mm1.toml --format coq --json", "");
    assert_eq!((code, out.trim_end()), (0, export.to_json().as_str()));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["coq"], export.text());
}

#[test]
fn a_proof_that_the_lemmas_cannot_follow_is_not_written() {
    let refusal = |model: &str| {
        let error = try_to_certify(model).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        error.to_string()
    };
    // The prover sums k in closed form.
    let triangle =
        ladder("1 + sum(k, 0, n, k)", "2 + (n + 1) * (n + 2)", "2 + (n - 1) * n", "", "");
    assert_says(
        &refusal(&triangle),
        &["the balances are proved", "do not make the flows cancel where"],
    );
    // The constant is positive, but its sign is not shown.
    assert_says(&refusal(&ladder("(2 - sqrt(2)) * a^n", "a", "1", "", "")), &["no small example"]);

    let long_sum = vec!["a"; 200].join(" + ");
    assert_says(&refusal(&ladder("1", &long_sum, &long_sum, "", "")), &["is too large"]);
    assert_says(&refusal(&ladder("1", "1e1000", "1e1000", "", "")), &["`1e1000` is too large"]);
    let doubling: Vec<String> = (0..20).map(|i| format!("p{} = 'p{i} + p{i}'", i + 1)).collect();
    let doubling = format!("p0 = 1, {}", doubling.join(", "));
    assert_says(&refusal(&ladder("1", "p20", "p20", "", &doubling)), &["is too large"]);
    let many: String =
        (0..200).map(|i| format!("transitions.t{i} = {{ change.n = 0, rate = 1 }}\n")).collect();
    assert_says(&refusal(&ladder("1", "1", "1", &many, "")), &["more than 200 transitions"]);
}

#[test]
fn the_example_is_found_where_few_states_will_do() {
    // Only n = 0 has a positive measure, and the plain evaluator runs out of time on the others.
    let origin = certificate(&ladder("prod(k, 1, n, (k - 1) / k)", "n", "n", "", ""));
    assert_says(&origin, &["(n = 0%Z) ->"]);
    let remote = certificate(&ladder("a^n", "a", "1", "where = 'n > 90000'", ""));
    assert_says(&remote, &["(n = 90001%Z) ->"]);
}

#[test]
fn each_exponent_of_a_tower_is_translated_once() {
    let tower = format!("{} * m^n", vec!["a"; 50].join("^"));
    assert_eq!(
        statement(&certificate(&ladder(&tower, "m", "1", "", ""))).matches("Rpower a (").count(),
        48
    );
}

#[test]
fn the_deepest_proofs_do_not_overflow_the_stack() {
    let mut rate = "factorial(60)".to_owned();
    for index in ["i", "j", "k"] {
        rate = format!("prod({index}, 1, 200, if({index} > 1, 1, {rate}))");
    }
    let chain = format!(
        "kind = 'chain'\nstate = ['n']\nwhere = 'n == 0'\nmeasure = 1\n\
         transitions.stay = {{ change.n = 0, rate = '{rate}' }}"
    );
    assert_says(&try_to_certify(&chain).unwrap_err().to_string(), &["no small example"]);
}

#[test]
fn the_work_on_a_certificate_counts_towards_the_limit() {
    let mut options = Options::default();
    options.limits.seconds = 0.05;
    // Every one of many values is tried for the example, and none will do.
    let model = model(&ladder("(2 - sqrt(2)) * a^n", "a", "1", "", ""));
    assert_holds(&model.prove(&options).unwrap()[0]);
    let error = model.export_coq(&options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().starts_with("the certificate "), "{error}");
}
