//! What is refused, with which exit code, and in which words.

use crate::rigid::logs::{SWF, gzip};
use crate::support::*;
use itertools::Itertools;
use prodform::{Model, Options};
use proptest::prelude::*;

fn report(code: i32, cases: impl IntoIterator<Item = (&'static str, Vec<u8>)>) -> String {
    let case = |(arguments, input): (&str, Vec<u8>)| {
        let run = run(arguments, input);
        assert_eq!((run.code, run.out.as_str()), (code, ""), "{arguments}: {}", run.err);
        format!("$ prodform {arguments}\n{}", run.err)
    };
    cases.into_iter().map(case).join("\n")
}

fn edited(model: &str, from: &str, to: &str) -> Vec<u8> {
    assert!(text(model).contains(from), "{model} has no {from}");
    text(model).replacen(from, to, 1).into_bytes()
}

#[test]
fn bad_models() {
    let edits = [
        ("three-servers", "\"left\", \"shared\"", "\"left\", \"shraed\""),
        ("three-servers", "\"left\", \"shared\"", "\"left\", \"left\""),
        ("three-servers", "[\"left\", \"shared\"]", "[]"),
        ("three-servers", "arrival = 0.5", "arival = 0.5"),
        ("three-servers", "arrival = 0.5", "arrival = -0.5"),
        ("three-servers", "arrival = 0.5", "arrival = nan"),
        ("three-servers", "arrival = 0.5", "arrival = 0,5"),
        ("three-servers", "arrival = 0.5", "arrival = 1/2"),
        ("three-servers", "arrival = 0.5", "arrival = true"),
        ("three-servers", "arrival = 0.5", "arrival = 1\nroute = { one = 1 }"),
        ("three-servers", "arrival = 0.5", "size = { law = 'erlnag', phases = 2, mean = 1 }"),
        ("three-servers", "arrival = 0.5", "size = { law = 'pareto', shape = 1, mean = 1 }"),
        (
            "three-servers",
            "arrival = 0.5",
            "size = { law = 'phase-type', initial = [1, 0], generator = [[-1, 1], [1, -1]] }",
        ),
        ("three-servers", "\"cluster\"", "\"Cluster\""),
        ("three-servers", "kind", "knid"),
        ("open-network", "read = 0.6", "raed = 0.6"),
        ("open-network", "read = 0.6", "read = 0.95"),
        ("closed-queue", "b = \"1/2\" }", "b = \"1/3\" }"),
        ("closed-queue", "jobs = 3", "jobs = 2.5"),
        ("mixed-queue", "report = \"1/4\"", "background = \"1/4\""),
        ("claims", "c1 = 1", "c1 = \"r1\""),
        ("claims", "c1 + c2 + c3", "c1 + c4 + c3"),
        ("claims", "(c1 + c3)", "(c1 - c3)"),
        ("claims", "c1 + c2 + c3", "c1 + * c3"),
        ("rank-table", "\"a+c\" = 4\n", ""),
        ("rank-table", "\"a+b\" = 3", "\"a+b\" = 1"),
        ("rank-table", "\"a+c\" = 4\n\"a+b+c\" = 4", "\"a+c\" = 4\n\"a+b+c\" = 5"),
        ("nested-tree", "\"u1\", \"u2\", \"u3\"", "\"u2\", \"u3\""),
        ("random-small", "degree = 4", "degree = 9"),
        (
            "login",
            "{ time = { law = \"exponential\", mean = 1 } }",
            "{ time = { law = \"uniform\", low = 1, high = 2 } }",
        ),
        ("rigid-map", "servers = 6", "servers = 3"),
        ("rigid-map", "[5, 0]", "[4, 0]"),
    ];
    let toml = edits.map(|(model, from, to)| ("solve -", edited(model, from, to)));
    let others = [
        ("solve -", ""),
        ("solve -", "{\"kind\": \"grid\",\n \"kind\": \"tree\"}"),
        ("solve -", "{\"kind\": \"grid\",\n \"classes\": {,}}"),
        ("solve no-such-file.toml", ""),
        ("solve - --set c4=1", text("claims")),
        ("prove -", text("grid")),
        ("prove -", &text("claims").replace("service_rate(one)", "service_rate(on)")),
        ("prove -", &text("claims").replace("service_rate(one)", "servicerate(one)")),
        ("simulate -", text("grid")),
        ("sweep - --vary laod=0:1:0.5", text("grid")),
        ("sweep - --vary load=0.1:0.2:0.1 --metric mean_job", text("grid")),
        ("export -", text("three-servers-bursty")),
        ("example login-phase", ""),
    ]
    .map(|(arguments, input)| (arguments, input.into()));
    snapshot!("bad-models", report(2, toml.into_iter().chain(others)));
}

#[test]
fn bad_logs() {
    let zipped = gzip(SWF.repeat(50).as_bytes());
    let texts = [
        "",
        "<!DOCTYPE html>\n<html>Not found</html>",
        "12|2024-03-01T10:00:00|00:01:40|2\n",
        "JobID|JobName|Partition|AllocCPUS|State\n1|a|b|2|COMPLETED\n",
        "submit,runtme,width\n0,1,1\n",
        "submit,run,width\n0,1,1\n5,1\n",
        "submit,run,width\n0,soon,1\n",
        "\"submit\",\"run\",\"width\",\"name\"\n0,1,1,\"open\n5,1,1,x\n",
        "QUEUED,SECONDS,CORES\n0,1,1\n",
        "{\n  \"jobs\": []\n}\n",
        "03/14/2024 09:00:00;Q;12.server;queue=batch\n",
        "\"JOB_FINISH\" \"10.1\" 1710406800 12\n",
        "submit,run,width\n7,1,1\n",
        "submit,run,width\n0,1,9\n",
        "JobID|Submit|Elapsed|NCPUS|JobName\n1|2024-03-01T10:00:00|01:00\n2|2024-03-01T10:00:09|01:00|1|x\n",
        "JobName|Submit|ElapsedRaw|NCPUS|Comment\nx|1|2|3|4|y\n",
        &SWF[..SWF.len() - 20],
    ];
    let binary = [zipped[..zipped.len() / 2].to_vec(), gzip(b"<html></html>"), b"BZh91AY".to_vec()];
    let sized =
        texts.map(Vec::from).into_iter().chain(binary).map(|log| ("trace - --servers 4", log));
    snapshot!("bad-logs", report(2, sized.chain([("trace -", SWF.replace("Max", "").into())])));
}

#[test]
fn requests_past_a_limit() {
    let arrival = |to: &str| edited("three-servers", "0.5", to);
    let star = (0..60).map(|i| {
        format!(
            "classes.c{i} = {{ servers = ['s{i}', 'hub'], arrival = '1/{}' }}\nservers.s{i} = 1\n",
            i + 2
        )
    });
    let cases = [
        ("check - --jobs 40", text("three-servers").into()),
        ("solve -", format!("kind = 'cluster'\nservers.hub = 1\n{}", star.format("")).into()),
        ("solve - --exact", text("random-large").into()),
        ("solve - --max-memory 100K", text("random-large").into()),
        ("solve -", edited("closed-queue", "jobs = 3", "jobs = 1e12")),
        ("solve -", edited("rigid-erlang", "servers = 2", "servers = 500")),
        ("solve -", arrival("1e999999999")),
        ("solve -", arrival("'9^9^9'")),
        ("solve -", arrival("'(10^9999)^9999'")),
        ("solve -", arrival(&format!("'{}1'", "(".repeat(5000)))),
        ("solve -", arrival(&"[".repeat(5000))),
        ("solve -", format!("{{\"kind\": {}{}}}", "[".repeat(5000), "]".repeat(5000)).into()),
        ("sweep - --vary load=0:1:1e-9", text("grid").into()),
        ("simulate - --events 1000000000000000", text("login").into()),
        ("trace - --servers 4", vec![b'1'; 2 << 20]),
    ];
    snapshot!("limits", report(3, cases));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let model = text("unstable").replace("classes.a", "classes.\"a\\u001b[2J\"");
    for run in [
        run("solve -", &model),
        run("solve -", model.replace("0.9", "0.1")),
        run("solve -", model.replace("[\"s1\"]", "[]")),
    ] {
        let shown = run.out + &run.err;
        assert!(!shown.contains('\u{1b}') && shown.contains("a\\u{1b}[2J"), "{shown}");
    }
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn models_with_odd_values_never_panic(
        model in proptest::sample::select(prodform::Example::all()),
        edits in proptest::collection::vec((any::<prop::sample::Index>(), "0|1|2|-1|1e-40|1e40|0\\.5|\\[\\]|\\{\\}|''"), 1..3),
    ) {
        let mut words = model.text().split_inclusive([' ', '\n', ',']).map(str::to_owned).collect_vec();
        let numbers = words
            .iter()
            .positions(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            .collect_vec();
        for (index, value) in edits {
            let word = &mut words[*index.get(&numbers)];
            *word = value + &word[word.len() - 1..];
        }
        let mut options = Options::default();
        options.limits.seconds = 0.003;
        match Model::parse(&words.concat()).and_then(|model| model.solve(&options)) {
            Ok(solution) => prop_assert!(!solution.to_json().contains("\"value\": null")),
            Err(error) => prop_assert!(
                error.line().is_some() || error.kind() == prodform::ErrorKind::Limit,
                "{error}"
            ),
        }
    }
}
