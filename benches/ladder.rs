//! Each recursion on a ladder of sizes, in five arithmetics.

use crate::inputs::{self, cluster_of, system};
use criterion::{BenchmarkId, Criterion, SamplingMode};
use num_rational::BigRational;
use prodform::__internal::chain::occupancy::Occupancies;
use prodform::__internal::chain::queue::Chain;
use prodform::__internal::chain::states::States;
use prodform::__internal::limits::{Meter, Progress};
use prodform::__internal::model::{Polymatroid, Rank, System};
use prodform::__internal::number::{
    Concrete, Field, Natural, Positive, Rational, Real, Tracked, ratio,
};
use prodform::__internal::solve::cluster::closed::{self, Group};
use prodform::__internal::solve::cluster::kernels::ClosedKernels;
use prodform::__internal::solve::cluster::{self, traffic};
use prodform::__internal::solve::engine::Numeric;
use prodform::__internal::solve::network;
use prodform::__internal::solve::network::printed::{Centre, mean_values};
use prodform::__internal::solve::rigid::printed::by_convolution;
use prodform::__internal::solve::rigid::{constant, constant_float};
use prodform::__internal::solve::sharing::kernels::Kernels;
use prodform::__internal::solve::sharing::printed;
use prodform::__internal::theorems;
use std::hint::black_box;
use std::time::Instant;

/// The arithmetics, in the order of the tables' columns.
pub const ARITHMETICS: [&str; 5] =
    ["num-rational", "malachite", "tuned exact", "f64", "tuned float"];

/// The measurements at one size.
#[derive(Default)]
pub struct Rung {
    pub work: &'static str,
    pub size: usize,
    /// The median seconds in each arithmetic that ran.
    pub seconds: [Option<f64>; 5],
    /// One result, from the tuned exact kernel and from the tuned float one.
    pub results: [Option<Real>; 2],
}

/// A way to compute one result, and the largest size at which it is timed.
type Way<'a> = (usize, &'a dyn Fn() -> Real);

fn rung(criterion: &mut Criterion, work: &'static str, size: usize, ways: [Way; 5]) -> Rung {
    let mut rung = Rung { work, size, ..Rung::default() };
    let mut group = criterion.benchmark_group(work);
    group.sampling_mode(SamplingMode::Flat);
    for (column, (_, way)) in ways.into_iter().enumerate().filter(|(_, way)| size <= way.0) {
        let (mut samples, mut result) = (Vec::new(), None);
        group.bench_function(BenchmarkId::new(ARITHMETICS[column], size), |bencher| {
            bencher.iter_custom(|iterations| {
                let start = Instant::now();
                (0..iterations).for_each(|_| result = Some(black_box(way())));
                samples.push(start.elapsed().as_secs_f64() / iterations as f64);
                start.elapsed()
            });
        });
        samples.sort_by(f64::total_cmp);
        rung.seconds[column] = samples.get(samples.len() / 2).copied();
        if let 2 | 4 = column {
            rung.results[column / 4] = result;
        }
    }
    rung
}

fn exact<T: Concrete>(value: &T) -> Real {
    Real::Exact(value.value().into_owned())
}

fn double(value: &f64) -> Real {
    Real::point(*value, 53)
}

fn convert<T: Field>(values: &[Rational]) -> Vec<T> {
    values.iter().map(T::rational).collect()
}

fn tuned(system: &Polymatroid, exact: bool) -> Real {
    Numeric { exact, meter: &Meter::default() }.lattice(system).unwrap().jobs.swap_remove(0)
}

