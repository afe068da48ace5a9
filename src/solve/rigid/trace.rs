//! What a job log says about its cluster: the criterion, the offered load and a replay.

use crate::error::{Error, Result};
use crate::limits::{Meter, Progress};
use crate::model::log::{Job, NANOS};
use crate::model::rigid::{Arrivals, Demand, Rigid};
use crate::model::{Law, System};
use crate::number::{Field, Positive, Rational, Real};
use crate::solve::engine::Arithmetic;
use crate::solve::wanted::Wanted;
use crate::solve::{Answer, solve_for};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// A log's verdicts, and the model fitted to it.
#[derive(Clone, Debug)]
pub struct Assessment {
    /// The metrics; `stable` is the criterion's verdict.
    pub answer: Answer,
    /// The three verdicts in words, with the reasons where they disagree.
    pub findings: Vec<String>,
    /// Poisson arrivals and exponential service at the log's rates.
    pub model: Rigid,
    /// The number of jobs of each width.
    pub widths: BTreeMap<usize, usize>,
}

/// The time of the last completion, when all jobs wait at time 0 and start strictly in order.
pub fn replay(jobs: &[Job], servers: usize, progress: &Progress) -> Result<u128> {
    let mut running = BinaryHeap::new();
    let mut free = servers;
    let mut now = 0;
    let mut last = 0;
    for job in jobs {
        progress.stop_if_cancelled()?;
        while free < job.width as usize
            && let Some(Reverse((end, width))) = running.pop()
        {
            now = end;
            free += width as usize;
        }
        free -= job.width as usize;
        let end = now + u128::from(job.run);
        last = last.max(end);
        running.push(Reverse((end, job.width)));
    }
    Ok(last)
}

/// The fewest servers whose replay ends within `span`. More servers never delay a start.
fn replay_servers(
    jobs: &[Job],
    span: u128,
    work: u128,
    widest: usize,
    progress: &Progress,
) -> Result<Option<usize>> {
    if jobs.iter().any(|job| u128::from(job.run) >= span) {
        return Ok(None);
    }
    let mut low = widest.max((work / span) as usize + 1);
    let mut high = low;
    let mut step = low.div_ceil(4);
    while replay(jobs, high, progress)? >= span {
        low = high + 1;
        high += step;
        step *= 2;
    }
    while low < high {
        let middle = low.midpoint(high);
        if replay(jobs, middle, progress)? < span { high = middle } else { low = middle + 1 }
    }
    Ok(Some(low))
}

/// Assesses `jobs`, which are in submit order and all fit on `servers`.
pub fn assess(
    jobs: &[Job],
    servers: usize,
    arithmetic: Arithmetic,
    meter: &Meter,
) -> Result<Assessment> {
    let span = match jobs {
        [first, .., last] if last.submit > first.submit => u128::from(last.submit - first.submit),
        _ => {
            return Err(Error::input(
                "the arrival rate cannot be estimated: the log needs at least two usable jobs \
                 with different submit times",
            ));
        }
    };
    let mut widths = BTreeMap::new();
    for job in jobs {
        *widths.entry(job.width as usize).or_insert(0) += 1;
    }
    let time: u128 = jobs.iter().map(|job| u128::from(job.run)).sum();
    let work: u128 = jobs.iter().map(|job| u128::from(job.run) * u128::from(job.width)).sum();
    let per_job = |nanos: u128| {
        Rational::from(nanos) / Rational::from(jobs.len() as u128 * u128::from(NANOS))
    };
    let rate = Rational::from((jobs.len() as u128 - 1) * u128::from(NANOS)) / Rational::from(span);
    let model = Rigid {
        servers,
        service: Law::exponential(per_job(time)),
        arrivals: Arrivals::poisson(rate.clone()),
        demand: Demand::new(
            widths.iter().map(|(&width, &count)| (width, Rational::from(count))).collect(),
        ),
    };
    // The model's waits and utilisation would be taken for those of the log.
    let wanted = Wanted { waits: false, ..Wanted::usual() };
    let mut answer = solve_for(&System::Rigid(model.clone()), &wanted, arithmetic, meter)?;
    answer.system.shift_remove("utilisation");
    answer.is_from_a_log = true;
    let independent = answer.system["offered_load"].clone();
    meter.progress.begin("replay", 0);
    let (end, needed) = rayon::join(
        || replay(jobs, servers, &meter.progress),
        || replay_servers(jobs, span, work, model.demand.widest(), &meter.progress),
    );
    let end = end?;
    answer.system.extend([
        ("offered_load", Real::Exact(rate * per_job(work) / Rational::from(servers))),
        ("mean_run_time", Real::rational(&model.service.mean)),
        ("servers", Real::count(servers)),
        ("jobs", Real::count(jobs.len())),
        ("replay_load", Real::Exact(Rational::from(end) / Rational::from(span))),
    ]);
    match needed? {
        Some(needed) => answer.system.extend([("replay_servers_needed", Real::count(needed))]),
        None => answer.notes.push(
            "`replay_servers_needed` is left out, because one job runs for longer than the time \
             from the first submission to the last."
                .into(),
        ),
    }
    Ok(Assessment { findings: findings(&answer, &independent), answer, model, widths })
}

/// `independent` is the offered load that the criterion's assumptions imply.
fn findings(answer: &Answer, independent: &Real) -> Vec<String> {
    let offered = &answer.system["offered_load"];
    let [fits, replays] =
        [offered, &answer.system["replay_load"]].map(|load| load.is_below(&Real::one()));
    let mut findings = vec![
        match (answer.stable, replays) {
            (true, true) => "The criterion and the replay agree: the cluster keeps up under FCFS.",
            (false, false) => {
                "The criterion and the replay agree: the cluster cannot keep up under FCFS."
            }
            (true, false) => {
                "The criterion and the replay disagree: the criterion says stable, but the \
            replay falls behind."
            }
            (false, true) => {
                "The criterion and the replay disagree: the criterion says unstable, but the \
            replay keeps up."
            }
        }
        .to_owned(),
    ];
    if answer.stable != replays || (answer.stable && !fits) {
        findings.push(format!(
            "The criterion assumes that run times are exponential, and independent of the jobs' \
             widths and order. The total work in this log is {:.4} times what independent widths \
             and run times would give. The replay uses the jobs as they are, so it is the better \
             guide to this log.",
            offered.over(independent)
        ));
    }
    if !fits {
        findings.push(
            "The offered load is 1 or more: no scheduler can keep up on these servers.".into(),
        );
    } else if !answer.stable || !replays {
        findings.push(
            "The offered load disagrees: it is below 1, so the work itself fits. FCFS leaves servers idle \
             while a wide job waits, and backfilling could use them."
                .into(),
        );
    }
    findings
}
