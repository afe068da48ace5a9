//! The bounds of Theorems 4 and 6 of the poly-symmetry paper, for a capacity set known within 1 ± ε.

use super::kernels::Kernels;
use super::means;
use crate::error::Result;
use crate::model::{Polymatroid, Rank, Sharing};
use crate::number::{Exact, Positive};
use crate::solve::answer::{Answer, Means};
use crate::solve::assumption::Assumption;

/// The system with every rank multiplied by `factor`, which is the same as dividing the traffic.
pub fn with_capacity<T: Exact>(system: &Polymatroid<T>, factor: &T) -> Polymatroid<T> {
    Polymatroid {
        traffic: system.traffic.iter().map(|t| t.over(factor)).collect(),
        ..system.clone()
    }
}

/// Theorem 4's bounds on any mean of a non-negative function of the state, from the solutions with
/// capacities (1 + ε) and (1 − ε) times as large.
pub fn sandwich<V: Positive>(larger: &Means<V>, smaller: &Means<V>) -> [Means<V>; 2] {
    let ratio = smaller.empty.over(&larger.empty);
    [larger.map(|value| value.times(&ratio)), smaller.map(|value| value.over(&ratio))]
}

/// Adds the `_lower` and `_upper` metrics to each class with traffic.
pub fn add<T: Exact, E: Kernels<T>>(
    answer: &mut Answer<E::Value>,
    model: &Sharing<T>,
    epsilon: &T,
    engine: &E,
) -> Result<()> {
    let system = &model.polymatroid;
    let mut scaled =
        |factor: T| means(&with_capacity(system, &factor), engine, &mut answer.methods);
    let [low, high] = sandwich(&scaled(T::one() + epsilon)?, &scaled(epsilon.complement())?);
    for (k, member) in answer.members.values_mut().enumerate() {
        let arrival = engine.lift(&model.arrivals[k]);
        let traffic = engine.lift(&system.traffic[k]);
        if !arrival.is_zero() {
            member.metrics.extend([
                ("mean_jobs_lower", low.jobs[k].clone()),
                ("mean_jobs_upper", high.jobs[k].clone()),
                ("mean_delay_lower", low.jobs[k].over(&arrival)),
                ("mean_delay_upper", high.jobs[k].over(&arrival)),
                ("service_rate_lower", traffic.over(&high.jobs[k])),
                ("service_rate_upper", traffic.over(&low.jobs[k])),
                ("user_rate_lower", traffic.over(&high.active[k])),
                ("user_rate_upper", traffic.over(&low.active[k])),
            ]);
        }
    }
    answer.assume(match system.rank {
        Rank::Tree(_) => Assumption::BoundsOfTree,
        _ => Assumption::BoundsOfDraw,
    });
    Ok(())
}
