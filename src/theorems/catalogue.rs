//! The built-in catalogue: each published statement, run on bundled models.

use super::verdict::{Check, Statement, Verdict};
use super::{errata, examples, order_independent, prove};
use crate::chain::queue::Job;
use crate::error::{Error, Result};
use crate::input::bundled;
use crate::limits::Meter;
use crate::model::{Law, System};
use crate::number::{Positive, Rational, ratio};
use crate::solve::assumption::BALANCED_FAIRNESS;
use Verdict::{Holds, NotApplicable, Refuted};
use indexmap::IndexMap;
use itertools::Itertools;

/// A published statement, with the verdict that it should get.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Where it was published.
    pub source: &'static str,
    /// The right verdict.
    pub expected: Verdict,
    /// What running it gave.
    pub check: Check,
}

/// A row of the catalogue: its name, its statement, its verdict, and the runs that decide it. A run
/// is `model:check,check`, where the model is a bundled one or a name that [`run`] knows.
type Row = (&'static str, &'static str, Verdict, &'static str);

const BALANCE: &str =
    "partial-balance-arrivals,partial-balance-departures,quasi-reversibility,global-balance";

#[rustfmt::skip]
const SOURCES: [(&str, &[Row]); 5] = [
    ("Bonald and Comte, Networks of multi-server queues with parallel processing", &[
        ("networks-theorem-1", "Theorem 1: the product form of one queue", Holds, "three-servers:* open-network:*"),
        ("networks-theorem-2", "Theorem 2: the aggregate state has the Whittle form", Holds, "three-servers:whittle-form,balance-property"),
        ("networks-proposition-1", "Proposition 1: the Whittle rates are conditional mean service rates", Holds, "three-servers:mean-service-rates"),
        ("networks-proposition-2", "Proposition 2 and (17): the rates are feasible and Pareto-efficient", Holds, "unstable:capacity-set,pareto-efficiency"),
        ("networks-stability", "Condition (7): the inequalities behind necessity and sufficiency", Holds, "mixed-queue:stability-necessity,stability-sufficiency"),
        ("networks-theorem-3", "Theorem 3: the product form of an open network", Holds, "open-network:network-balance,interleavings"),
        ("networks-proposition-3", "Proposition 3: the product form of a closed queue", Holds, "closed-queue:global-balance,direct-solution,closed-recursion"),
        ("networks-theorem-4", "Theorem 4: the product form of a closed network", Holds, "closed-network:network-balance,interleavings,direct-solution"),
        ("networks-proposition-4", "Proposition 4: the product form of a mixed queue", Holds, "mixed-queue:*"),
        ("networks-interruptions", "Section 7: interruptions leave the law unchanged", Holds, "three-servers:interruptions,re-entry"),
        ("networks-insensitivity", "Section 7: sizes made of phases give the same aggregate law", Holds, "three-servers:insensitivity"),
        ("networks-random-assignment", "Section 8: the recursion for random assignment", Holds, "redundancy:redundancy-closed-form,server-recursion"),
        ("networks-equation-15", "Equation (15) as printed", Refuted, "mean-rates:published-15"),
        ("networks-equation-16", "Equation (16) as printed", Refuted, "mean-rates:published-16"),
        ("networks-equations-corrected", "Equations (15) and (16) as corrected", Holds, "mean-rates:corrected-15,corrected-16"),
        ("networks-irreducibility", "Section 5: irreducible routing makes the closed chain irreducible", Refuted, "split-chain:uniqueness"),
        ("networks-deviation", "Section 8: the sizes have a standard deviation of about 2.5", Refuted, "sizes:deviation"),
    ]),
    ("Bonald and Comte, Balanced fair resource sharing in computer clusters", &[
        ("order-independent", "Order-independent queues are quasi-reversible, with a product form", Holds, "m-m-2:* infinite-server:*"),
    ]),
    ("Bonald, Comte, Shah and de Veciana, Poly-symmetry in processor-sharing systems", &[
        ("poly-symmetry-theorem-1", "Theorem 1: a tree's capacity set is a polymatroid, with the rank stated", Holds, "nested-tree:rank-axioms,tree-rank"),
        ("poly-symmetry-lemma-1", "Lemma 1, and the construction of h for trees", Holds, "nested-tree:tree-construction backhaul:tree-construction"),
        ("poly-symmetry-efficiency", "Equation (3): balanced fairness is Pareto-efficient", Holds, "rank-table:pareto-efficiency"),
        ("poly-symmetry-theorem-2", "Theorem 2: the subset recursion", Holds, "rank-table:subset-recursion,backward-pass"),
        ("poly-symmetry-definitions", "Definitions 4 and 5 are equivalent", Holds, "rank-table:poly-symmetry backhaul:poly-symmetry"),
        ("poly-symmetry-theorem-3", "Theorem 3: the poly-symmetric recursion", Holds, "backhaul:poly-symmetric-recursion grid:poly-symmetric-recursion"),
        ("poly-symmetry-grid", "Section 3.4: the rank of a grid", Holds, "grid:grid-rank"),
        ("poly-symmetry-examples", "Examples 1 to 6", Holds, "figures:examples"),
        ("poly-symmetry-theorem-4", "Theorem 4: the sandwich bounds", Holds, "backhaul:sandwich"),
        ("poly-symmetry-lemma-2", "Lemma 2: the mean rank under random assignment", Holds, "random-small:mean-rank"),
        ("poly-symmetry-tail-bounds", "Bounds (11) and (12)", Holds, "random-small:chernoff-bound,divergence-tail"),
        ("poly-symmetry-lemma-4", "Lemma 4: a lower bound on the divergence", Holds, "random-small:divergence-bound"),
        ("poly-symmetry-lemma-3", "Lemma 3: a lower bound on the share of servers covered", NotApplicable, ""),
        ("poly-symmetry-theorem-5", "Theorem 5 and Corollary 1: every rank is close to its mean", NotApplicable, ""),
        ("poly-symmetry-theorem-6", "Theorem 6: the bounds hold with high probability", NotApplicable, ""),
        ("poly-symmetry-throughput", "Sections 3.3 and 4.2: the user throughput as printed", Refuted, "backhaul:binomial-throughput"),
    ]),
    ("Master and Bambos, Infinite server queueing networks with deadline based routing", &[
        ("deadline-theorem-1", "Theorem 1 and Lemma 1: exponential clocks give a Jackson network", Holds, "login-exponential:jackson,poisson-product,node-means"),
        ("deadline-theorem-2", "Theorem 2: with one clock a node, only the means matter", Holds, "tandem:poisson-product,node-means"),
        ("deadline-theorem-3", "Theorem 3: the product of Poisson laws", Holds, "login-phases:poisson-product,node-means"),
        ("deadline-construction", "The construction keeps times, arrivals, routing and flows", Holds, "login:service-moments,external-arrivals,routing,supernode-flows"),
        ("deadline-erlang-limit", "Erlang deadlines approach the deterministic one", Holds, "login:erlang-limit"),
        ("deadline-table-1", "Table I", Holds, "section-4:table-1"),
        ("deadline-naive-full", "The naive method that assumes full insensitivity", Refuted, "section-4:naive-full"),
        ("deadline-naive-service", "The naive method that assumes insensitive service times", Refuted, "section-4:naive-service"),
        ("deadline-routing", "Proof of Theorem 3: the routing between supernodes as printed", Refuted, "section-4:routing"),
    ]),
    ("Rumyantsev and Morozov, Stability criterion of a MAP/PH-multiserver model with simultaneous service", &[
        ("rigid-criterion", "Criterion (1)", Holds, "rigid-map:phase-process,drift-condition rigid-erlang:phase-process,drift-condition"),
        ("rigid-convolution", "Representation (3)", Holds, "rigid-map:three-forms"),
        ("rigid-special-cases", "The cases c = 2 and M/M/c", Holds, "rigid-map:special-cases"),
        ("rigid-necessary-condition", "The necessary condition (2), and C falling with c", Holds, "rigid-map:necessary-condition,monotonicity"),
        ("rigid-conjecture-erlang", "The conjecture for phase-type service, with Erlang-2", Refuted, "erlang-2:phase-type-conjecture"),
        ("rigid-conjecture-hyperexponential", "The conjecture for phase-type service, with a hyperexponential law", Refuted, "hyperexponential:phase-type-conjecture"),
    ]),
];

/// The bound on jobs in the catalogue's runs.
const JOBS: usize = 4;

/// All the checks on one model.
fn run(model: &str, meter: &Meter) -> Result<Vec<Check>> {
    let queue = |total: fn(&[Job]) -> Rational| {
        order_independent::check(&[ratio(1, 2), ratio(1, 3)], total, Some(JOBS), meter)
    };
    let conjecture = |law: Law, name| {
        law.phases().map(|phases| errata::conjecture(phases, name, meter)).into_iter().collect()
    };
    match model {
        "m-m-2" => queue(|jobs| jobs.len().min(2).into()),
        "infinite-server" => queue(|jobs| jobs.iter().map(|class| 1 + class).sum::<u32>().into()),
        "sizes" => Ok(vec![errata::deviation(25, meter)?]),
        "figures" => Ok(vec![examples::check(|system, a| system.rank_of(a))?]),
        "erlang-2" => conjecture(Law::erlang(2, Rational::one()), "Erlang-2"),
        "hyperexponential" => {
            conjecture(errata::hyperexponential(), "means 5 and 1/5 with probabilities 1/6 and 5/6")
        }
        "mean-rates" => prove::prove(&bundled::source(model)?, meter),
        _ => match bundled::source(if model == "section-4" { "login" } else { model })?.system()? {
            System::Deadline(network) if model == "section-4" => {
                Ok(errata::deadline_paper(&network, meter)?.to_vec())
            }
            system => {
                let mut checks = super::check(
                    &system,
                    Some(if model == "redundancy" { 1 } else { JOBS }),
                    meter,
                )?;
                if let System::Sharing(sharing) = &system
                    && model == "backhaul"
                {
                    checks.push(errata::binomial_throughput(sharing));
                }
                Ok(checks)
            }
        },
    }
}

/// Runs the statements with these names, or all of them.
pub fn catalogue(names: &[String], meter: &Meter) -> Result<Vec<Entry>> {
    let rows =
        || SOURCES.iter().flat_map(|(source, rows)| rows.iter().map(move |row| (*source, row)));
    if let Some(name) = names.iter().find(|name| rows().all(|(_, row)| row.0 != *name)) {
        return Err(Error::unknown("statement", name, rows().map(|(_, row)| row.0)));
    }
    let mut results = IndexMap::<&str, Vec<Check>>::new();
    let mut entries = Vec::new();
    for (source, &(name, statement, expected, runs)) in
        rows().filter(|(_, row)| names.is_empty() || names.iter().any(|n| n == row.0))
    {
        let mut check =
            Statement(name, statement).skipped("asymptotic: no finite computation decides it");
        let (mut verdicts, mut scopes) = (Vec::new(), Vec::new());
        for (model, wanted) in runs.split_whitespace().filter_map(|run| run.split_once(':')) {
            if !results.contains_key(model) {
                results.insert(model, run(model, meter)?);
            }
            for wanted in if wanted == "*" { BALANCE } else { wanted }.split(',') {
                let found = results[model].iter().find(|check| check.name == wanted);
                verdicts.push(found.map_or(Verdict::Undecided, |found| found.verdict));
                if let Some(found) = found {
                    check.cases += found.cases;
                    if check.describes != Some(BALANCED_FAIRNESS) {
                        check.describes = found.describes;
                    }
                    check.witness = check.witness.or_else(|| found.witness.clone());
                    scopes.push(format!("{model}: {}", found.scope));
                }
            }
        }
        if let Some(&first) = verdicts.first() {
            check.verdict =
                verdicts.iter().copied().find(|&verdict| verdict != Holds).unwrap_or(first);
            check.scope = scopes.iter().unique().join("; ");
        }
        entries.push(Entry { source, expected, check });
    }
    Ok(entries)
}
