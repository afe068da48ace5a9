//! Algorithm 1 of Bonald and Comte, *Networks of multi-server queues with parallel processing*.

use crate::error::{Error, Result};

/// A job that is in a [`Scheduler`]. No other job of that scheduler ever gets the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JobId {
    slot: usize,
    serial: u64,
}

impl JobId {
    /// A number below the most jobs ever present at once, for indexing a table. It is reused.
    pub(crate) fn slot(self) -> usize {
        self.slot
    }
}

/// A server's new job, or `None` if it falls idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The server.
    pub server: usize,
    /// What it serves from now on. Its timer should run exactly while this is `Some`.
    pub job: Option<JobId>,
}

/// A job's place in one server's queue: its slot, and which of its servers this is.
type Place = (usize, usize);

#[derive(Clone, Debug)]
struct Link {
    server: usize,
    before: Option<Place>,
    after: Option<Place>,
}

#[derive(Clone, Debug, Default)]
struct Slot {
    /// Zero while the slot is free.
    serial: u64,
    links: Vec<Link>,
}

/// Assigns servers to jobs so that the cluster is shared by balanced fairness.
///
/// Jobs wait in one virtual queue, and each server works on the oldest job that it can serve. The
/// caller runs an exponential timer on each busy server, with mean θ over the server's capacity.
/// When one expires, that server's job goes to the back of the queue. The scheduler has no clock
/// and no random source, and an event costs time in proportion to its job's number of servers.
///
/// ```
/// let mut scheduler = prodform::Scheduler::new(2);
/// let first = scheduler.arrive(&[0])?;
/// let second = scheduler.arrive(&[0, 1])?;
/// assert_eq!([scheduler.serving(0), scheduler.serving(1)], [Some(first), Some(second)]);
/// scheduler.timer(0)?;
/// assert_eq!(scheduler.changes()[0].job, Some(second));
/// # Ok::<(), prodform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scheduler {
    /// The first and the last job that each server can serve.
    queues: Vec<[Option<Place>; 2]>,
    slots: Vec<Slot>,
    free: Vec<usize>,
    serial: u64,
    changes: Vec<Assignment>,
    /// For each server, the last arrival attempt that listed it.
    listed: Vec<u64>,
}

impl Scheduler {
    /// A scheduler with no jobs, for servers numbered from 0.
    pub fn new(servers: usize) -> Self {
        let queues = vec![[None; 2]; servers];
        let listed = vec![0; servers];
        Self { queues, slots: Vec::new(), free: Vec::new(), serial: 0, changes: Vec::new(), listed }
    }

    /// The job that a server works on, if it exists and is busy.
    pub fn serving(&self, server: usize) -> Option<JobId> {
        let (slot, _) = self.queues.get(server)?[0]?;
        Some(JobId { slot, serial: self.slots[slot].serial })
    }

    /// The servers whose job the last event changed or restarted.
    pub fn changes(&self) -> &[Assignment] {
        &self.changes
    }

    /// A job arrives that these servers can serve. There must be at least one, and no repeats.
    ///
    /// # Errors
    ///
    /// `Input` if there is no server, or one is unknown or repeated.
    pub fn arrive(&mut self, servers: &[usize]) -> Result<JobId> {
        self.serial += 1;
        let serial = self.serial;
        let mut fresh = |&server: &usize| {
            self.listed
                .get_mut(server)
                .is_some_and(|last| std::mem::replace(last, serial) != serial)
        };
        if servers.is_empty() || !servers.iter().all(&mut fresh) {
            return Err(Error::input(format!(
                "a job needs distinct servers below {}, not {servers:?}",
                self.queues.len()
            )));
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() - 1
        });
        self.slots[slot].serial = serial;
        self.slots[slot].links.clear();
        self.slots[slot].links.extend(servers.iter().map(|&server| Link {
            server,
            before: None,
            after: None,
        }));
        self.update(slot, false, true);
        Ok(JobId { slot, serial })
    }

    /// A job finishes, or is withdrawn while it waits.
    ///
    /// # Errors
    ///
    /// `Input` if the job is not present.
    pub fn depart(&mut self, job: JobId) -> Result<()> {
        if self.slots.get(job.slot).is_none_or(|slot| slot.serial != job.serial) {
            return Err(Error::input("this job is not in the scheduler"));
        }
        self.update(job.slot, true, false);
        self.slots[job.slot].serial = 0;
        self.free.push(job.slot);
        Ok(())
    }

    /// A busy server's timer expires. Its job, which is returned, releases all of its servers and
    /// goes to the back of the queue.
    ///
    /// # Errors
    ///
    /// `Input` if the server is idle or unknown.
    pub fn timer(&mut self, server: usize) -> Result<JobId> {
        let job = self
            .serving(server)
            .ok_or_else(|| Error::input(format!("server {server} is not busy")))?;
        self.update(job.slot, true, true);
        Ok(job)
    }

    /// Takes a job out of its servers' queues, puts it at their backs, or both.
    fn update(&mut self, slot: usize, remove: bool, append: bool) {
        self.changes.clear();
        for index in 0..self.slots[slot].links.len() {
            let Link { server, before, after } = self.slots[slot].links[index];
            let mut changed = remove && before.is_none();
            if remove {
                self.connect(server, before, after);
            }
            if append {
                let last = self.queues[server][1];
                self.connect(server, last, Some((slot, index)));
                self.connect(server, Some((slot, index)), None);
                changed |= last.is_none();
            }
            if changed {
                self.changes.push(Assignment { server, job: self.serving(server) });
            }
        }
    }

    /// Makes two places neighbours in a server's queue. `None` is the queue's own end.
    fn connect(&mut self, server: usize, before: Option<Place>, after: Option<Place>) {
        match before {
            Some((slot, index)) => self.slots[slot].links[index].after = after,
            None => self.queues[server][0] = after,
        }
        match after {
            Some((slot, index)) => self.slots[slot].links[index].before = before,
            None => self.queues[server][1] = before,
        }
    }
}
