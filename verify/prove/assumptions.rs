//! `assume`, and claims with functions in them.

use crate::support::*;
use prodform::Verdict;

const QUEUES: &str = "kind = 'cluster'\nparameters = { l = 1, a = 2, b = 3 }\nservers = { s = 'a', t = 'b' }\n\
    classes = { x = { servers = ['s'], arrival = 'l' }, y = { servers = ['t'], arrival = 'l' } }\n";

#[test]
fn an_assumption_restricts_the_search_and_is_repeated() {
    let claims = "[claims]\nfree = 'mean_jobs(x) >= mean_jobs(y)'\n\
        slower = { claim = 'mean_jobs(x) >= mean_jobs(y)', assume = ['a <= b'] }\n\
        tied = { claim = 'mean_jobs(x) == mean_jobs(y)', assume = ['a == b'] }\n\
        light = { claim = 'mean_jobs(x) <= 1/4', assume = ['load < 1/3', 'a > 4'] }";
    let checks = proved(&format!("assume = ['l > 0']\n{QUEUES}{claims}"));
    let verdicts: Vec<Verdict> = checks.iter().map(|check| check.verdict).collect();
    assert_eq!(verdicts, [Verdict::Refuted, Verdict::Holds, Verdict::Holds, Verdict::Refuted]);
    assert_says(&checks[2].scope, &["assuming l > 0, a == b"]);
    assert!(q(&checks[3].witness.as_ref().unwrap().parameters[1].1) > 4);
}

#[test]
fn assumptions_that_nothing_meets_are_an_error() {
    for assume in ["'l > a'", "'l < 0'", "'a == b', 'a == b + 1'", "'lambda > 0'"] {
        let run = run("prove -", format!("assume = [{assume}]\n{QUEUES}claims.c = 'l == l'"));
        assert_eq!(run.code, 2, "{assume}: {}", run.out);
        assert_says(&run.err, &["line 1"]);
    }
}

#[test]
fn a_branch_is_not_taken_for_the_whole_function() {
    // Each of these is an identity around the file's values, and false in a corner that is hard to hit.
    let corner = "if(l > 1e40 and l < 1e40 + 1, 2, 1)";
    let in_claim = format!("{QUEUES}claims.c = 'throughput(x) == l * {corner}'");
    let in_model = QUEUES.replacen("arrival = 'l'", &format!("arrival = 'l * {corner}'"), 1)
        + "claims.c = 'throughput(x) == l'";
    // The other branch of the model is not stable at the file's values, unless a is larger.
    for model in [in_claim, in_model.replace("a = 2", "a = 5"), in_model] {
        let witness = proved(&model).remove(0).witness.unwrap();
        let above = q(&witness.parameters[0].1) - q("1e40");
        assert!(above > 0 && above < 1, "{witness:?}");
    }
}

#[test]
fn one_claim_can_be_chosen() {
    let chosen = run("prove models/claims.toml --claim corrected --json", "");
    assert_eq!((chosen.code, chosen.json()["checks"].as_array().unwrap().len()), (0, 1));
    assert_eq!(
        run("prove models/jackson.toml --claim second --json", "").json()["checks"][0]["name"],
        "second"
    );
    assert_says(
        &run("prove models/claims.toml --claim corected", "").err,
        &["did you mean `corrected`"],
    );
}
