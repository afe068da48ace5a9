//! The library gives data: metrics, exact witnesses and JSON, and messages that name no flag.

use crate::support::*;
use prodform::*;
use serde::Serialize;
use serde_json::{Value, json, to_value};

fn short_plan() -> Plan {
    let mut plan = Plan::default();
    plan.runs = 2;
    plan.events = 2000;
    plan
}

/// The numbers in the JSON of a result.
fn quantities(json: &Value) -> usize {
    match json {
        Value::Object(object) if object.contains_key("value") => 1,
        Value::Object(object) => object.values().map(quantities).sum(),
        _ => 0,
    }
}

#[test]
fn a_solution_lists_each_metric_under_the_name_that_finds_it() {
    let awkward =
        "kind = 'cluster'\nservers.s = 2\nclasses.\"a, 'b')\" = { servers = ['s'], arrival = 1 }";
    for name in
        ["three-servers", "login", "web-shop", "erlang-b", "rigid-map", "grid", "unstable", awkward]
    {
        let solution = model(name).solve(&Options::default()).unwrap();
        assert_eq!(solution.metrics().count(), quantities(&to_value(&solution).unwrap()), "{name}");
        for metric in solution.metrics() {
            let by_owners = match &metric.of[..] {
                [] => solution.system(&metric.name),
                [member] => solution.member(member, &metric.name),
                [member, part] => solution.clock(member, part, &metric.name),
                more => panic!("{more:?}"),
            };
            let value = to_value(&metric.value).unwrap();
            assert_eq!(to_value(by_owners).unwrap(), value);
            assert_eq!(to_value(solution.get(&metric.label)).unwrap(), value);
        }
    }
}

#[test]
fn a_simulation_lists_its_estimates() {
    let simulation = model("three-servers").simulate(&short_plan(), &Options::default()).unwrap();
    let jobs = simulation.metrics().find(|metric| metric.label == "mean_jobs(one)").unwrap();
    let value = &to_value(&simulation).unwrap()["classes"]["one"]["mean_jobs"];
    assert_eq!(value["theory"]["exact"], "49/132");
    let expected =
        json!({"label": "mean_jobs(one)", "name": "mean_jobs", "of": ["one"], "value": value});
    assert_eq!(to_value(jobs).unwrap(), expected);
}

fn assert_serialises_as_its_json(result: &(impl Report + Serialize)) {
    assert_eq!(serde_json::to_string_pretty(result).unwrap(), result.to_json());
}

#[test]
fn results_serialise_as_the_command_prints_them() {
    let options = Options::default();
    let model = model("claims");
    assert_serialises_as_its_json(&model.solve(&options).unwrap());
    assert_serialises_as_its_json(&model.solve_symbolic(&options).unwrap());
    assert_serialises_as_its_json(&model.simulate(&short_plan(), &options).unwrap());
    assert_serialises_as_its_json(
        &model.sweep(&SweepPlan::new("load=0.1:0.2:0.1"), &options).unwrap(),
    );
    assert_serialises_as_its_json(&model.export_toml());
    assert_serialises_as_its_json(&Example::named("grid").unwrap());
    let mut reading = LogOptions::default();
    reading.servers = Some(4);
    let log = "submit,run_time,width\n0,10,2\n20,10,4\n";
    assert_serialises_as_its_json(&trace(log.as_bytes(), &reading, &options).unwrap());

    let printed: Value =
        serde_json::from_str(&run("prove models/claims.toml --json", "").out).unwrap();
    let checks = model.prove(&options).unwrap();
    assert_eq!(to_value(Verdicts::new(&model, &checks)).unwrap(), printed);
    assert_eq!(to_value(&checks).unwrap(), printed["checks"]);
    for (check, printed) in checks.iter().zip(printed["checks"].as_array().unwrap()) {
        assert_eq!(to_value(check.verdict).unwrap(), printed["verdict"]);
        assert_eq!(to_value(&check.witness).unwrap(), printed["witness"]);
        assert_eq!(to_value(&check.covers).unwrap(), printed["covers"]);
    }
    let entries = catalogue(&["networks-equation-15"], &options).unwrap();
    let printed: Value = serde_json::from_str(&entries.to_json()).unwrap();
    assert_eq!(to_value(&entries).unwrap(), printed["checks"]);
}

