//! The limits that several methods share, and the meter that holds a computation to them.
//!
//! Work is estimated from the model in nanoseconds of a nominal core. No clock is ever read, so
//! the same request gets the same answer on every machine.

use crate::error::{Error, Result};
use crate::naming::{Control, Naming, Text};
use crate::words::amount;
use std::fmt::Display;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

/// Bytes in a model file.
pub const MODEL_BYTES: usize = 64 << 20;
/// Decimal digits in a number, as written or as an expression computes it.
pub const NUMBER_DIGITS: usize = 1_000_000;
/// Levels of nesting in an expression or a JSON file.
pub const NESTING: usize = 64;
/// Magnitude of an exponent, as in `1e-30` or `x^3`.
pub const EXPONENT: u64 = 10_000;
/// Any count: `jobs`, `count`, `servers`, `degree` or a job's width.
pub const COUNT: usize = 10_000_000;
/// Phases of one law, or joint phases of the clocks of one node.
pub const PHASES: usize = 100_000;
/// Classes in a rank table.
pub const TABLE_CLASSES: usize = 20;
/// Jobs in one enumerated state.
pub const STATE_JOBS: usize = 1_000;
/// States of the saturated chain of a `rigid` model.
pub const SATURATED_STATES: usize = 100_000;
/// States of a `chain` that is solved, or that one run of a simulation visits.
pub const CHAIN_STATES: usize = 1_000_000;
/// States of a `chain` that is solved in symbols.
pub const SYMBOLIC_STATES: usize = 10_000;
/// Cells of an infinite `chain` that is solved from its drift.
pub const CHAIN_CELLS: usize = 100_000;
/// Cells of one that is solved in symbols.
pub const SYMBOLIC_CELLS: usize = 2_000;
/// Phases of a quasi-birth-death process.
pub const QBD_PHASES: usize = 3_000;
/// Cells into which a proof splits the states of a `chain`.
pub const CELLS: usize = 50_000;
/// Coordinates, parameters and opaque values in one cell of such a proof.
pub const SYMBOLS: usize = 128;
/// Regions into which the proof of a claim splits the parameters.
pub const REGIONS: usize = 300;
/// Cases into which the summation of a measure splits the parameters, with those that it starts again.
pub const SUMMED_CASES: usize = 2_000;
/// Free parameters in a symbolic computation.
pub const VARIABLES: usize = 24;
/// Products of terms in one symbolic computation.
pub const SYMBOLIC_WORK: u64 = 60_000_000;
/// Bytes in one record of a job log.
pub const LOG_RECORD_BYTES: usize = 1 << 20;
/// Jobs in a log.
pub const LOG_JOBS: usize = 100_000_000;
/// Points in a sweep.
pub const SWEEP_POINTS: usize = 10_000;
/// Jobs present at once in a simulation.
pub const SIMULATED_JOBS: usize = 1_000_000;
/// Replications of a simulation.
pub const SIMULATED_RUNS: usize = 10_000;

/// Bytes in a mebibyte.
const MIB: f64 = (1 << 20) as f64;

/// The limits that a caller may raise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Estimated bytes of memory. The default is 4 GiB.
    pub memory: u64,
    /// Estimated seconds of work on one core. The default is 600.
    pub seconds: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 4 << 30, seconds: 600.0 }
    }
}

/// What a computation is expected to take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Nominal nanoseconds.
    pub nanos: f64,
    /// Peak bytes.
    pub bytes: f64,
}

impl Cost {
    /// Work that needs no memory to speak of.
    pub fn time(nanos: f64) -> Self {
        Self { nanos, bytes: 0.0 }
    }

    /// A cost in whole numbers, for a proof, which has no floats.
    pub fn counted(nanos: usize, bytes: usize) -> Self {
        Self { nanos: nanos as f64, bytes: bytes as f64 }
    }
}

