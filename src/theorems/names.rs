//! The name of every check. Scripts rely on these, so none is ever changed.

use crate::verdict::{Statement, States};

macro_rules! names {
    ($($variant:ident = $text:literal,)*) => {
        /// A check that the catalogue can refer to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Name {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl Name {
            /// The name in the output.
            pub const fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

names! {
    BackwardPass = "backward-pass",
    BalanceProperty = "balance-property",
    BinomialThroughput = "binomial-throughput",
    CapacitySet = "capacity-set",
    ChernoffBound = "chernoff-bound",
    ClosedForm = "closed-form",
    ClosedRecursion = "closed-recursion",
    Comparison = "comparison",
    Concentration = "concentration",
    ConnectedSets = "connected-sets",
    Corrected15 = "corrected-15",
    Corrected16 = "corrected-16",
    DelayLaw = "delay-law",
    DetailedBalance = "detailed-balance",
    Deviation = "deviation",
    DirectSolution = "direct-solution",
    DivergenceBound = "divergence-bound",
    DivergenceTail = "divergence-tail",
    DriftCondition = "drift-condition",
    ErlangLimit = "erlang-limit",
    EveryState = "every-state",
    Examples = "examples",
    ExternalArrivals = "external-arrivals",
    FcfsSizes = "fcfs-sizes",
    Gain = "gain",
    GlobalBalance = "global-balance",
    GridRank = "grid-rank",
    Insensitivity = "insensitivity",
    Interleavings = "interleavings",
    Interruptions = "interruptions",
    Jackson = "jackson",
    MeanRank = "mean-rank",
    MeanServiceRates = "mean-service-rates",
    MeanValueAnalysis = "mean-value-analysis",
    Means = "means",
    Monotonicity = "monotonicity",
    NaiveFull = "naive-full",
    NaiveService = "naive-service",
    NecessaryCondition = "necessary-condition",
    NetworkBalance = "network-balance",
    NodeMeans = "node-means",
    OrderIndependence = "order-independence",
    ParetoEfficiency = "pareto-efficiency",
    PartialBalance = "partial-balance",
    PartialBalanceArrivals = "partial-balance-arrivals",
    PartialBalanceDepartures = "partial-balance-departures",
    PhaseProcess = "phase-process",
    PhaseTypeConjecture = "phase-type-conjecture",
    PlainDelay = "plain-delay",
    PoissonProduct = "poisson-product",
    PolySymmetricRecursion = "poly-symmetric-recursion",
    PolySymmetry = "poly-symmetry",
    Published15 = "published-15",
    Published16 = "published-16",
    QuasiReversibility = "quasi-reversibility",
    RankAxioms = "rank-axioms",
    ReEntry = "re-entry",
    RedundancyClosedForm = "redundancy-closed-form",
    RedundantDelay = "redundant-delay",
    Routing = "routing",
    Sandwich = "sandwich",
    SaturatedChain = "saturated-chain",
    ServerRecursion = "server-recursion",
    ServiceMoments = "service-moments",
    SpecialCases = "special-cases",
    StabilityNecessity = "stability-necessity",
    StabilitySufficiency = "stability-sufficiency",
    SubsetRecursion = "subset-recursion",
    SupernodeFlows = "supernode-flows",
    Table1 = "table-1",
    ThreeForms = "three-forms",
    TreeConstruction = "tree-construction",
    TreeRank = "tree-rank",
    Uniqueness = "uniqueness",
    WaitingTime = "waiting-time",
    WhittleForm = "whittle-form",
}

impl Name {
    /// The check of this name, with what it tests in words.
    pub const fn stating(self, text: &str) -> Statement<'_> {
        Statement { name: self.text(), text, states: self.states() }
    }

    /// The states on which the check is made, if it is about states.
    const fn states(self) -> Option<States> {
        match self {
            Self::EveryState | Self::WaitingTime => Some(States::All),
            Self::BalanceProperty
            | Self::CapacitySet
            | Self::ClosedRecursion
            | Self::DetailedBalance
            | Self::DirectSolution
            | Self::DriftCondition
            | Self::GlobalBalance
            | Self::Insensitivity
            | Self::Interleavings
            | Self::Interruptions
            | Self::MeanServiceRates
            | Self::Means
            | Self::NetworkBalance
            | Self::OrderIndependence
            | Self::ParetoEfficiency
            | Self::PartialBalance
            | Self::PartialBalanceArrivals
            | Self::PartialBalanceDepartures
            | Self::PhaseProcess
            | Self::PoissonProduct
            | Self::QuasiReversibility
            | Self::ReEntry
            | Self::Sandwich
            | Self::SaturatedChain
            | Self::StabilityNecessity
            | Self::StabilitySufficiency
            | Self::SubsetRecursion
            | Self::Uniqueness
            | Self::WhittleForm => Some(States::Bounded),
            _ => None,
        }
    }
}
