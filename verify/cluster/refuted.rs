//! Each check on clusters and order-independent queues refutes formulas that are subtly wrong.

use crate::support::*;
use prodform::__internal::chain::irreducible::communicating;
use prodform::__internal::chain::occupancy::Occupancies;
use prodform::__internal::chain::queue::{Chain, Job};
use prodform::__internal::chain::states::Census;
use prodform::__internal::limits::Progress;
use prodform::__internal::model::Cluster;
use prodform::__internal::number::{Positive, Rational, product};
use prodform::__internal::solve::cluster::traffic::visits;
use prodform::__internal::solve::sharing::printed::{Whittle, monomial};
use prodform::__internal::theorems::cluster::balance::{Measure, interleavings};
use prodform::__internal::theorems::cluster::whittle::Aggregate;
use prodform::__internal::theorems::cluster::{
    check, closed, order_independent, reentry, stability,
};
use prodform::__internal::theorems::named::Named;
use prodform::__internal::theorems::sharing::capacity;
use prodform::Check;

type Formula<'a> = &'a (dyn Fn(&[Job]) -> Rational + Sync);

struct Case {
    model: Cluster,
    visits: Vec<Rational>,
    chain: Chain<'static, Rational>,
    states: Occupancies,
    names: Vec<String>,
    progress: Progress,
}

impl Case {
    fn new(name: &str) -> Self {
        let model: Cluster = cluster(name);
        let chain = Chain::of_cluster(&model).single_queue();
        let names = model.classes.iter().map(|class| class.name.clone()).collect();
        let states = Occupancies::new(&Census::of(&chain), 3, unwatched()).unwrap();
        Self {
            visits: visits(&model, &meter()).unwrap(),
            model,
            chain,
            states,
            names,
            progress: Progress::default(),
        }
    }

    fn right(&self, state: &[Job]) -> Rational {
        queue_weight(&self.model, &self.visits, state)
    }

    fn measure(&self, formula: Formula) -> Measure<'_, Rational> {
        Measure::new(&self.chain, 3, formula, &self.progress).unwrap()
    }

    fn named(&self) -> Named<'_> {
        Named { states: &self.states, names: &self.names, progress: unwatched() }
    }

    fn whittle(&self) -> Whittle<'_, Rational> {
        Whittle::new(&self.states, |classes| self.model.rank(classes), unwatched()).unwrap()
    }

    /// Runs `test` on each of several wrong measures.
    fn each_wrong(&self, test: impl Fn(&Measure<Rational>)) {
        let own_servers = |state: &[Job]| {
            monomial(&self.visits, state)
                / product(state.iter().map(|&job| self.model.rank(&[job as usize])))
        };
        let newest_first =
            |state: &[Job]| self.right(&state.iter().rev().copied().collect::<Vec<_>>());
        let one_part_in_1e30 = |state: &[Job]| {
            let first_is_oldest_class = state.len() == 3 && state[0] == 0 && state[2] != 0;
            self.right(state) * if first_is_oldest_class { q("1 + 1e-30") } else { q("1") }
        };
        let formulas: [Formula; 3] = [&own_servers, &newest_first, &one_part_in_1e30];
        formulas.into_iter().for_each(|formula| test(&self.measure(formula)));
    }
}

#[test]
fn balance_equations_refute_wrong_measures() {
    for name in ["open-network", "mixed-queue", "closed-queue"] {
        let case = Case::new(name);
        case.each_wrong(|measure| {
            measure
                .balance(&case.visits, "")
                .unwrap()
                .iter()
                .skip(usize::from(name == "closed-queue"))
                .for_each(assert_refuted);
            assert_refuted(&reentry::reentry(measure).unwrap());
            assert_refuted(&reentry::interruptions(measure, &[1]).unwrap());
        });
    }
}