/// How far a computation has come. Clones share one state, so another thread may watch it, or
/// [cancel](Self::cancel) it.
///
/// ```
/// let options = prodform::Options::default();
/// let watcher = options.progress.clone();
/// prodform::Example::named("grid")?.model()?.solve(&options)?;
/// assert_eq!((watcher.stage(), watcher.fraction()), ("recursion", Some(1.0)));
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Stage>);

#[derive(Debug, Default)]
struct Stage {
    name: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Stops every call that reports here, within about a second. Each fails with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), and gives no partial result. So does
    /// every later call, until its options get a new `Progress`.
    ///
    /// ```
    /// use prodform::{ErrorKind, Example, Options};
    ///
    /// let options = Options::default();
    /// let model = Example::named("grid")?.model()?;
    /// let progress = options.progress.clone();
    /// std::thread::spawn(move || progress.cancel()).join().unwrap();
    /// assert_eq!(model.solve(&options).unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), prodform::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`Self::cancel`] has been called, on it or on a clone.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    /// Fails if the work is cancelled. A loop whose cost was booked in advance calls this, or
    /// [`Self::advance`], at each step.
    #[inline]
    pub(crate) fn stop_if_cancelled(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    /// Starts a stage of `total` steps.
    pub(crate) fn begin(&self, stage: &'static str, total: usize) {
        *self.0.name.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        self.0.total.store(total as u64, Relaxed);
        self.0.done.store(0, Relaxed);
    }

    /// Records finished steps, and fails if the work is cancelled.
    pub(crate) fn advance(&self, steps: usize) -> Result<()> {
        self.0.done.fetch_add(steps as u64, Relaxed);
        self.stop_if_cancelled()
    }

    /// What is being done, in a few words for people.
    pub fn stage(&self) -> &'static str {
        *self.0.name.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The share of that stage that is done, where its length is known.
    pub fn fraction(&self) -> Option<f64> {
        let done = self.0.done.load(Relaxed);
        let total = self.0.total.load(Relaxed);
        (total > 0).then(|| done.min(total) as f64 / total as f64)
    }
}

/// A tighter limit on the work, for an attempt that has a fallback.
#[derive(Debug)]
struct Allowance {
    seconds: f64,
    /// Whether it grows with the limit on the whole.
    is_share: bool,
    /// The nominal nanoseconds that were booked on it.
    spent: AtomicU64,
    /// Whether some work did not fit, in it or in the limits around it.
    has_refused: AtomicBool,
}

impl Allowance {
    fn fits(&self, cost: Cost) -> bool {
        self.spent.load(Relaxed) as f64 + cost.nanos <= self.seconds * 1e9
    }
}

/// Adds up the work of one request, and refuses a step before it would pass the limits.
///
/// A meter made from another draws on the same total and on the same allowances, so no number of
/// attempts, points or parts can outlast a limit.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    limits: Limits,
    /// The allowances that this work counts towards, the innermost last.
    allowances: Vec<Arc<Allowance>>,
    /// What this meter and all those related to it have booked.
    total: Arc<AtomicU64>,
    /// Where the kernels report how far they are.
    pub progress: Progress,
    /// The names for settings in a refusal, which may become part of a result.
    pub naming: Naming,
}

impl Meter {
    /// A meter with nothing spent.
    pub fn new(limits: Limits, progress: Progress) -> Self {
        Self { limits, progress, ..Self::default() }
    }

    /// A meter on the same request that is held to its limits alone.
    pub fn unrestricted(&self) -> Self {
        Self { allowances: Vec::new(), ..self.clone() }
    }

    fn with_allowance(&self, seconds: f64, is_share: bool) -> Self {
        let allowance = Allowance {
            seconds,
            is_share,
            spent: AtomicU64::new(0),
            has_refused: AtomicBool::new(false),
        };
        let mut meter = self.clone();
        meter.allowances.push(Arc::new(allowance));
        meter
    }

    /// A meter on the same request that allows at most `seconds` of work.
    pub fn within(&self, seconds: f64) -> Self {
        self.with_allowance(seconds, false)
    }

