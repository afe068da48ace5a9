//! JMVA files are read as they are meant, or refused.

use crate::support::*;
use itertools::Itertools;
use prodform::{Example, Model};

fn shop() -> String {
    read("verify/network/shop.jmva")
}

const BY_HAND: &str = r#"kind = "network"
stations.Clerks_station.discipline = "delay"
stations.CPU = { discipline = "ps", servers = 2 }
stations.Disk = { discipline = "ps", speeds = [1, 1.5, 2] }
classes.Clerks = { jobs = 4, service = { Clerks_station = 6, CPU = 0.25, Disk = 0.6 }, visits = { CPU = 3, Disk = 2 } }
classes.'Web "orders"' = { arrival = 0.5, service = { CPU = 0.5, Disk = 0.3 }, visits.Disk = 3 }
"#;

#[test]
fn a_file_has_the_metrics_of_the_same_model_written_by_hand() {
    let (expected, converted) =
        (run("solve - --json", BY_HAND), run("export - --format toml", shop()));
    for model in
        [shop(), format!("\u{feff}{}", shop().replace('\n', "\r\n")), converted.out.clone()]
    {
        assert_eq!(run("solve - --json", model).json(), expected.json());
    }
    snapshot!("jmva-conversion", converted.err + &converted.out);
}

#[test]
fn every_model_survives_its_export() {
    for example in Example::all() {
        let written = example.model().unwrap().export_toml();
        assert_eq!(Model::parse(written.text()).unwrap().export_toml().text(), written.text());
        let solved = |text: &str| {
            Model::parse(text)
                .unwrap()
                .stability(&Default::default())
                .map(|solution| solution.to_json())
                .ok()
        };
        assert_eq!(solved(written.text()), solved(example.text()));
    }
}

#[test]
fn a_what_if_section_names_a_sweep_that_runs() {
    let closed = shop()
        .replace("openclass", "closedclass")
        .replace("rate=\"5.0E-1\"", "population=\"2\"")
        .replace("Arrival Process", "CPU");
    for (model, section, vary) in [
        (
            shop(),
            r#"className="Clerks" type="Number of Customers" values="1.0;2.0;3.0""#,
            "jobs=1:3:1",
        ),
        (shop(), r#"type="Arrival Rates" values="1.0;1.25;1.5""#, "factor=1:3/2:1/4"),
        (
            shop(),
            r#"className="Clerks" stationName="CPU" type="Service Demands" values="0.30000000000000004;0.6""#,
            "demand=3/10:3/5:3/10",
        ),
        (shop(), r#"stationName="CPU" type="Number of Servers" values="1;2;3""#, "servers=1:3:1"),
        (
            closed,
            r#"className="Clerks" type="Population Mix" values="0.16666666666666666;0.5;0.8333333333333334""#,
            "jobs=1:5:2",
        ),
    ] {
        let base = run("solve - --json", &model).json();
        let model = model
            .replace(r#"className="Clerks" type="Customer Numbers" values="2.0;4.0;6.0""#, section);
        let solved = run("solve - --json", &model);
        assert_eq!(solved.json(), base);
        assert_says(&solved.err, &[&format!("`sweep --vary {vary}`")]);
        let points = run(&format!("sweep - --json --vary {vary}"), &model).json()["points"].clone();
        assert!(
            points
                .as_array()
                .unwrap()
                .iter()
                .map(|point| point["metrics"]["throughput(Clerks)"].to_string())
                .all_unique()
        );
    }
}

#[test]
fn nothing_that_would_change_the_answer_is_ignored() {
    let mut report = String::new();
    for (from, to) in [
        ("population=\"4\" priority=\"0\"", "population=\"4\" priority=\"1\""),
        ("population=\"4\"", "population=\"4.5\""),
        ("listation", "priostation"),
        ("<algParams>", "<blockingRegion name=\"r\"/><algParams>"),
        ("servers=\"2\"", "servers=\"2\" capacity=\"5\""),
        ("servers=\"1\"", "servers=\"3\""),
        ("0.3;0.2;0.15", "0.3;0.2;0.1"),
        ("0.3;0.2;0.15", "0.3;0.0"),
        (">0.25<", ">0,25<"),
        (">0.25<", ">-0.25<"),
        (">0.25<", ">0.25;0.5<"),
        ("<visit customerclass=\"Clerks\">6.0</visit>", ""),
        ("<visit customerclass=\"Clerks\">2.0", "<visit customerclass=\"Clerks\">0"),
        ("name=\"Disk\"", "name=\"CPU\""),
        ("number=\"3\"", "number=\"4\""),
        ("</stations>", ""),
        ("<model ", "<!DOCTYPE model [<!ENTITY e SYSTEM \"other.xml\">]>\n<model "),
    ] {
        let output = run("solve -", shop().replace(from, to));
        assert_eq!(output.code, 2, "{to}: {}", output.out);
        report += &format!("{}\n", output.err.lines().next().unwrap());
    }
    snapshot!("bad-jmva", report);
    assert_eq!(run("solve -", "<a b='/>'><!-- </a> -->".repeat(100_000)).code, 3);
}
