//! The jobs of a log.

/// Nanoseconds in a second: the times of a log are whole numbers of them.
pub const NANOS: u64 = 1_000_000_000;

/// All that is kept of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// When it was submitted.
    pub submit: u64,
    /// How long it ran.
    pub run: u64,
    /// How many processors it held.
    pub width: u32,
}
