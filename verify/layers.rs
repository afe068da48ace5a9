//! The layers that carry the argument for trust: what each part of the source may use.

use crate::support::{files, read};

/// Each layer may use only itself and those before it.
const LAYERS: [&str; 16] = [
    "naming", "error", "limits", "number", "algebra", "model", "chain", "input", "solve",
    "verdict", "prove", "theorems", "simulate", "sweep", "report", "api",
];

/// The layers that a source text names.
fn layers_used(text: &str) -> Vec<&'static str> {
    let names = |layer: &&str| {
        ["crate::", "super::super::"].iter().any(|root| {
            text.split(root).skip(1).any(|path| {
                path.strip_prefix(*layer)
                    .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
            })
        })
    };
    LAYERS.into_iter().filter(names).collect()
}

/// Above all, `chain` never uses `solve`: a chain that knew a product form could not test it.
#[test]
fn a_layer_uses_only_those_below_it() {
    assert_eq!(layers_used("use crate::solve::Answer; crate::model::bits(3)"), ["model", "solve"]);
    let mut seen = 0;
    for path in files("src", ".rs") {
        let layer = path.split(['/', '.']).nth(1).unwrap();
        if ["lib", "main", "cli"].contains(&layer) {
            continue;
        }
        let own = LAYERS.iter().position(|known| *known == layer).expect(&path);
        let text = read(&path);
        assert!(!text.contains("crate::{"), "{path} hides what it uses in a group");
        assert!(
            !text.contains("use super::")
                || path.matches('/').count() > 1 + usize::from(path.ends_with("mod.rs")),
            "{path} reaches another layer by `super`"
        );
        for used in layers_used(&text) {
            assert!(LAYERS[..=own].contains(&used), "{path} uses `{used}`");
            seen += 1;
        }
    }
    assert!(seen > 100);
}

/// The command is a crate of its own, so the compiler holds it to what is public. Only the hidden
/// module would let it past the interface.
#[test]
fn the_command_uses_only_the_interface() {
    assert!(!read("src/lib.rs").contains("mod cli"));
    for path in files("src/cli", ".rs").into_iter().chain(["src/main.rs".into()]) {
        assert!(!read(&path).contains("__internal"), "{path}");
    }
}

/// The compiler keeps other modules from building a check. This keeps them from changing a verdict,
/// and lists the types from which a proof's verdict can be made.
#[test]
fn only_a_finished_proof_or_a_tally_gives_a_verdict() {
    let mut proofs = Vec::new();
    for path in files("src", ".rs").into_iter().filter(|path| !path.starts_with("src/verdict/")) {
        let text = read(&path);
        assert!(!text.contains(".verdict = "), "{path} overwrites a verdict");
        let types = text.split("impl Proof for ").skip(1);
        proofs.extend(types.map(|rest| rest.split(' ').next().unwrap().to_owned()));
    }
    assert_eq!(proofs, ["BalanceProof", "OnePoint", "RegionProof", "Basis"]);
}

/// A prover gets a model and its claims as types of `model`, and never goes back to the file.
#[test]
fn no_prover_uses_the_reader() {
    for path in files("src/prove", ".rs") {
        assert!(!layers_used(&read(&path)).contains(&"input"), "{path}");
    }
}
