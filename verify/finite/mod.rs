//! Solving, simulating, sweeping and exporting a user's own chain.

use crate::support::*;
use itertools::Itertools;
use prodform::{Arithmetic, Model, Options, Plan, Rational};
use proptest::collection::vec;
use proptest::prelude::*;

fn tandem(capacity: usize) -> String {
    text("blocking-tandem").replace("c = 5", &format!("c = {capacity}"))
}

/// A gambler who starts with 1 and stops at 0, or else moves between 3 and 4 for ever.
const GAMBLER: &str = "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 4'\nstart.n = 1\nparameters.p = 2\nmeans.wealth = 'n'\n\
    transitions.win = { change.n = 1, rate = 'p', when = 'n > 0' }\n\
    transitions.lose = { change.n = -1, rate = 1, when = 'n != 3' }\n";

#[test]
fn the_tandem_has_its_published_means() {
    let small = solve(&tandem(15), Arithmetic::Exact);
    assert_exact(&small, "states", "496");
    assert_eq!(get(&small, "customers").double(), 15.798_592_927_169_762);
    assert_eq!(get(&small, "customers").exact().unwrap().denominator_ref().to_string().len(), 668);
    assert_eq!(get(&small, "throughput(arrive)").exact(), get(&small, "throughput(leave)").exact());
    assert_encloses(&solve(&tandem(15), Arithmetic::Float), &small, 1e-12);
    assert_eq!(
        get(&solve(&tandem(31), Arithmetic::Float), "customers").double(),
        31.815_003_885_151_28
    );
}

#[test]
fn several_closed_classes_are_weighted_by_their_chances() {
    let answer = solve(GAMBLER, Arithmetic::Exact);
    assert_exact(&answer, "wealth", "4/7 * (3/3 + 4*2/3)");
    assert_exact(&answer, "throughput(win)", "4/7 * 2/3");
    assert_says(&answer.notes.join(" "), &["2 closed classes", "probability of reaching"]);
    assert_encloses(&solve(GAMBLER, Arithmetic::Float), &answer, 1e-12);
    let law = &run("solve - --states --json", GAMBLER).json()["distribution"];
    let entries = law.as_array().unwrap().iter().map(|entry| {
        format!("{} {}", entry["state"]["n"], entry["probability"]["exact"].as_str().unwrap())
    });
    assert_eq!(entries.collect_vec(), ["0 3/7", "1 0", "2 0", "3 4/21", "4 8/21"]);
    assert_exact(&solve(&GAMBLER.replace("start.n = 1", ""), Arithmetic::Float), "states", "1");
}

/// A bundled chain without its measure and what is claimed of that.
fn without_measure(name: &str) -> String {
    let is_kept = |line: &&str| !line.starts_with("measure") && !line.starts_with("reversible");
    text(name).lines().filter(is_kept).join("\n")
}

#[test]
fn with_no_measure_claims_on_the_means_are_proved_at_fixed_sizes() {
    let check = proved(&without_measure("erlang-b")).pop().unwrap();
    assert_holds(&check);
    assert_says(&check.scope, &["c = 3", "valid and stable and every term is defined"]);
    assert_refuted(&proved(&text("erlang-b").replace("sum(k, 0", "sum(k, 1")).pop().unwrap());
    let ruin =
        proved(&format!("{GAMBLER}claims.c = 'wealth == p^2/(1 + p + p^2) * (3 + 4*p)/(1 + p)'"))
            .remove(0);
    assert_holds(&ruin);
    assert_says(&ruin.scope, &["each closed class of states is weighted"]);
    // With no service and no arrivals the queue stays as it starts.
    let stuck = "kind = 'chain'\nstate = ['n']\nwhere = 'n <= 1'\nparameters.r = 1\nmeans.busy = 'n'\nclaims.c = 'busy == 1/2'\n\
        transitions = { on = { change.n = 1, rate = 'r' }, off = { change.n = -1, rate = 'r' } }";
    assert_says(&proved(stuck)[0].scope, &["holds for r > 0"]);
}