    /// The same with `seconds` under the default limit, and more in proportion under a higher one.
    pub fn share(&self, seconds: u32) -> Self {
        let scale = (self.limits.seconds / Limits::default().seconds).max(1.0);
        self.with_allowance(f64::from(seconds) * scale, true)
    }

    /// A meter for about a second's work, which leaves at least as much again for what follows.
    pub fn briefly(&self) -> Self {
        self.within((self.seconds_left() / 2.0).min(1.0))
    }

    /// The nominal nanoseconds booked so far, here and on every related meter.
    pub fn total(&self) -> f64 {
        self.total.load(Relaxed) as f64
    }

    /// The nominal seconds that the request has left.
    pub fn seconds_left(&self) -> f64 {
        self.limits.seconds - self.total() / 1e9
    }

    /// Whether its own allowance, or a limit around that, has refused some work.
    pub fn has_refused(&self) -> bool {
        self.allowances.last().is_some_and(|own| own.has_refused.load(Relaxed))
    }

    fn fits_the_limits(&self, cost: Cost) -> bool {
        cost.bytes <= self.limits.memory as f64 && cost.nanos <= self.seconds_left() * 1e9
    }

    /// Whether [`Self::charge`] would accept `cost`.
    pub fn allows(&self, cost: Cost) -> bool {
        !self.progress.is_cancelled()
            && self.fits_the_limits(cost)
            && self.allowances.iter().all(|allowance| allowance.fits(cost))
    }

    /// Refuses `cost` as [`Self::charge`] would, but books nothing.
    pub fn foresee(&self, what: impl Display, cost: Cost) -> Result<()> {
        if self.allows(cost) {
            return Ok(());
        }
        self.progress.stop_if_cancelled()?;
        let mut is_refused = !self.fits_the_limits(cost);
        for allowance in &self.allowances {
            is_refused |= !allowance.fits(cost);
            allowance.has_refused.fetch_or(is_refused, Relaxed);
        }
        Err(self.refusal(what, cost))
    }

    /// Books `cost` for the work that `what` describes, or refuses it.
    pub fn charge(&self, what: impl Display, cost: Cost) -> Result<()> {
        self.foresee(what, cost)?;
        self.count_as_own(cost.nanos);
        self.total.fetch_add(cost.nanos as u64, Relaxed);
        Ok(())
    }

    /// Runs `work` held to the limits alone, and afterwards counts it towards this meter's allowances.
    pub fn beyond_allowances<R>(&self, work: impl FnOnce(&Self) -> R) -> R {
        let before = self.total();
        let result = work(&self.unrestricted());
        self.count_as_own(self.total() - before);
        result
    }

    fn count_as_own(&self, nanos: f64) {
        for allowance in &self.allowances {
            allowance.spent.fetch_add(nanos as u64, Relaxed);
        }
    }

    fn refusal(&self, what: impl Display, cost: Cost) -> Error {
        let seconds = self.limits.seconds;
        let past_the_limit = |need: f64, unit: &str, resource: &str, limit: f64| {
            let need = format!("{} {unit} of {resource}", amount(need.ceil()));
            format!("{what} needs an estimated {need} or more; the limit is {limit} {unit}")
        };
        let (cause, control) = if cost.bytes > self.limits.memory as f64 {
            let limit = self.limits.memory as f64 / MIB;
            (past_the_limit(cost.bytes / MIB, "MiB", "memory", limit), Control::MemoryLimit)
        } else if self.fits_the_limits(cost)
            && let Some(allowance) = self.allowances.iter().find(|allowance| !allowance.fits(cost))
        {
            if !allowance.is_share {
                // No setting changes such an allowance.
                let own = allowance.seconds;
                return Error::limit(format!(
                    "{what} needs more than the {own} s set aside for it"
                ));
            }
            (
                format!("{what} needs more than its share of the limit of {seconds} s"),
                Control::TimeLimit,
            )
        } else {
            let need = (self.total() + cost.nanos) / 1e9;
            (past_the_limit(need, "s", "work", seconds), Control::TimeLimit)
        };
        Error::limit(Text::from(cause) + " (" + control + " raises it)").named(self.naming)
    }
}
