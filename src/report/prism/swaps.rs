//! Pass-and-swap queues. A chain of swaps has no short formula, so their states are listed.

use super::{Export, by_state, leaves_doubles, listed, reward};
use crate::chain::machine::Job;
use crate::chain::queue::Chain;
use crate::chain::states::reach;
use crate::error::Result;
use crate::limits::{Cost, Meter};
use crate::model::Cluster;
use crate::model::cluster::Role;
use crate::number::{Positive, Rational};
use crate::report::printable;
use indexmap::IndexSet;
use itertools::Itertools;

/// The states reached with at most `cap` transient jobs. `names` are the classes' names in rewards.
pub fn export(
    model: &Cluster,
    cap: usize,
    names: &IndexSet<String>,
    meter: &Meter,
) -> Result<Export> {
    // Jobs that start in a class that they leave for good belong to no queue but the virtual one.
    let has_strays = model
        .classes
        .iter()
        .zip(&model.roles)
        .any(|(class, role)| class.jobs > 0 && *role == Role::Idle);
    let network = Chain::with_sizes(model);
    let chain = if has_strays { network.single_queue() } else { network };
    let states =
        reach(&chain, model.classes.iter().map(|class| class.jobs).enumerate(), cap, meter)?;
    let bytes = 200.0 * (states.len() * (model.classes.len() + states[0].len() + cap)) as f64;
    meter.charge("the export", Cost { nanos: 10.0 * bytes, bytes })?;

    let moves = states.iter().map(|state| {
        let mut moves = Vec::new();
        let mut visit = |_, target: &[Job], rate| {
            moves.extend(states.get_index_of(target).map(|to| (to, rate)))
        };
        chain.arrivals(state, &mut visit);
        chain.completions(state, &mut visit);
        moves
    });
    let moves = moves.collect_vec();
    let comments =
        states.iter().map(|state| printable(&chain.written(state)).escape_default().to_string());
    let mut text = "// Pass-and-swap queues, each from its oldest job. ".to_owned()
        + &listed("queues", comments, &moves);
    let mut add = |name: &str, value: &dyn Fn(&[Job]) -> Rational| {
        text += &reward(name, by_state(states.iter().map(|state| value(state))));
    };
    add("mean_jobs", &|state| state.len().into());
    add("empty", &|state| u8::from(state.is_empty()).into());
    for (name, class) in names.iter().zip(0..) {
        add(&format!("mean_jobs_{name}"), &|state| {
            state.iter().filter(|&&job| job == class).count().into()
        });
        add(&format!("throughput_{name}"), &|state| {
            let mut total = Rational::zero();
            chain.departures(state, |_, job, rate| {
                total += if job == class { rate } else { Rational::zero() }
            });
            total
        });
        add(&format!("active_{name}"), &|state| u8::from(state.contains(&class)).into());
    }
    Ok(Export::new(text, leaves_doubles(moves.iter().flatten().map(|(_, rate)| rate))))
}