#[test]
fn simulation_agrees_with_the_law_and_needs_no_bound() {
    let mut plan = Plan::default();
    (plan.runs, plan.events) = (32, 20_000);
    let simulate = |model: &str| {
        Model::parse(text(model)).unwrap().simulate(&plan, &Options::default()).unwrap()
    };
    let (finite, unbounded) = (
        simulate("blocking-tandem"),
        simulate(&format!("{}\n[means]\njobs = 'n'", without_measure("mmc"))),
    );
    for (simulation, metric, truth) in [
        (&finite, "customers", 5.679_249_959_967_679),
        (&unbounded, "jobs", 26.0 / 9.0),
        (&unbounded, "throughput(finish)", 2.0),
        (&simulate(GAMBLER), "wealth", 44.0 / 21.0),
    ] {
        let estimate = simulation.get(metric).unwrap();
        assert!(
            (estimate.value - truth).abs() < estimate.upper - estimate.lower,
            "{metric}: {estimate:?}"
        );
    }
    assert!(finite.get("customers").unwrap().theory.is_some());
    assert!(unbounded.get("jobs").unwrap().theory.is_some());
    let balking = simulate(&ladder("1", "a / (n + 1)", "m", "", "").replace("measure = '1'", ""));
    assert_says(&prodform::Report::notes(&balking).join(" "), &["Stability was not checked"]);
}

#[test]
fn sweeps_formulas_and_exports_can_be_reviewed() {
    let listed = text("erlang-b").replace("rate = \"lambda\"", "rate = \"lambda / factorial(n)\"");
    let commands = [
        "solve models/erlang-b.toml --states",
        "solve models/erlang-b.toml --symbolic",
        "sweep models/erlang-b.toml --vary c=0:4:2 --metric blocking",
        "export models/blocking-tandem.toml",
    ];
    snapshot!(
        "chain-outputs",
        transcript(&commands.map(String::from)) + "\n" + &run("export -", listed).out
    );
}

proptest! {
    #![proptest_config(cases(60))]

    /// Any rates, zeros among them, so that there may be transient states and several closed classes.
    #[test]
    fn the_law_is_stationary_and_adds_up_to_one(
        steps in vec((-2..3i64, -1..2i64, "0|1|x|y \\+ 1/2|max\\(x - y, 0\\)|x \\* y"), 1..5),
        side in 1..7i64,
    ) {
        let transitions = steps.iter().enumerate().map(|(t, (dx, dy, rate))| {
            format!("transitions.t{t} = {{ change = {{ x = {dx}, y = {dy} }}, rate = '{rate}' }}\n")
        });
        let text = format!("kind = 'chain'\nstate = ['x', 'y']\nwhere = 'max(x, y) <= {side}'\nstart = {{ x = 1, y = 1 }}\nmeans.gap = 'x - y'\n{}", transitions.format(""));
        let solution = Model::parse(&text).unwrap().solve_states(&Options::default()).unwrap();
        let law = solution.states().map(|(state, p)| ([state[0], state[1]], p.exact().unwrap().clone())).collect_vec();
        let mut net = std::collections::BTreeMap::<[i64; 2], Rational>::new();
        for (([x, y], p), (dx, dy, rate)) in law.iter().cartesian_product(&steps) {
            if [x + dx, y + dy].iter().all(|z| (0..=side).contains(z)) {
                let flow = p * q(&rate.replace("max", "M").replace('x', &x.to_string()).replace('y', &y.to_string()).replace('M', "max"));
                *net.entry([*x, *y]).or_default() -= &flow;
                *net.entry([x + dx, y + dy]).or_default() += flow;
            }
        }
        prop_assert!(net.values().all(|flow| *flow == 0) && law.iter().map(|(_, p)| p).sum::<Rational>() == 1);
        let gap: Rational = law.iter().map(|([x, y], p)| p * Rational::from(x - y)).sum();
        prop_assert_eq!(solution.get("gap").unwrap().exact().cloned(), Some(gap.clone()));
        let float = solve(&text, Arithmetic::Float);
        prop_assert!(get(&float, "gap").lower() <= gap && gap <= get(&float, "gap").upper());
    }
}