/// Φ of the ring of 5 on all states with at most `jobs` jobs.
fn balance(criterion: &mut Criterion, jobs: usize) -> Rung {
    let ring = cluster_of(&inputs::ring(5));
    let states = Occupancies::open(5, jobs, &Progress::default()).unwrap();
    let ranks: Vec<Rational> = states.supports.iter().map(|classes| ring.rank(classes)).collect();
    let spread: Vec<u32> = (0..jobs as u32).map(|job| job % 3).collect();
    let x = states.find(&spread).unwrap();
    let integers = || {
        // The ranks are 3, 4 and 5, so this clears every denominator.
        let unit = Natural::count(60).power(jobs);
        let ranks: Vec<Natural> = ranks.iter().map(Rational::to_numerator).collect();
        Real::Exact(Rational::from_naturals_ref(
            &printed::balance(&states, &ranks, unit.clone())[x],
            &unit,
        ))
    };
    let tracked: Vec<Tracked> = ranks.iter().map(Tracked::rational).collect();
    rung(
        criterion,
        "Balance function",
        jobs,
        [
            (20, &|| exact(&printed::balance(&states, &convert(&ranks), BigRational::one())[x])),
            (40, &|| exact(&printed::balance(&states, &ranks, Rational::one())[x])),
            (40, &integers),
            (40, &|| double(&printed::balance(&states, &convert(&ranks), 1.0)[x])),
            (40, &|| printed::balance(&states, &tracked, Tracked::one())[x].enclosure()),
        ],
    )
}

fn subsets(criterion: &mut Criterion, n: usize) -> Rung {
    /// The baseline gets its ranks from three word operations.
    fn as_printed<T: Field>(traffic: &[Rational]) -> T {
        let n = traffic.len();
        let rank = |set: usize| {
            let servers = set | set << 1 | set << 3;
            T::count(((servers | servers >> n) & ((1 << n) - 1)).count_ones() as usize)
        };
        printed::subsets(&convert(traffic), rank).jobs.swap_remove(0)
    }
    let ring = cluster_of(&inputs::ring(n));
    let traffic = traffic::visits(&ring, &Meter::default()).unwrap();
    let system = Polymatroid::of_cluster(&ring, &ring.pools[0], &traffic);
    rung(
        criterion,
        "Subset recursion",
        n,
        [
            (11, &|| exact(&as_printed::<BigRational>(&traffic))),
            (14, &|| exact(&as_printed::<Rational>(&traffic))),
            (14, &|| tuned(&system, true)),
            (24, &|| double(&as_printed(&traffic))),
            (24, &|| tuned(&system, false)),
        ],
    )
}

fn parts(criterion: &mut Criterion, n: usize) -> Rung {
    /// The baseline gets its ranks from tables of powers.
    fn as_printed<T: Field>(system: &Polymatroid) -> T {
        let Rank::Random { servers, degrees } = &system.rank else { unreachable!() };
        let [first, second] = [0, 1].map(|k| {
            let q: T = ratio(servers - degrees[k], *servers);
            std::iter::successors(Some(T::one()), |power| Some(power.times(&q)))
                .take(system.counts[k] + 1)
                .collect::<Vec<_>>()
        });
        let all = T::count(*servers);
        let rank = |a: &[usize]| first[a[0]].times(&second[a[1]]).complement() * &all;
        printed::parts(&system.counts, &convert(&system.traffic), rank).0.jobs.swap_remove(0)
    }
    let System::Sharing(model) = system(&inputs::parts(2, n)) else { unreachable!() };
    let system = &model.polymatroid;
    rung(
        criterion,
        "Poly-symmetric recursion",
        n,
        [
            (5, &|| exact(&as_printed::<BigRational>(system))),
            (12, &|| exact(&as_printed::<Rational>(system))),
            (12, &|| tuned(system, true)),
            (1000, &|| double(&as_printed(system))),
            (1000, &|| tuned(system, false)),
        ],
    )
}

fn circulation(criterion: &mut Criterion, jobs: usize) -> Rung {
    fn plain<T: Field>(group: &Group<Rational>) -> T {
        let queues = group.queues.iter().map(|queue| queue.map(T::rational)).collect();
        let group = Group { jobs: group.jobs.clone(), queues };
        closed::solve(&group, &Progress::default(), T::over).unwrap().queues[0].jobs.swap_remove(0)
    }
    let (model, meter) = (cluster_of(&inputs::closed(jobs)), Meter::default());
    let (group, _) =
        cluster::closed_group(&model, &[0], &traffic::visits(&model, &meter).unwrap(), &meter)
            .unwrap();
    let tuned = |exact| {
        Numeric { exact, meter: &Meter::default() }.closed(&group).unwrap().queues[0]
            .jobs
            .swap_remove(0)
    };
    rung(
        criterion,
        "Closed recursion",
        jobs,
        [
            (50, &|| exact(&plain::<BigRational>(&group))),
            (1000, &|| exact(&plain::<Rational>(&group))),
            (1000, &|| tuned(true)),
            (200, &|| double(&plain(&group))),
            (1000, &|| tuned(false)),
        ],
    )
}

