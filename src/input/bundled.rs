//! The example models that ship inside the program.

use super::Source;
use crate::error::{Error, Result};

macro_rules! models {
    ($($variant:ident = $name:literal,)*) => {
        /// A file of `models/`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Bundled {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Bundled {
            /// Every one, by name.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name of its file.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Its text, which starts with a comment that describes it.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => include_str!(concat!("../../models/", $name, ".toml")),)*
                }
            }
        }
    };
}

models! {
    Backhaul = "backhaul",
    BlockingTandem = "blocking-tandem",
    BrillGreen = "brill-green",
    CallCentre = "call-centre",
    Claims = "claims",
    ClosedCycle = "closed-cycle",
    ClosedNetwork = "closed-network",
    ClosedQueue = "closed-queue",
    ConstantRetrial = "constant-retrial",
    Ctc = "ctc",
    Delays = "delays",
    Engset = "engset",
    ErlangA = "erlang-a",
    ErlangB = "erlang-b",
    ErlangC = "erlang-c",
    Grid = "grid",
    Jackson = "jackson",
    Latency = "latency",
    Login = "login",
    LoginExponential = "login-exponential",
    LoginPhases = "login-phases",
    LossNetwork = "loss-network",
    MModel = "m-model",
    MeanRates = "mean-rates",
    Mg1 = "mg1",
    Mgc = "mgc",
    MixedQueue = "mixed-queue",
    Mm1 = "mm1",
    Mmc = "mmc",
    Modulated = "modulated",
    NModel = "n-model",
    NegativeCustomers = "negative-customers",
    NestedPool = "nested-pool",
    NestedTree = "nested-tree",
    OpenNetwork = "open-network",
    PassAndSwap = "pass-and-swap",
    Priority = "priority",
    RandomLarge = "random-large",
    RandomSmall = "random-small",
    RankTable = "rank-table",
    Redundancy = "redundancy",
    Redundancy100 = "redundancy-100",
    Repairman = "repairman",
    Retrial = "retrial",
    RigidErlang = "rigid-erlang",
    RigidMap = "rigid-map",
    SplitChain = "split-chain",
    SwapTandem = "swap-tandem",
    Tandem = "tandem",
    Terminals = "terminals",
    ThreeServers = "three-servers",
    ThreeServersBursty = "three-servers-bursty",
    Unstable = "unstable",
    Vacations = "vacations",
    WModel = "w-model",
    WebShop = "web-shop",
    Whittle = "whittle",
}

impl Bundled {
    /// The model of this name.
    pub fn named(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|model| model.name() == name.trim_end_matches(".toml"));
        found.copied().ok_or_else(|| {
            Error::unknown("example", name, Self::ALL.iter().map(|model| model.name()))
        })
    }

    /// The model, parsed.
    pub fn source(self) -> Result<Source> {
        Source::parse(self.text())
    }
}
