//! What an answer takes for granted. Every verdict, formula and sweep drawn from it says so too.

use indexmap::IndexSet;

/// The values are those of balanced fairness, and may not be those of FCFS.
pub const BALANCED_FAIRNESS: &str = "balanced-fairness";
/// The values are those of balanced fairness and of FCFS alike.
pub const AND_FCFS: &str = "balanced-fairness-and-fcfs";

/// The values are those of a closed pass-and-swap network, from the file's starting order.
pub const PASS_AND_SWAP: &str = "pass-and-swap";

/// One thing that a reader might not expect of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// FCFS has no product form with these sizes.
    UnequalSizes,
    /// The FCFS chain of the permanent jobs splits.
    Reducible,
    /// It is not known whether that chain splits.
    IfIrreducible,
    /// Permanent jobs swap, which keeps some of their starting order for ever.
    StartingOrder,
    /// Beside those, there are permanent jobs that do not swap.
    OthersIfIrreducible,
    /// A random cluster stands for its mean capacity set.
    MeanCapacity,
    /// The `epsilon` bounds of a tree.
    BoundsOfTree,
    /// The `epsilon` bounds of a random cluster.
    BoundsOfDraw,
    /// A rigid cluster is judged as if its service were exponential.
    ExponentialCriterion,
    /// A finite chain has more than one stationary law.
    SeveralClasses,
    /// The values are those of a chain's measure, whatever its start.
    LawOfMeasure,
    /// The values come from drift equations, whose premise was not proved.
    FiniteMoments,
}

impl Assumption {
    /// The notice that goes with the values.
    pub fn note(self) -> &'static str {
        match self {
            Self::UnequalSizes => {
                "These values are for balanced fairness. FCFS may differ, because the job sizes \
                 in some queue are not all exponential with the same mean."
            }
            Self::Reducible => {
                "These values are for balanced fairness. FCFS differs, because its chain is \
                 reducible and its distribution depends on the starting order of the jobs."
            }
            Self::IfIrreducible => {
                "These values are for balanced fairness. FCFS has the same values if its chain is \
                 irreducible, which `check` decides."
            }
            Self::StartingOrder => {
                "These values are for jobs that start in the order of the file. Another starting \
                 order may give other values."
            }
            Self::OthersIfIrreducible => {
                "Permanent jobs that never meet a job that swaps have the values of balanced \
                 fairness."
            }
            Self::MeanCapacity => {
                "These values are for the mean capacity set, which is the average over all \
                 assignments of servers. One random assignment may differ."
            }
            Self::BoundsOfTree => {
                "The `_lower` and `_upper` bounds hold for every tree whose rates and capacities \
                 are within a factor 1 ± epsilon of these (Bonald et al. 2017, Theorem 4)."
            }
            Self::BoundsOfDraw => {
                "The `_lower` and `_upper` bounds assume that every rank of the random assignment \
                 is within a factor 1 ± epsilon of its mean. That becomes likely in a large \
                 cluster whose degrees grow faster than the logarithm of its size (Bonald et al. \
                 2017, Theorems 5 and 6). No probability is guaranteed at this size."
            }
            Self::ExponentialCriterion => {
                "Approximation: the stability, `load`, `max_throughput` and `servers_needed` are \
                 those of exponential service with the same mean. `simulate` estimates the \
                 saturated throughput of the actual distribution."
            }
            Self::SeveralClasses => {
                "The chain has several closed classes of states. Each is weighted by the \
                 probability of reaching it from `start`, so no single run has these averages."
            }
            Self::LawOfMeasure => {
                "Stability and the stationary means come from the sum of the measure over all \
                 states. If the chain has several closed classes of states, the law meant is \
                 the measure's, whatever the start."
            }
            Self::FiniteMoments => {
                "These values assume that the chain has a stationary distribution with finite \
                 moments. That was not proved."
            }
        }
    }

    /// The same, as a clause of a scope.
    fn clause(self) -> &'static str {
        match self {
            Self::UnequalSizes => {
                "FCFS may differ, because the job sizes in some queue are not all exponential \
                 with the same mean"
            }
            Self::Reducible => "FCFS differs, because its chain is reducible",
            Self::IfIrreducible => "FCFS agrees only where its chain is irreducible",
            Self::StartingOrder => "for jobs that start in the order of the file",
            Self::OthersIfIrreducible => {
                "permanent jobs that never meet a job that swaps have the values of balanced \
                 fairness"
            }
            Self::MeanCapacity => "for the mean capacity set, not for one random assignment",
            Self::BoundsOfTree => "the `_lower` and `_upper` bounds need load < 1 − epsilon",
            Self::BoundsOfDraw => {
                "the `_lower` and `_upper` bounds need load < 1 − epsilon, and an assignment \
                 whose ranks are within a factor 1 ± epsilon of their means"
            }
            Self::ExponentialCriterion => {
                "the stability criterion is only an approximation for this service-time \
                 distribution, so only values that are stable under every distribution are \
                 covered"
            }
            Self::SeveralClasses => {
                "each closed class of states is weighted by the probability of reaching it from \
                 `start`"
            }
            Self::LawOfMeasure => {
                "if the chain has several closed classes, the law meant is the measure's"
            }
            Self::FiniteMoments => {
                "the chain is assumed to have a stationary distribution with finite moments"
            }
        }
    }
}

/// Which system an answer is about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Premises {
    /// The service discipline, where there is a choice: [`BALANCED_FAIRNESS`], [`AND_FCFS`] or
    /// [`PASS_AND_SWAP`].
    pub describes: Option<&'static str>,
    /// What else was assumed.
    pub assumptions: IndexSet<Assumption>,
}

impl Premises {
    /// Balanced fairness, and FCFS too unless there is an `obstacle`.
    pub fn of_queues(obstacle: Option<Assumption>) -> Self {
        let describes = Some(if obstacle.is_some() { BALANCED_FAIRNESS } else { AND_FCFS });
        Self { describes, assumptions: obstacle.into_iter().collect() }
    }

    /// Adds what another answer assumed. What is left holds for both.
    pub fn merge(&mut self, other: &Self) {
        if self.describes != Some(BALANCED_FAIRNESS) {
            self.describes = other.describes.or(self.describes);
        }
        self.assumptions.extend(&other.assumptions);
    }

    /// Whether stability and load rest on a criterion that is not exact for the model.
    pub fn is_approximate(&self) -> bool {
        self.assumptions.contains(&Assumption::ExponentialCriterion)
    }

    /// Whether stability and the existence of the moments are assumed, and not known.
    pub fn assumes_moments(&self) -> bool {
        self.assumptions.contains(&Assumption::FiniteMoments)
    }

    /// The discipline in words.
    pub fn discipline(&self) -> Option<&'static str> {
        self.describes.map(|describes| match describes {
            AND_FCFS => "balanced fairness and FCFS",
            PASS_AND_SWAP => "pass-and-swap",
            _ => "balanced fairness",
        })
    }

    /// Everything, as the conditions of a verdict.
    pub fn conditions(&self) -> Vec<String> {
        let discipline = self.discipline().map(|discipline| format!("under {discipline}"));
        let others = self.assumptions.iter().map(|assumption| assumption.clause().to_owned());
        discipline.into_iter().chain(others).collect()
    }
}