#[test]
fn external_rates_in_place_of_visit_rates_are_refuted() {
    let case = Case::new("open-network");
    let external: Vec<Rational> =
        case.model.classes.iter().map(|class| &class.arrival + q("1/100")).collect();
    assert_refuted(&case.measure(&|state| case.right(state)).balance(&external, "").unwrap()[2]);
    assert_refuted(
        &case
            .measure(&|state| queue_weight(&case.model, &external, state))
            .balance(&external, "")
            .unwrap()[3],
    );
}

#[test]
fn nothing_is_truncated_at_the_bound() {
    let case = Case::new("three-servers");
    let wrong_beyond =
        |state: &[Job]| case.right(state) * Rational::count(1 + usize::from(state.len() > 3));
    assert_refuted(&case.measure(&wrong_beyond).balance(&case.visits, "").unwrap()[3]);
}

#[test]
fn a_network_is_not_its_virtual_queue() {
    let case = Case::new("open-network");
    let network = Chain::of_cluster(&case.model);
    let wrong = Measure::new(&network, 3, |state| case.right(state), &case.progress).unwrap();
    assert_refuted(&interleavings(&case.measure(&|state| case.right(state)), &wrong));
    assert_refuted(&wrong.balance(&case.visits, "").unwrap()[3]);
}

#[test]
fn closed_checks_refute_wrong_measures() {
    let case = Case::new("closed-queue");
    let means: Vec<Rational> = ["905720/760551", "190857/253517", "803362/760551"].map(q).into();
    assert_holds(&closed::means(&case.measure(&|state| case.right(state)), &means));
    case.each_wrong(|measure| {
        assert_refuted(
            &closed::direct_solution(
                measure,
                &communicating(&case.chain, &measure.states, unwatched()).unwrap(),
                &meter(),
            )
            .unwrap(),
        );
    });
    assert_refuted(&closed::means(&case.measure(&|_| Rational::one()), &means));
}

#[test]
fn irreducible_routing_can_split_the_chain() {
    let checks = check::<Rational>(&cluster("split-chain"), None, &meter()).unwrap();
    assert_refuted(named(&checks, "uniqueness"));
    assert_holds(named(&checks, "direct-solution"));
    let case = Case::new("split-chain");
    let measure = case.measure(&|state| case.right(state));
    let alternating: Vec<String> = communicating(&case.chain, &measure.states, unwatched())
        .unwrap()[1]
        .iter()
        .map(|&s| measure.written(s))
        .collect();
    assert_eq!(alternating, ["(1, 2, 1)", "(2, 1, 2)"]);
}

#[test]
fn aggregate_checks_refute_wrong_balance_functions_and_rates() {
    let case = Case::new("unstable");
    let (named, right, measure) =
        (case.named(), case.whittle(), case.measure(&|state| case.right(state)));
    let aggregate = Aggregate::new(&measure, named, |job| job).unwrap();
    let law = [q("1/2"), q("1/2")];
    let split = reentry::in_phases(&case.model, &law).unwrap();
    // Counting a shared server once for each class, and giving every set all the servers.
    let overcounted = Whittle::new(
        &case.states,
        |classes| classes.iter().map(|&i| case.model.rank(&[i])).sum(),
        unwatched(),
    )
    .unwrap();
    let pooled = Whittle::new(&case.states, |_| q("6"), unwatched()).unwrap();
    for wrong in [overcounted, pooled] {
        let weight = |x| wrong.weight(&case.visits, x);
        assert_refuted(&aggregate.whittle_form(weight));
        assert_refuted(
            &reentry::insensitivity(&split, &law, &case.visits, 3, named, weight).unwrap(),
        );
        assert_refuted(&aggregate.mean_service_rates(|x, i| wrong.rate(x, i)));
        assert_refuted(&capacity::capacity_set(named, &right.ranks, |x, i| wrong.rate(x, i)));
        assert_refuted(&capacity::pareto_efficiency(named, &right.ranks, &wrong.balance));
        assert_refuted(&stability::necessity(named, &right.ranks, &wrong.balance, |_| true));
        assert_refuted(&stability::sufficiency(
            named,
            &right.ranks,
            &right.balance,
            &wrong.balance,
        ));
    }
}

