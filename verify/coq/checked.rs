//! Coq accepts each certificate, which tests the prover too, and rejects one that is changed.

use super::coqc::{assert_accepted, compile};
use super::{bundled_chains, certificate, other_chains, try_to_certify};
use crate::prove::random_runs::long_run;
use crate::prove::{random_balances, random_chains};
use crate::support::*;
use rayon::prelude::*;

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_the_certificate_of_each_bundled_chain() {
    bundled_chains().into_par_iter().for_each(|name| {
        println!("{name}: {:.1} s", assert_accepted(&certificate(name), name));
    });
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_the_certificates_of_harder_chains() {
    other_chains().into_par_iter().for_each(|path| {
        println!("{path}: {:.1} s", assert_accepted(&certificate(&read(&path)), &path));
    });
}

#[test]
#[ignore = "takes seconds, and matters only where Coq is run"]
fn those_certificates_have_every_kind_of_step() {
    let models = bundled_chains()
        .into_iter()
        .map(str::to_owned)
        .chain(other_chains().into_iter().map(|path| read(&path)));
    let proofs: String = models
        .map(|model| certificate(&model).split_once("Lemma balance_proof1").unwrap().1.to_owned())
        .collect();
    let writer: String =
        files("src/report/coq/proof", ".rs").iter().map(|path| read(path)).collect();
    let lemmas: String =
        files("src/report/coq/proof", ".v").iter().map(|path| read(path)).collect();
    let names = lemmas.lines().filter_map(|line| line.strip_prefix("Lemma ")?.split(' ').next());
    let steps: Vec<&str> = names.filter(|name| writer.contains(&format!("\"{name}\""))).collect();
    assert!(steps.len() > 80);
    for step in steps {
        assert!(
            [' ', ')'].iter().any(|next| proofs.contains(&format!("{step}{next}"))),
            "{step} is never used"
        );
    }
}

/// Has Coq check the first `count` certificates of some models. Gives the number of proofs on the way
/// that had none, and prints them. A false proof would be among those.
fn check_some(models: impl Iterator<Item = String>, count: usize) -> usize {
    let mut certified = Vec::new();
    let mut uncertified = 0;
    for model in models {
        match try_to_certify(&model) {
            Ok(certificate) => certified.push((certificate, model)),
            Err(error) if error.to_string().contains("the balances are proved") => {
                println!("{error}, in\n{model}");
                uncertified += 1;
            }
            Err(_) => {}
        }
        if certified.len() == count {
            break;
        }
    }
    let seconds: Vec<f64> = certified
        .par_iter()
        .map(|(certificate, model)| assert_accepted(certificate, model))
        .collect();
    let slowest = seconds.into_iter().fold(0.0, f64::max);
    println!(
        "{count} accepted, the slowest in {slowest:.1} s; {uncertified} proofs had no certificate"
    );
    uncertified
}

#[test]
#[ignore = "needs Coq"]
fn coq_accepts_the_certificates_of_random_chains() {
    assert_eq!(check_some((0..).map(random_balances::text_of), 10), 0);
    assert_eq!(check_some(random_chains::texts(0), 3), 0);
}

#[test]
#[ignore = "needs Coq, and takes minutes"]
fn a_long_run_of_certificates() {
    let seeds = long_run(200);
    let count = seeds.clone().count();
    assert!(check_some((seeds.start..).map(random_balances::text_of), count) <= count / 20);
    assert!(check_some(random_chains::texts(seeds.start), count / 5) <= count / 20);
}

/// The first change is made in the steps of the proof too, so that they still fit the statement.
#[test]
#[ignore = "needs Coq"]
fn coq_rejects_a_certificate_once_its_measure_or_a_rate_is_changed() {
    let setup = read("verify/sums/setup.toml");
    let changes = [
        ("mmc", "(fun k => lambda / (mu *", "(fun k => (lambda + 1) / (mu *"),
        ("mmc", "arrive_rate (n : Z) : R := lambda.", "arrive_rate (n : Z) : R := 2 * lambda."),
        ("jackson", "v : R := a / (1 - p * q)", "v : R := a / (1 - p * q * q)"),
        ("jackson", "R := (1 - q) * g y.", "R := (1 + q) * g y."),
        (
            "erlang-b",
            "measure (n : Z) : R := powerRZ",
            "measure (n : Z) : R := (IZR n + 1) * powerRZ",
        ),
        (&setup, "measure (on n : Z) : R :=", "measure (on n : Z) : R := IZR on +"),
    ];
    changes.into_par_iter().for_each(|(model, old, new)| {
        let original = certificate(model);
        assert!(original.contains(old), "{old}");
        let changed = compile(&original.replace(old, new));
        assert!(!changed.is_accepted, "{new}");
        // The changed statement is itself well formed.
        let first_proof =
            original.lines().position(|line| line.starts_with("Lemma balance_proof1")).unwrap();
        assert!(changed.line.unwrap() > first_proof, "{}", changed.complaints);
    });
}

/// Each word that a certificate itself has is a parameter here, with the keywords of Coq's commands.
#[test]
#[ignore = "needs Coq"]
fn any_word_may_be_a_name() {
    let commands = "Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type \
                    Variable Eval Inline IF as at by cofix else end exists exists2 fix for forall fun in is let \
                    match mod of return then using where with lazymatch multimatch struct N Q O S xH Z0 nat \
                    list left right ltac constr λ µ Ж 待 é x₁ __";
    let samples =
        [certificate("retrial"), certificate(&read("verify/sums/setup.toml"))].join(" ") + commands;
    let mut words: Vec<&str> = samples.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    words.retain(|word| {
        word.starts_with(|c: char| !c.is_ascii_digit()) && !["n", "k", "rho"].contains(word)
    });
    words.retain(|word| !word.starts_with("fact") || word.len() < 6 || word.starts_with("facto"));
    words.sort_unstable();
    words.dedup();
    assert!(words.len() > 400);
    // A name may also be a keyword only as the first word after `intros`.
    words.insert(0, "until");
    words.par_chunks(100).for_each(|words| {
        let parameters: String = words.iter().map(|word| format!("'{word}' = 1\n")).collect();
        let model = format!(
            "kind = 'chain'\nstate = ['n']\nmeasure = 'prod(k, 1, n, rho / min(k, 2))'\n\
             transitions.up = {{ change.n = 1, rate = 'rho' }}\n\
             transitions.down = {{ change.n = -1, rate = 'min(n, 2)' }}\n\
             [parameters]\nrho = '{}'\n{parameters}",
            words.join(" * ")
        );
        assert_accepted(&certificate(&model), &model);
    });
}
