//! Sweeps, as tables, CSV and SVG.

use crate::support::*;

#[test]
fn tables_mark_unstable_points() {
    let sweeps = [
        "models/three-servers.toml --vary load=0.25:1.25:0.25 --metric service_rate --metric load",
        "models/claims.toml --vary c3=2:0:-1 --metric mean_jobs(one) --csv -",
        "models/rigid-map.toml --vary servers=2:11:3 --metric load",
        "models/backhaul.toml --vary load=0.5:0.95:0.45 --metric user_rate(dsl) --epsilon 0.01,0.1",
    ];
    snapshot!("sweeps", transcript(&sweeps.map(|sweep| format!("sweep {sweep}"))));
}

#[test]
fn every_open_model_can_be_swept_from_no_load() {
    for name in [
        "open-network",
        "backhaul",
        "random-small",
        "redundancy",
        "login",
        "rigid-map",
        "rigid-erlang",
    ] {
        let points = &run(&format!("sweep models/{name}.toml --vary load=0:1:1 --json"), "").json()
            ["points"];
        assert_eq!(
            (&points[0]["stable"], &points[1]["stable"]),
            (&true.into(), &(name == "login").into()),
            "{name}"
        );
    }
}

#[test]
fn simulated_points_come_with_intervals() {
    let sweep = run("sweep models/three-servers.toml --vary load=1/3:1/3:1 --metric mean_jobs --interruptions 0,1 --events 20000 --json", "").json();
    let metrics = &sweep["points"][0]["metrics"];
    assert_eq!(metrics["mean_jobs"]["exact"], "49/66");
    for m in 0..2 {
        let [lower, upper] = ["lower", "upper"]
            .map(|end| metrics[format!("mean_jobs simulated, m = {m}")][end].as_f64().unwrap());
        assert!(0.72 < lower && lower < upper && upper < 0.765);
    }
}

#[test]
fn names_stay_text_in_svg_and_csv() {
    let model = text("three-servers").replace("classes.one", "classes.\"=1+1;<script>&\\u0001\"");
    let svg = run("sweep - --vary load=0.5:1:0.25 --metric mean_delay --svg -", &model).out;
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{1}')
    );
    assert!(
        ["\nload\n", "\nmean_delay\n", "\nunstable\n"].iter().all(|label| svg.contains(label)),
        "{svg}"
    );
    let csv = run("sweep - --vary load=0.5:1:0.25 --csv -", &model).out;
    let rows: Vec<_> = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(csv.as_bytes())
        .into_records()
        .map(Result::unwrap)
        .collect();
    assert_eq!((rows.len(), &rows[3][1]), (4, "false"));
    assert!(
        rows[0].iter().all(|cell| cell.starts_with(char::is_alphabetic))
            && rows[0].iter().any(|cell| cell.contains("=1+1"))
    );
}