#[test]
fn the_balance_property_is_that_of_the_measure_on_the_chain() {
    for name in ["unstable", "open-network"] {
        let case = Case::new(name);
        let check = |measure: &Measure<Rational>| {
            Aggregate::new(measure, case.named(), |job| job).unwrap().balance_property()
        };
        assert_holds(&check(&case.measure(&|state| case.right(state))));
        case.each_wrong(|measure| assert_refuted(&check(measure)));
    }
}

/// Φ satisfies its own recursion for any ranks, so only a proper subset can show that they are no
/// polymatroid's: here a class is faster when another is present.
#[test]
fn ranks_that_are_not_submodular_are_refuted_by_a_proper_subset() {
    let case = Case::new("three-servers");
    let wrong =
        Whittle::new(&case.states, |classes| Rational::count(classes.len()).power(2), unwatched())
            .unwrap();
    let checks = [
        capacity::pareto_efficiency(case.named(), &wrong.ranks, &wrong.balance),
        capacity::capacity_set(case.named(), &wrong.ranks, |x, i| wrong.rate(x, i)),
    ];
    for check in checks {
        assert_refuted(&check);
        assert_eq!(check.witness.unwrap().state, "{one: 1, two: 1}, set {one}");
    }
}

/// Each of these passes all but one of its check's comparisons.
#[test]
fn each_half_of_a_check_refutes_by_itself() {
    let case = Case::new("three-servers");
    let (named, Whittle { ranks, balance, .. }) = (case.named(), &case.whittle());
    let slower =
        Whittle::new(&case.states, |classes| case.model.rank(classes) / q("2"), unwatched())
            .unwrap();
    assert_refuted(&capacity::pareto_efficiency(named, ranks, &slower.balance));
    assert_refuted(&capacity::capacity_set(named, ranks, |x, i| slower.rate(x, i)));

    let mut lumpy = balance.clone();
    lumpy[1] *= q("100");
    assert_refuted(&stability::sufficiency(named, ranks, balance, &lumpy));
    assert_refuted(&stability::sufficiency(named, ranks, balance, &vec![q("0"); balance.len()]));

    // Two laws of the phases with one mean have the same sums, but not the same chain.
    let split = reentry::in_phases(&case.model, &["1/2", "1/6", "1/3"].map(q)).unwrap();
    let (other, right) = (["1/3", "1/2", "1/6"].map(q), case.whittle());
    assert_refuted(
        &reentry::insensitivity(&split, &other, &case.visits, 2, named, |x| {
            right.weight(&case.visits, x)
        })
        .unwrap(),
    );
}

fn queue(total: fn(&[Job]) -> Rational) -> Vec<Check> {
    order_independent::check(&[q("1/2"), q("2/3")], total, Some(4), &meter()).unwrap()
}

#[test]
fn order_independent_queues_are_certified() {
    let servers: fn(&[Job]) -> Rational = |jobs| jobs.len().min(3).into();
    let infinite: fn(&[Job]) -> Rational =
        |jobs| jobs.iter().map(|&class| 2 * class + 1).sum::<u32>().into();
    for checks in [queue(servers), queue(infinite)] {
        assert_eq!(checks.len(), 6);
        checks.iter().for_each(assert_holds);
    }
}

#[test]
fn a_rate_that_depends_on_order_or_falls_is_refuted() {
    let by_head = queue(|jobs| jobs.first().map_or(0, |head| head + 1).into());
    assert_holds(named(&by_head, "monotonicity"));
    ["order-independence", "quasi-reversibility", "global-balance"]
        .iter()
        .for_each(|name| assert_refuted(named(&by_head, name)));
    assert_refuted(named(&queue(|jobs| [0, 2, 1][jobs.len().min(2)].into()), "monotonicity"));
    assert_refuted(named(&queue(|jobs| (jobs.len() + 1).into()), "monotonicity"));
}
