//! The layers that carry the argument for trust: what each part of the source may use.

use crate::support::{files, read};

/// Each layer may use only itself and those before it.
const LAYERS: [&str; 17] = [
    "words", "naming", "error", "limits", "number", "algebra", "model", "chain", "input", "solve",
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
    assert_eq!(
        proofs,
        ["BalanceProof", "OnePoint", "RegionProof", "StabilityProof", "SumProof", "Basis"]
    );
}

/// A prover gets a model and its claims as types of `model`, and never goes back to the file.
#[test]
fn no_prover_uses_the_reader() {
    for path in files("src/prove", ".rs") {
        assert!(!layers_used(&read(&path)).contains(&"input"), "{path}");
    }
}

/// The statement of a certificate shares nothing with a prover but the parsed file. Nor does it use the
/// code that writes the proofs.
#[test]
fn the_statement_of_a_certificate_uses_only_the_parsed_file() {
    let own = ["names", "obstacle", "print", "term"];
    let mut allowed = [
        "algebra::expression",
        "error",
        "model::VectorChain",
        "model::claims",
        "model::vector",
        "number",
        "report::printable",
    ]
    .map(str::to_owned)
    .to_vec();
    allowed.extend(own.map(|name| format!("report::coq::{name}")));
    let mut paths = files("src/report/coq/statement", ".rs");
    paths.extend(own.map(|name| format!("src/report/coq/{name}.rs")));
    assert!(paths.len() > 8);
    for path in paths {
        let code = code(&read(&path));
        for used in code.split("crate::").skip(1) {
            assert!(
                allowed.iter().any(|path| used.starts_with(path)),
                "{path} uses {}",
                used.lines().next().unwrap()
            );
        }
        // These are the provers' own readings of a chain.
        for shared in [
            "proof::",
            "values::",
            "global_balance()",
            "detailed_balances()",
            "holds_by",
            ".sizes()",
        ] {
            assert!(!code.contains(shared), "{path} uses {shared}");
        }
    }
}

/// A folder whose code can grant a `holds`, and all that it may use from outside itself. The manual's
/// table of what a verdict rests on lists the same.
const PROOFS: [(&str, &[&str]); 4] = [
    (
        "src/prove/balance/cells",
        &[
            "algebra::expression",
            "algebra::fraction",
            "algebra::fuel",
            "algebra::polyhedron",
            "algebra::polynomial",
            "algebra::powers",
            "chain::vector",
            "error",
            "limits",
            "model::parameters",
            "model::vector",
            "number",
            "verdict",
        ],
    ),
    (
        "src/prove/claims/regions",
        &["algebra", "chain::reachable", "error", "limits", "model", "number", "solve", "verdict"],
    ),
    (
        "src/prove/moments/sums",
        &[
            "algebra::expression",
            "algebra::fraction",
            "algebra::fuel",
            "algebra::polyhedron",
            "algebra::polynomial",
            "algebra::sign",
            "error",
            "limits",
            "model::parameters",
            "model::vector",
            "number",
            "verdict",
        ],
    ),
    (
        "src/solve/drift",
        &[
            "algebra::expression",
            "chain::levels",
            "chain::reach",
            "chain::reachable",
            "error",
            "limits",
            "model",
            "number",
        ],
    ),
];

/// The words of the code in a source text, without its comments.
fn code(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    lines.join("\n")
}

/// What a file of a proof has that it must not: a path that is not `allowed`, chance, a float, or wording.
fn intruders(text: &str, is_mod_file: bool, allowed: &[&str]) -> Vec<String> {
    let code = code(text);
    let mut found = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let is_under =
            |path: &&str| rest.strip_prefix(path).is_some_and(|rest| rest.starts_with([':', ';']));
        if !allowed.iter().any(is_under) {
            found.push(rest.split([';', '(', '\n']).next().unwrap().to_owned());
        }
    }
    let way_out = if is_mod_file { "super::" } else { "super::super" };
    for forbidden in [way_out, "format!", "Real::", "Real>", ": Real", ".double(", "#[path"] {
        if code.replace("Role::Real", "").contains(forbidden) {
            found.push(forbidden.to_owned());
        }
    }
    for word in code.split(|c: char| !c.is_alphanumeric() && c != '_') {
        let is_float = word.ends_with("f64")
            || word.ends_with("f32")
            || ["Tracked", "Interval"].contains(&word);
        if is_float || word.starts_with("rand") {
            found.push(word.to_owned());
        }
    }
    for word in code.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)) {
        let is_number =
            word.starts_with(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok();
        if is_number && word.parse::<u128>().is_err() {
            found.push(word.to_owned());
        }
    }
    found
}

