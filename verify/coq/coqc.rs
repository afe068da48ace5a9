//! Running Coq.

use std::process::Command;
use std::time::Instant;

/// The axioms of Coq's real numbers. Its logarithm also rests on the last.
const AXIOMS: [&str; 4] = [
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
    "Classical_Prop.classic",
];

/// What `coqc` made of a file.
pub struct Compiled {
    pub is_accepted: bool,
    pub output: String,
    /// Its warnings and its error, with the line that the error is about.
    pub complaints: String,
    /// The number of that line.
    pub line: Option<usize>,
    pub seconds: f64,
}

/// Compiles a file on its own, in an empty folder.
pub fn compile(source: &str) -> Compiled {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("certificate.v"), source).unwrap();
    let start = Instant::now();
    let run = Command::new("coqc").args(["-q", "certificate.v"]).current_dir(&folder).output();
    let run = run.expect("this test needs `coqc`, from Debian's package `coq` for example");
    let mut complaints = String::from_utf8_lossy(&run.stderr).into_owned();
    let line = complaints
        .rsplit_once(", line ")
        .and_then(|(_, rest)| rest.split(',').next()?.parse::<usize>().ok());
    complaints += line.and_then(|line| source.lines().nth(line - 1)).unwrap_or_default();
    Compiled {
        is_accepted: run.status.success(),
        output: String::from_utf8_lossy(&run.stdout).into_owned(),
        complaints,
        line,
        seconds: start.elapsed().as_secs_f64(),
    }
}

/// Requires Coq to accept a certificate with no warning, and from the axioms of the real numbers alone.
/// Gives the seconds that it took.
#[track_caller]
pub fn assert_accepted(certificate: &str, model: &str) -> f64 {
    let Compiled { is_accepted, output, complaints, seconds, .. } = compile(certificate);
    assert!(is_accepted && complaints.is_empty(), "{complaints}\nin\n{model}");
    assert_eq!(
        output.matches("Axioms:").count(),
        certificate.matches("\nPrint Assumptions ").count()
    );
    let statement = certificate
        .split("Part 2: the proofs")
        .next()
        .unwrap()
        .split("Section Model.")
        .nth(1)
        .unwrap();
    let has_a_logarithm = statement.contains("Rpower ") || statement.contains("ln ");
    let allowed = &AXIOMS[..if has_a_logarithm { 4 } else { 3 }];
    for line in output.lines().filter(|line| *line != "Axioms:" && !line.starts_with(' ')) {
        assert!(allowed.contains(&line.split(' ').next().unwrap()), "{line}\nin\n{model}");
    }
    seconds
}
