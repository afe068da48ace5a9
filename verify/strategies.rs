//! Random models, as the text of their files.

use itertools::Itertools;
use prodform::__internal::model::bits;
use proptest::collection::vec;
use proptest::prelude::*;

/// A small positive fraction.
pub fn rate() -> impl Strategy<Value = String> {
    (1..9u32, 1..5u32).prop_map(|(top, bottom)| format!("{top}/{bottom}"))
}

/// A rate of one of three sorts: plain, anywhere from 1e-30 to 1e30, or of many digits.
pub fn awkward_rates(count: usize) -> impl Strategy<Value = Vec<String>> {
    prop_oneof![
        vec(rate(), count),
        vec(
            (1..10u32, -30..=30i32).prop_map(|(digit, exponent)| format!("{digit}e{exponent}")),
            count
        ),
        vec("[1-9]\\.[0-9]{25}", count),
    ]
}

/// A cluster from its servers' rates, and each class's servers as a mask and its other keys.
pub fn cluster_text(
    rates: &[String],
    classes: impl IntoIterator<Item = (usize, String)>,
) -> String {
    let servers = rates.iter().enumerate().map(|(s, rate)| format!("s{s} = '{rate}'\n")).join("");
    let class = |(i, (mask, keys)): (usize, (usize, String))| {
        format!(
            "[classes.c{i}]\nservers = [{}]\n{keys}\n",
            bits(mask).map(|s| format!("'s{s}'")).join(", ")
        )
    };
    format!(
        "kind = 'cluster'\n[servers]\n{servers}{}",
        classes.into_iter().enumerate().map(class).join("")
    )
}

/// A route to the classes or nodes from `first` on. With `exit` = 0 it adds up to 1.
pub fn route(prefix: &str, first: usize, weights: &[u32], exit: u32) -> String {
    let total = weights.iter().sum::<u32>() + exit;
    let steps = weights
        .iter()
        .enumerate()
        .map(|(j, weight)| format!("{prefix}{} = '{weight}/{total}'", first + j));
    format!("route = {{ {} }}", steps.format(", "))
}

/// A routed cluster on four servers: `open` open classes, then closed components of these sizes.
pub fn routed_cluster(open: usize, closed: Vec<usize>) -> impl Strategy<Value = String> {
    let class = (1..16usize, rate(), vec(0..3u32, 3), 1..3usize);
    (vec(rate(), 4), vec(class, open + closed.iter().sum::<usize>())).prop_map(
        move |(rates, classes)| {
            let groups = std::iter::once(open).chain(closed.iter().copied()).enumerate();
            let places =
                groups.flat_map(|(group, size)| (0..size).map(move |place| (group, place, size)));
            let classes = classes.into_iter().zip(places).enumerate().map(
                |(i, (class, (group, place, size)))| {
                    let (mask, arrival, mut weights, jobs) = class;
                    weights.truncate(size);
                    if group == 0 {
                        return (
                            mask,
                            format!("arrival = '{arrival}/40'\n{}", route("c", 0, &weights, 2)),
                        );
                    }
                    weights[(place + 1) % size] += 1;
                    (
                        mask,
                        format!(
                            "jobs = {}\n{}",
                            if place == 0 { jobs } else { 0 },
                            route("c", i - place, &weights, 0)
                        ),
                    )
                },
            );
            cluster_text(&rates, classes)
        },
    )
}

/// An open, closed or mixed cluster.
pub fn any_cluster() -> impl Strategy<Value = String> {
    let shapes =
        [(1, vec![]), (3, vec![]), (0, vec![3]), (0, vec![2, 2]), (2, vec![2]), (1, vec![1, 2])];
    proptest::sample::select(shapes.to_vec())
        .prop_flat_map(|(open, closed)| routed_cluster(open, closed))
}

/// A tree of three parts under two nested links, from eight rates.
pub fn tree_text(counts: &[usize], rates: &[String]) -> String {
    let class = |k: usize| {
        format!(
            "u{k} = {{ count = {}, rate = '{}', arrival = '{}' }}\n",
            counts[k],
            rates[k],
            rates[3 + k]
        )
    };
    let all = (0..counts.len()).map(|k| format!("'u{k}'")).collect_vec();
    format!(
        "kind = 'tree'\n[classes]\n{}[links]\nbranch = {{ capacity = '{}', classes = [{}] }}\nroot = {{ capacity = '{}', classes = [{}] }}\n",
        (0..counts.len()).map(class).join(""),
        rates[6],
        all[1..].join(", "),
        rates[7],
        all.join(", ")
    )
}

/// A phase-type law.
pub fn phase_law() -> impl Strategy<Value = String> {
    (0..4, rate(), rate()).prop_map(|(family, a, b)| match family {
        0 => format!("'{a}'"),
        1 => format!("{{ law = 'erlang', phases = 2, mean = '{a}' }}"),
        2 => format!("{{ law = 'hyperexponential', probabilities = ['1/3', '2/3'], means = ['{a}', '{b}'] }}"),
        _ => format!("{{ law = 'phase-type', initial = [1, 0], generator = [['-{a} - 1', '{a}'], ['{b}', '-{b} - 2']] }}"),
    })
}

/// Two nodes of two clocks each, with these laws.
pub fn deadline_network(law: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    (rate(), vec((law, vec(0..3u32, 2)), 4)).prop_map(|(arrival, clocks)| {
        let clock = |(k, (law, weights)): (usize, &(String, Vec<u32>))| {
            format!(
                "[nodes.n{}.clocks.k{}]\ntime = {law}\n{}\n",
                k / 2,
                k % 2,
                route("n", 0, weights, 1)
            )
        };
        format!(
            "kind = 'deadline'\n[nodes.n0]\narrival = '{arrival}'\n{}",
            clocks.iter().enumerate().map(clock).join("")
        )
    })
}

/// A rigid model with these weights for the widths from 1 on.
pub fn rigid_text(servers: usize, arrival: &str, weights: &[String]) -> String {
    let demand =
        weights.iter().zip(1..).map(|(weight, width)| format!("{width} = '{weight}'\n")).join("");
    format!("kind = 'rigid'\nservers = {servers}\narrival = {arrival}\n[demand]\n{demand}")
}
