//! What the tests share.

use itertools::Itertools;
use prodform::__internal::algebra::expression::Expression;
use prodform::__internal::chain::machine::{self, Job};
use prodform::__internal::input::Source;
use prodform::__internal::limits::{Meter, Progress};
use prodform::__internal::model::{Cluster, Deadline, Rigid, Sharing, System};
use prodform::__internal::number::{Exact, Rational, Real};
use prodform::__internal::solve::cluster::printed::product_form;
use prodform::__internal::solve::{self, Answer};
use prodform::{Arithmetic, Check, Model, Options, Verdict};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// Compares a text with its file in `snapshots/`.
macro_rules! snapshot {
    ($name:literal, $text:expr) => {
        insta::with_settings!(
            { snapshot_path => concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots"), prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!($name, $text) }
        )
    };
}

/// A seeded run of a property.
pub fn cases(cases: u32) -> Config {
    Config { cases, failure_persistence: None, rng_seed: RngSeed::Fixed(2016), ..Config::default() }
}

pub fn meter() -> Meter {
    Meter::default()
}

/// The rational that a text such as `49/66` spells.
pub fn q(text: &str) -> Rational {
    Expression::parse(text).unwrap().evaluate(&|_| unreachable!(), &meter()).unwrap()
}

/// A bundled model's text, or else the text itself.
pub fn text(model: &str) -> &str {
    if model.contains('=') { model } else { prodform::Example::named(model).unwrap().text() }
}

/// A file of the project.
pub fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The files in a folder of the project and below it.
pub fn files(folder: &str, extension: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let entry = entry.unwrap();
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            found.extend(files(&path, extension));
        } else if path.ends_with(extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// One of the awkward models in `verify/faults`.
pub fn fault(name: &str) -> String {
    read(&format!("verify/faults/{name}.toml"))
}

/// What the scope of a proof that failed its audit says.
pub const FAILED_AUDIT: &str = "failed its audit";

/// The same checks, none of which failed its audit. One that does shows a fault in a prover.
#[track_caller]
pub fn audited(checks: Vec<Check>, model: &str) -> Vec<Check> {
    for check in &checks {
        assert!(!check.scope.contains(FAILED_AUDIT), "{check:#?} in\n{model}");
    }
    checks
}

/// The verdicts on a model's claims, or its refusal.
#[track_caller]
pub fn try_to_prove(model: &str) -> prodform::Result<Vec<Check>> {
    Ok(audited(Model::parse(text(model))?.prove(&Options::default())?, model))
}

/// The verdicts on a model's claims.
#[track_caller]
pub fn proved(model: &str) -> Vec<Check> {
    try_to_prove(model).unwrap_or_else(|e| panic!("{e} in\n{model}"))
}

/// The verdict on a chain's global balance.
#[track_caller]
pub fn global(model: &str) -> Check {
    proved(model).remove(0)
}

/// Each verdict, in order.
pub fn verdicts(checks: &[Check]) -> Vec<Verdict> {
    checks.iter().map(|check| check.verdict).collect()
}

/// The verdicts of the theorems on a model, on states of at most `jobs` jobs.
pub fn checked(model: &str, jobs: usize) -> Vec<Check> {
    let mut options = Options::default();
    options.jobs = Some(jobs);
    let checks = Model::parse(text(model)).and_then(|model| model.check(&options));
    audited(checks.unwrap_or_else(|e| panic!("{e} in\n{model}")), model)
}

/// The text has each of these pieces.
#[track_caller]
pub fn assert_says(text: &str, pieces: &[&str]) {
    let unwrapped = text.split_whitespace().join(" ");
    assert!(
        pieces.iter().all(|piece| text.contains(piece) || unwrapped.contains(piece)),
        "{pieces:?} are not all in: {text}"
    );
}

pub fn system<T: Exact>(model: &str) -> System<T> {
    Source::parse(text(model))
        .and_then(|source| source.system())
        .unwrap_or_else(|e| panic!("{e} in\n{model}"))
}

macro_rules! readers {
    ($($name:ident: $kind:ident),*) => {$(
        pub fn $name<T: Exact>(model: &str) -> $kind<T> {
            let System::$kind(model) = system(model) else { panic!("{model} is of another kind") };
            model
        }
    )*};
}
readers!(cluster: Cluster, sharing: Sharing, deadline: Deadline, rigid: Rigid);

/// Formula (3) on the jobs of one queue.
pub fn queue_weight(cluster: &Cluster, visits: &[Rational], queue: &[Job]) -> Rational {
    machine::run(&product_form(cluster, visits), queue).product()
}

pub fn solve(model: &str, arithmetic: Arithmetic) -> Answer {
    solve::solve(&system(model), arithmetic, &meter()).unwrap_or_else(|e| panic!("{e} in\n{model}"))
}

/// The metric that a text such as `mean_jobs(one)` names.
pub fn get<'a, V>(answer: &'a Answer<V>, name: &str) -> &'a V {
    answer.named(name).unwrap_or_else(|| panic!("no metric {name}"))
}

#[track_caller]
pub fn assert_exact(answer: &Answer, name: &str, expected: &str) {
    assert_eq!(get(answer, name).exact(), Some(&q(expected)), "{name}");
}