#[test]
fn a_proof_has_no_search_no_sampling_and_no_floats() {
    for (folder, allowed) in PROOFS {
        let paths = files(folder, ".rs");
        assert!(paths.len() > 5, "{folder}");
        for path in paths {
            let found = intruders(&read(&path), path.ends_with("mod.rs"), allowed);
            assert!(found.is_empty(), "{path} has {found:?}");
        }
    }
}

#[test]
fn each_intruder_in_a_proof_is_noticed() {
    let allowed = PROOFS[0].1;
    for text in [
        "use crate::prove::sampler::Sampler;",
        "use crate::prove::balance::search::Search;",
        "use super::super::audit::Audit;",
        "use crate::algebra::sign;",
        "use crate::number::{Rational, Tracked};",
        "use rand::Rng;",
        "let share = cells as f64;",
        "let tolerance = 0.001;",
        "let tolerance = 1e9;",
        "Real::point(x, 64)",
    ] {
        assert_eq!(intruders(text, false, allowed).len(), 1, "{text}");
    }
    assert!(!intruders("use super::search::Search;", true, allowed).is_empty());
    assert!(intruders("use super::cell::Cell; pair.0.1; 0..2 // f64", false, allowed).is_empty());
}

#[test]
fn the_argument_of_a_proof_names_each_of_its_files() {
    for (folder, _) in PROOFS {
        let argument = read(&format!("{folder}/mod.rs"));
        for path in files(folder, ".rs") {
            let name = path.rsplit('/').next().unwrap().trim_end_matches(".rs");
            assert!(name == "mod" || argument.contains(&format!("`{name}`")), "{path}");
        }
    }
}

#[test]
fn the_manual_lists_all_that_a_proof_uses() {
    let page = read("docs/verdicts.md");
    let section = page.split("## What a verdict rests on").nth(1).unwrap();
    let listed: Vec<&str> = section.split('`').filter(|piece| piece.starts_with("src/")).collect();
    for path in &listed {
        assert!(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path).exists(), "{path}");
    }
    for (folder, allowed) in PROOFS {
        assert!(listed.contains(&folder), "{folder}");
        // Errors and limits can only stop a proof.
        for used in allowed.iter().filter(|used| !["error", "limits"].contains(used)) {
            let path = format!("src/{}", used.replace("::", "/"));
            let covers = |listed: &&str| path.starts_with(listed.trim_end_matches(".rs"));
            assert!(listed.iter().any(covers), "{path}");
        }
    }
}

/// The files of these folders can be read in an order in which each uses only earlier ones.
#[test]
fn no_files_of_a_proof_or_of_the_simulators_use_each_other() {
    for folder in [PROOFS[0].0, PROOFS[1].0, PROOFS[2].0, PROOFS[3].0, "src/simulate"] {
        let name = |path: &str| path.rsplit('/').next().unwrap().replace(".rs", "");
        let mut unread: Vec<(String, String)> =
            files(folder, ".rs").iter().map(|path| (name(path), code(&read(path)))).collect();
        loop {
            let names: Vec<String> = unread.iter().map(|(name, _)| name.clone()).collect();
            unread.retain(|(_, code)| {
                names.iter().any(|name| code.contains(&format!("super::{name}::")))
            });
            if unread.len() == names.len() {
                assert!(names.is_empty(), "{folder} has a circle among {names:?}");
                break;
            }
        }
    }
}