#[test]
fn checks_need_no_model_to_become_json() {
    let mut options = Options::default();
    options.jobs = Some(2);
    let checks = check_order_independent(&[q("1")], |jobs| jobs.len().into(), &options).unwrap();
    let json: Value = serde_json::from_str(&Verdicts::of(&checks).to_json()).unwrap();
    assert_eq!(json, json!({"format": 1, "checks": checks}));
    assert_eq!(json["checks"][0]["verdict"], "holds");
}

#[test]
fn a_witness_has_its_numbers_exactly() {
    let claim = "kind = 'cluster'\nparameters.l = '1/3'\nservers.s = 1\nclasses.c = { servers = ['s'], arrival = 'l' }\nclaims.wrong = 'mean_jobs == l'";
    let witness = proved(claim).remove(0).witness.unwrap();
    let [(name, l)] = &witness.exact_parameters[..] else { panic!("{witness:?}") };
    assert_eq!(name, "l");
    assert_eq!(witness.exact_left, Some(l / (q("1") - l)));
    assert_eq!(witness.exact_right.as_ref(), Some(l));

    let chain = "kind = 'chain'\nstate = ['n']\nmeasure = '1'\ntransitions.up = { change = { n = 1 }, rate = '1/3' }\ntransitions.down = { change = { n = -1 }, rate = 2 }";
    let witness = global(chain).witness.unwrap();
    assert_eq!([witness.exact_left, witness.exact_right], [Some(q("1/3")), Some(q("2"))]);
}

#[test]
fn a_model_has_its_kind_as_a_value() {
    assert_eq!(model("jackson").system_kind(), Kind::Chain);
    for example in Example::all() {
        let model = example.model().unwrap();
        assert_eq!(model.system_kind().to_string(), model.kind());
    }
}

#[test]
fn only_the_command_names_flags() {
    let mut options = Options::default();
    options.limits.memory = 1 << 10;
    let refusal = model("random-large").solve(&options).unwrap_err();
    let said = format!("{refusal} {}", refusal.help().unwrap());
    assert_says(&said, &["`Limits::memory`", "`Model::stability`"]);
    assert!(!said.contains("--"), "{said}");
    assert_says(
        &run("solve models/random-large.toml --max-memory 1K", "").err,
        &["--max-memory", "--stability"],
    );

    let log = "submit,run_time,width\n0,10,2\n20,10,4\n";
    let refusal = trace(log.as_bytes(), &LogOptions::default(), &Options::default()).unwrap_err();
    assert_says(&format!("{refusal} {:?}", refusal.help()), &["`LogOptions::servers`"]);
    assert_says(&run("trace -", log).err, &["--servers"]);
}

/// A name that looks like a setting is still the user's own.
#[test]
fn naming_leaves_the_text_of_users_alone() {
    let file = "kind = 'cluster'\nservers.s = 1\nclasses.c = { servers = ['`Limits::memory`'], arrival = 1 }";
    let error = Model::parse(file).unwrap_err().named(Naming::new(|_, _| Some("renamed".into())));
    assert_says(&error.to_string(), &["`Limits::memory`"]);
}

#[test]
fn the_public_types_are_send_and_sync() {
    macro_rules! names_of_shareable {
        ($($type:ident),*) => {{
            fn is_shareable<T: Send + Sync>() {}
            $(is_shareable::<$type>();)*
            [$(stringify!($type)),*]
        }};
    }
    let shareable = names_of_shareable!(
        Arithmetic,
        Assignment,
        Check,
        ClassBuilder,
        ClusterBuilder,
        Columns,
        Control,
        Covers,
        Dates,
        DecimalMark,
        Durations,
        Entry,
        Error,
        ErrorKind,
        Estimate,
        Example,
        Export,
        Formulas,
        FunctionValue,
        JobId,
        Kind,
        Limits,
        LogOptions,
        Metric,
        Model,
        Naming,
        Options,
        Plan,
        Progress,
        Quantity,
        Rational,
        Scheduler,
        Simulation,
        Solution,
        States,
        Sweep,
        SweepPlan,
        Trace,
        Verdict,
        Verdicts,
        Witness
    );
    let library = read("src/lib.rs");
    for export in library.split("\npub use ").skip(1) {
        let names = export.split(';').next().unwrap().split(|c: char| !c.is_alphanumeric());
        for name in names.filter(|name| name.starts_with(char::is_uppercase)) {
            assert!(shareable.contains(&name) || ["Report", "Result"].contains(&name), "{name}");
        }
    }
}