#[track_caller]
pub fn assert_close(value: &Real, expected: f64, tolerance: f64) {
    assert!(
        (value.double() - expected).abs() <= tolerance * expected.abs(),
        "{value} is not {expected}"
    );
}

/// Each value of `float` contains that of `exact`, and is narrower than `width`.
#[track_caller]
pub fn assert_encloses(float: &Answer, exact: &Answer, width: f64) {
    assert_eq!((float.stable, float.entries().count()), (exact.stable, exact.entries().count()));
    for (label, truth) in exact.entries() {
        let value = float.get(&label).unwrap();
        assert!(value.overlaps(truth), "{label}: {value:?} misses {truth}");
        assert!(value.relative_width() < width, "{label} has width {}", value.relative_width());
    }
}

pub fn named<'a>(checks: &'a [Check], name: &str) -> &'a Check {
    checks.iter().find(|check| check.name == name).unwrap_or_else(|| panic!("no check {name}"))
}

/// Nothing is refuted or undecided, except perhaps the checks named, and something holds.
#[track_caller]
pub fn assert_certified(checks: &[Check], except: &[&str]) {
    for check in checks.iter().filter(|check| !except.contains(&check.name.as_str())) {
        assert!(matches!(check.verdict, Verdict::Holds | Verdict::NotApplicable), "{check:#?}");
    }
    assert!(checks.iter().any(|check| check.verdict == Verdict::Holds));
}

#[track_caller]
pub fn assert_holds(check: &Check) {
    assert!(check.verdict == Verdict::Holds && check.cases > 0, "{check:#?}");
}

/// The check is undecided, and its scope gives this reason.
#[track_caller]
pub fn assert_undecided(check: &Check, reason: &str) {
    assert!(check.verdict == Verdict::Undecided && check.scope.contains(reason), "{check:#?}");
}

#[track_caller]
pub fn assert_refuted(check: &Check) {
    assert_eq!(check.verdict, Verdict::Refuted, "{check:#?}");
    let witness = check.witness.as_ref().unwrap();
    assert!(witness.left != witness.right && !witness.state.is_empty(), "{witness:#?}");
}

/// What the command did.
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.err))
    }
}

/// The command with these arguments, split at spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_prodform"));
    command.args(arguments.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A refusal may come before all the input is read.
    child.stdin.take().unwrap().write_all(input.as_ref()).ok();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!out.split_whitespace().join(" ").contains(FAILED_AUDIT), "{out}");
    Run { code: output.status.code().unwrap(), out, err }
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    feed(&mut command(arguments), input)
}

/// Each command line followed by what it prints, for a snapshot.
pub fn transcript(commands: &[String]) -> String {
    commands.iter().map(|line| format!("$ prodform {line}\n{}", run(line, "").out)).join("\n")
}

/// Runs `work` on exactly this many threads.
pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The lines of `solve --symbolic` as claims, with each shared name replaced by what it stands for.
pub fn claims_in(printed: &str) -> Vec<String> {
    let (mut names, mut claims) = (std::collections::HashMap::new(), Vec::new());
    for line in printed.lines().filter(|line| !line.starts_with('#')) {
        let (left, relation, right) = match line.rsplit_once(" == ") {
            Some((left, right)) => (left, true, right),
            None => line.split_once(" = ").map(|(left, right)| (left, false, right)).unwrap(),
        };
        let words = right.chars().chunk_by(|c| c.is_alphanumeric() || *c == '_');
        let words = words.into_iter().map(|(_, word)| word.collect::<String>());
        let right = words.map(|word| names.get(word.as_str()).cloned().unwrap_or(word)).join("");
        if relation {
            claims.push(format!("{left} == {right}"));
        } else {
            names.insert(left, format!("({right})"));
        }
    }
    claims
}

/// A birth and death chain, with more keys at the top and more parameters.
pub fn ladder(measure: &str, up: &str, down: &str, keys: &str, parameters: &str) -> String {
    format!(
        "kind = 'chain'\nstate = ['n']\nmeasure = '{measure}'\n{keys}\nparameters = {{ a = 1, m = 2, {parameters} }}\n\
         transitions.up = {{ change = {{ n = 1 }}, rate = '{up}' }}\n\
         transitions.down = {{ change = {{ n = -1 }}, rate = '{down}' }}\n"
    )
}

/// A chain on the states 0 and 1, whose mean `busy` is the probability of 1. More keys may follow.
pub fn switch(on: &str, off: &str, parameters: &str) -> String {
    format!(
        "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 1'\nmeans.busy = 'n'\nparameters = {{ {parameters} }}\n\
         transitions.on = {{ change = {{ n = 1 }}, rate = '{on}' }}\n\
         transitions.off = {{ change = {{ n = -1 }}, rate = '{off}' }}\n"
    )
}

/// Where a kernel reports when nobody watches or cancels it.
pub fn unwatched() -> &'static Progress {
    static PROGRESS: LazyLock<Progress> = LazyLock::new(Progress::default);
    &PROGRESS
}

/// A bundled model by its name, or a model by its text, as the library gives it.
pub fn model(name: &str) -> prodform::Model {
    prodform::Model::parse(text(name)).unwrap()
}
