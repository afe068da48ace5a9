mod jmva;
mod solutions;
mod theorems;

use crate::strategies::{phase_law, rate};
use itertools::Itertools;
use prodform::__internal::model::{Network, System};
use proptest::collection::vec;
use proptest::prelude::*;

fn network(model: &str) -> Network {
    let System::Network(network) = crate::support::system(model) else {
        panic!("{model} is no network")
    };
    network
}

/// Three stations of any sort, with closed classes of these populations and some open classes, whose
/// traffic is light. Visits and routes may be 0.
fn any_network(jobs: Vec<usize>, open: usize, with_phases: bool) -> impl Strategy<Value = String> {
    let station = (0..4usize, 0..5usize, vec(rate(), 3));
    let class = (vec((rate(), phase_law(), 0..3u32), 3), 1..8usize, any::<bool>());
    (vec(station, 3), vec(class, jobs.len() + open)).prop_map(move |(stations, classes)| {
        let mut text = "kind = 'network'\n".to_owned();
        for (k, (discipline, sort, speeds)) in stations.iter().enumerate() {
            let speeds = match sort {
                _ if *discipline == 3 => String::new(),
                0..3 => format!(", servers = {}", sort + 1),
                _ => format!(", speeds = {:?}", &speeds[..sort - 1]),
            };
            text += &format!(
                "stations.s{k} = {{ discipline = '{}'{speeds} }}\n",
                ["fcfs", "ps", "lcfs", "delay"][*discipline]
            );
        }
        for (r, (stops, used, is_routed)) in classes.iter().enumerate() {
            let used = prodform::__internal::model::bits(*used).collect_vec();
            let service = |&k: &usize| match stations[k].0 {
                0 => format!("s{k} = '{}'", stations[k].2[2]),
                _ if with_phases => format!("s{k} = {}", stops[k].1),
                _ => format!("s{k} = '{}'", stops[k].0),
            };
            let population =
                jobs.get(r).map_or("arrival = '1/600'".into(), |jobs| format!("jobs = {jobs}"));
            let weight = |k: usize| stops[k].2 + u32::from(k == used[0]);
            let total =
                used.iter().map(|&k| weight(k)).sum::<u32>() + 4 * u32::from(r >= jobs.len());
            let each = |over: u32| {
                used.iter().map(|&k| format!("s{k} = '{}/{over}'", weight(k))).join(", ")
            };
            let routing = match is_routed {
                true => format!(
                    "route = {{ {} }}",
                    used.iter().map(|k| format!("s{k} = {{ {} }}", each(total))).join(", ")
                ),
                false => format!("visits = {{ {} }}", each(2)),
            };
            text += &format!(
                "[classes.c{r}]\n{population}\nservice = {{ {} }}\n{routing}\n",
                used.iter().map(service).join(", ")
            );
        }
        text
    })
}

/// A network of a random shape: open, closed or mixed.
fn small_network(with_phases: bool) -> impl Strategy<Value = String> {
    let shapes = [
        (vec![], 2),
        (vec![4], 0),
        (vec![2, 2], 0),
        (vec![1, 0, 2, 1], 0),
        (vec![3], 1),
        (vec![1, 1], 2),
    ];
    proptest::sample::select(shapes.to_vec())
        .prop_flat_map(move |(jobs, open)| any_network(jobs, open, with_phases))
}
