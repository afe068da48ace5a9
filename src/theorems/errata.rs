//! Published statements that are false, each computed as printed beside the true value.

use super::supernode::Construction;
use super::verdict::{Check, Statement, Tally, Witness};
use crate::error::Result;
use crate::limits::Meter;
use crate::model::law::Phases;
use crate::model::rigid::Demand;
use crate::model::{Deadline, Law, Sharing};
use crate::number::linear::Flows;
use crate::number::{Field, Positive, Rational, Real, product, ratio, sum};
use crate::solve::constant::by_logarithm;
use crate::solve::engine::Numeric;
use crate::solve::rigid::saturated_throughput;
use crate::solve::{deadline, phase_race, printed};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::BinomialCoefficient;

/// The size law of section 8 of Bonald and Comte: means 5 and 1/5, with probabilities 1/6 and 5/6.
pub fn hyperexponential() -> Law {
    Law::hyperexponential(vec![ratio(1, 6), ratio(5, 6)], &[ratio(5, 1), ratio(1, 5)])
}

/// Those sizes have a standard deviation that rounds to `tenths` tenths.
pub fn deviation(tenths: usize, meter: &Meter) -> Result<Check> {
    let law = hyperexponential();
    let moments = phase_race::race(&Vec::from_iter(law.phases()), 2, meter)?.moments;
    let variance = &moments[2] - moments[1].power(2);
    let [low, high] =
        [2 * tenths - 1, 2 * tenths + 1].map(|bound| ratio::<Rational>(bound, 20).power(2));
    let mut tally = Tally::default();
    tally.at_most(&low, &variance, || "the variance, against the least that would round so".into());
    tally.at_most(&variance, &high, || "the variance, against the most that would round so".into());
    Ok(tally.verdict(
        Statement("deviation", "The sizes have the standard deviation stated"),
        "the law of section 8",
    ))
}

/// Sections 3.3 and 4.2 of the poly-symmetry paper: a user's throughput, with binomial factors in
/// its chance of being active. The model is stable, and small enough to solve as printed.
pub fn binomial_throughput(model: &Sharing) -> Check {
    let system = &model.polymatroid;
    let (means, law) = printed::parts(&system.counts, &system.traffic, |a| system.rank_of(a));
    let mut tally = Tally::default();
    for (k, name) in model.names.iter().enumerate() {
        let ways = |a: &[usize], l: usize| {
            let others = system.counts[l] - usize::from(l == k);
            Rational::from(Natural::binomial_coefficient(
                Natural::from(others),
                Natural::from(a[l]),
            ))
        };
        let idle = sum(system
            .vectors()
            .zip(&law)
            .map(|(a, p)| product((0..a.len()).map(|l| ways(&a, l))) * p));
        let [published, right] =
            [&idle.complement(), &means.active[k]].map(|active| &system.traffic[k] / active);
        tally.equal(&published, &right, || format!("user_rate({name})"));
    }
    tally.verdict(
        Statement("binomial-throughput", "The published user throughput is the true one"),
        "every part",
    )
}

/// The slides' conjecture: `service` has the saturated throughput μ/C of exponential service.
pub fn conjecture(service: &Phases<Rational>, law: &str, meter: &Meter) -> Result<Check> {
    let demand = Demand::new(vec![(1, Rational::one()), (2, Rational::one())]);
    let mut tally = Tally::default();
    let criterion = Rational::one() / by_logarithm(&demand, 2);
    tally.equal(&saturated_throughput(&demand, service, 2, meter)?, &criterion, || {
        format!("the saturated throughput, {law}")
    });
    let statement =
        Statement("phase-type-conjecture", "The criterion holds for phase-type service");
    Ok(tally.verdict(statement, "2 servers, widths 1 and 2 equally likely, mean service 1"))
}

/// Table I of Master and Bambos, and what the paper gets wrong or calls naive, on its network.
pub fn deadline_paper(network: &Deadline, meter: &Meter) -> Result<[Check; 4]> {
    let (answer, races) = deadline::means(network, 1, &Numeric { exact: true, meter })?;
    let construction = Construction { network, races: &races, answer: &answer };
    let exact: Vec<Real> =
        answer.members.values().map(|node| node.metrics["mean_jobs"].clone()).collect();
    let full = deadline::as_if_exponential(network, None, meter)?;
    let service = deadline::as_if_exponential(network, Some(&races), meter)?;
    let mut table = Tally::default();
    for (row, printed) in [(&exact, [1582, 1000]), (&full, [2000, 1000]), (&service, [1251, 791])] {
        for (value, thousandths) in row.iter().zip(printed) {
            let rounds = ratio::<Real>(2 * thousandths - 1, 2000).is_below(value)
                && value.is_below(&ratio(2 * thousandths + 1, 2000));
            table.record(Some(rounds), || {
                Witness::new("Table I".into(), value, "rounds to", ratio::<Real>(thousandths, 1000))
            });
        }
    }
    let unweighted: Flows<Real> =
        deadline::routing(network, |n| vec![Real::one(); races[n].wins.len()], Real::rational);
    let scope = "the paper's two-node network, by disjoint enclosures";
    Ok([
        table.verdict(
            Statement("table-1", "Table I"),
            "its exact row and both naive rows, to three decimals",
        ),
        construction
            .same_means(&full)
            .verdict(Statement("naive-full", "Clocks may be taken as exponential"), scope),
        construction
            .same_means(&service)
            .verdict(Statement("naive-service", "Times may be taken as exponential"), scope),
        construction.routing(&unweighted, &super::deadline::plain_chances(network, meter)?),
    ])
}