fn convolution(criterion: &mut Criterion, jobs: usize) -> Rung {
    fn as_printed<T: Field>(jobs: usize) -> T {
        let centres: Vec<Centre<T>> =
            (0..7).map(|k| if k == 0 { Centre::Delay } else { Centre::Fixed }).collect();
        let demands: Vec<Vec<T>> =
            (0..7).map(|k| inputs::FIVE_CLASSES.map(|times| T::count(times[k])).into()).collect();
        mean_values(&[jobs; 5], &centres, &demands).throughput.swap_remove(0)
    }
    let System::Network(model) = system(&inputs::five_classes(jobs)) else { unreachable!() };
    let tuned = |exact| {
        network::solve(&model, &Numeric { exact, meter: &Meter::default() }).unwrap().members[0]
            .metrics["throughput"]
            .clone()
    };
    rung(
        criterion,
        "Network",
        jobs,
        [
            (2, &|| exact(&as_printed::<BigRational>(jobs))),
            (5, &|| exact(&as_printed::<Rational>(jobs))),
            (9, &|| tuned(true)),
            (15, &|| double(&as_printed(jobs))),
            (15, &|| tuned(false)),
        ],
    )
}

fn constant(criterion: &mut Criterion, servers: usize) -> Rung {
    let System::Rigid(model) = system(&inputs::rigid(servers, servers)) else { unreachable!() };
    let demand = &model.demand;
    rung(
        criterion,
        "Constant C",
        servers,
        [
            (50, &|| exact(&by_convolution(&demand.map(BigRational::rational), servers))),
            (200, &|| exact(&by_convolution(demand, servers))),
            (1000, &|| Real::Exact(constant::exact(demand, servers, &Meter::default()).unwrap())),
            (5000, &|| double(&by_convolution(&demand.map(f64::rational), servers))),
            (5000, &|| {
                constant_float::Table::new(demand, servers, &Meter::default())
                    .unwrap()
                    .constant(servers)
            }),
        ],
    )
}

/// Listing the closed queue's states, and all of `check` on it.
fn checking(criterion: &mut Criterion, jobs: usize) {
    let model = cluster_of(&inputs::closed(jobs));
    let mut group = criterion.benchmark_group("Checking");
    let chain = Chain::of_cluster(&model);
    group.bench_function(BenchmarkId::new("state enumeration", jobs), |b| {
        b.iter(|| States::new(&chain, 0, &Default::default()).unwrap())
    });
    group.bench_function(BenchmarkId::new("every check", jobs), |b| {
        b.iter(|| theorems::cluster::check(&model, None, &Meter::default()).unwrap());
    });
    group.bench_function(BenchmarkId::new("every state", jobs), |b| {
        b.iter(|| theorems::cluster::prove_balance(&model, &Meter::default()));
    });
}

pub fn run(criterion: &mut Criterion) -> Vec<Rung> {
    type Ladder<'a> = (fn(&mut Criterion, usize) -> Rung, &'a [usize]);
    let ladders: [Ladder; 6] = [
        (balance, &[10, 20, 40]),
        (subsets, &[8, 11, 14, 18, 21, 24]),
        (parts, &[5, 12, 100, 300, 1000]),
        (circulation, &[10, 50, 200, 1000]),
        (convolution, &[2, 5, 9, 15]),
        (constant, &[20, 50, 200, 1000, 5000]),
    ];
    [6, 9].into_iter().for_each(|jobs| checking(criterion, jobs));
    let rungs =
        ladders.into_iter().flat_map(|(rung, sizes)| sizes.iter().map(move |&size| (rung, size)));
    rungs.map(|(rung, size)| rung(criterion, size)).collect()
}
