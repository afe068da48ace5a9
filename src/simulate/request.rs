//! What comes before the runs: whether a request can be simulated, and the theory's values for it.

use super::Plan;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Meter, SIMULATED_RUNS};
use crate::model::{Kind, Law, System};
use crate::prove::moments::solve_for;
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, Arithmetic, delay, stability};
use crate::words::amount;

/// The most nominal seconds for the theory's values.
const THEORY_SECONDS: f64 = 20.0;

/// The refusal of a model that is only a capacity set.
pub fn no_service_rule(kind: Kind) -> Error {
    Error::input(format!("a `{kind}` model has no service rule to simulate")).with_help(
        "`simulate` takes cluster, redundancy, deadline, rigid, chain and network models",
    )
}

/// Every law from which a model draws times.
pub fn laws(system: &System) -> Result<Vec<&Law>> {
    Ok(match system {
        System::Cluster(cluster) => cluster.classes.iter().map(|class| &class.size).collect(),
        System::Redundancy(model) => vec![&model.size],
        System::Deadline(network) => {
            network.nodes.iter().flat_map(|node| &node.clocks).map(|clock| &clock.time).collect()
        }
        System::Rigid(model) => vec![&model.service],
        System::Chain(_) => Vec::new(),
        System::Network(model) => {
            model.classes.iter().flat_map(|class| &class.stops).map(|stop| &stop.service).collect()
        }
        System::Sharing(model) => return Err(no_service_rule(model.kind())),
    })
}

fn has_swaps(system: &System) -> bool {
    matches!(system, System::Cluster(cluster) if !cluster.swaps.is_empty())
}

/// Fails unless a model with these laws can be simulated by this plan.
pub fn validate(system: &System, plan: &Plan, laws: &[&Law]) -> Result<()> {
    if plan.runs < 2 || plan.events < 100 || !(0.0..f64::INFINITY).contains(&plan.interruptions) {
        let cause = "a simulation needs at least 2 runs, at least 100 events, and a number of \
                     interruptions that is not negative";
        return Err(Error::input(cause));
    }
    let is_interrupted = plan.interruptions > 0.0;
    if is_interrupted && !matches!(system.kind(), Kind::Cluster | Kind::Redundancy) {
        return Err(Error::input(
            "only cluster and redundancy models can be simulated with interruptions",
        ));
    }
    if has_swaps(system) && (is_interrupted || !laws.iter().all(|law| law.is_exponential())) {
        let error = Error::input(
            "a model with `swaps` can be simulated only with exponential job sizes and no \
             interruptions",
        );
        let help = "the pass-and-swap rule does not say how much work a displaced job has left";
        return Err(error.at_path(&["swaps"]).with_help(help));
    }
    if plan.runs > SIMULATED_RUNS {
        let most = amount(SIMULATED_RUNS as f64);
        return Err(Error::limit(format!("a simulation may have at most {most} runs")));
    }
    Ok(())
}

/// The metrics to compute beside the estimates. Those of the delay are among them only where its law
/// is known. Only a cluster has its delays simulated without one.
pub fn wanted_of_the_theory(system: &System, plan: &Plan, wanted: &Wanted) -> Result<Wanted> {
    let mut computed = Wanted::default();
    if wanted.has_delays() {
        match delay::applicable(system) {
            Ok(_) if plan.interruptions == 0.0 => computed = wanted.clone(),
            Err(error) if system.kind() != Kind::Cluster => return Err(error),
            Ok(_) | Err(_) => {}
        }
    }
    Ok(Wanted { sizing: false, active: true, waits: true, ..computed })
}

/// What the theory gives. Where that is only stability, or nothing, a note says why.
pub fn theory(
    system: &System,
    wanted: &Wanted,
    notes: &mut Vec<String>,
    meter: &Meter,
) -> Result<Option<Answer>> {
    let budget = meter.within((meter.seconds_left() / 4.0).min(THEORY_SECONDS));
    let error = match solve_for(system, wanted, Arithmetic::Auto, &budget) {
        Ok(answer) => return Ok(Some(answer)),
        Err(error) => error,
    };
    let left_out = "The theoretical values are left out";
    match (error.kind(), system.kind()) {
        (ErrorKind::Limit, Kind::Chain) => {
            notes.push(format!("{left_out}: {error}."));
            Ok(None)
        }
        (ErrorKind::Limit, kind) => {
            notes.push(format!("{left_out}: they would take too long."));
            let is_stability_cheap =
                matches!(kind, Kind::Cluster | Kind::Redundancy | Kind::Network);
            is_stability_cheap.then(|| stability(system, meter)).transpose()
        }
        // It has no product form.
        (ErrorKind::Input, Kind::Network) => {
            notes.push(format!("{left_out}: {error}."));
            stability(system, meter).map(Some)
        }
        (ErrorKind::Input, _) if has_swaps(system) => {
            notes.push(format!("{left_out}, and stability is assumed: {error}."));
            Ok(None)
        }
        _ => Err(error),
    }
}
