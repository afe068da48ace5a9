//! The public face of the library: a model, and what can be asked of it.

mod builder;
mod bundled;
mod export;
mod formulas;
mod options;
mod report;
mod serialize;
mod simulation;
mod solution;
mod sweep;
mod trace;

pub use builder::{ClassBuilder, ClusterBuilder};
pub use bundled::{Example, catalogue};
pub use export::Export;
pub use formulas::Formulas;
pub use options::Options;
pub use report::{Report, Verdicts};
pub use simulation::{Estimate, Simulation};
pub use solution::{Metric, Quantity, Solution};
pub use sweep::Sweep;
pub use trace::{Trace, trace};

use crate::chain::queue::Job;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::limits::Meter;
use crate::model::{Kind, System};
use crate::naming::{Control, Naming};
use crate::number::Rational;
use crate::prove::moments::{require_finite, solve_for, stability};
use crate::prove::prove;
use crate::solve::solve_states;
use crate::theorems;
use crate::verdict::Check;

/// A valid model of any kind.
#[derive(Clone, Debug)]
pub struct Model {
    source: Source,
    system: System,
    notes: Vec<String>,
}

fn classes(state: &[Job]) -> Vec<usize> {
    state.iter().map(|&job| job as usize).collect()
}

fn produced(output: std::io::Result<String>) -> Result<String> {
    output.map_err(|error| Error::input(format!("cannot produce the output: {error}")))
}

/// Reads the bytes of a model file as text. A byte-order mark decides the encoding, else a label
/// such as `windows-1252`, else it is UTF-8 or UTF-16.
///
/// ```
/// assert_eq!(prodform::decode(&b"# Zo\xeb"[..], Some("windows-1252"))?, "# Zoë");
/// # Ok::<(), prodform::Error>(())
/// ```
///
/// # Errors
///
/// `Input` if the bytes cannot be read, the label is unknown, or they are not text in the encoding.
/// `Limit` if there are too many.
pub fn decode(input: impl std::io::Read, encoding: Option<&str>) -> Result<String> {
    crate::input::text::read_model(input, encoding)
}

impl Model {
    fn new(source: Source, naming: Naming) -> Result<Self> {
        let system = source.system()?;
        let notes = source.notes.iter().map(|note| naming.write(note)).collect();
        Ok(Self { source: source.metered(None), system, notes })
    }

    /// Runs one request on the model, and gives its error a line in the file.
    fn run<R>(&self, options: &Options, work: impl FnOnce(&Meter) -> Result<R>) -> Result<R> {
        options.run(work).map_err(|error| self.source.locate(error))
    }

    /// The source, for a request that reads it at other values.
    fn source(&self, meter: &Meter) -> Source {
        self.source.clone().metered(Some(meter))
    }

    /// Reads a model file within the limits of `options`, with some of its `[parameters]` redefined
    /// first. The file need not be valid at its own values.
    ///
    /// ```
    /// use prodform::{Example, Model, Options};
    ///
    /// let options = Options::default();
    /// let model = Model::parse_with(Example::named("claims")?.text(), &[("l1", "1"), ("l2", "l1/2")], &options)?;
    /// assert_eq!(model.stability(&options)?.get("load").unwrap().to_string(), "1/2");
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` if the text is no valid model at these values, or has no such parameter. It also
    /// fails [as any work may](Options#errors).
    pub fn parse_with(text: &str, parameters: &[(&str, &str)], options: &Options) -> Result<Self> {
        options.run(|meter| {
            meter.progress.begin("reading", 0);
            let mut source = Source::parse(text)?.metered(Some(meter));
            for (name, definition) in parameters {
                let setting = || Control::Parameter.with(format_args!("{name}={definition}"));
                source.set(name, definition).map_err(|error| error.about_text(setting()))?;
            }
            Self::new(source, options.naming)
        })
    }

    /// Reads the text of a model file, in TOML or JSON, or of a JMVA file.
    ///
    /// # Errors
    ///
    /// `Input` if the text is no valid model. `Limit` if reading it would pass the default limits.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Source::parse(text)?, Naming::default())
    }

    /// Starts a `cluster` model.
    pub fn cluster() -> ClusterBuilder {
        ClusterBuilder::new()
    }

    /// The same model with one of its `[parameters]` redefined as a number or an expression.
    ///
    /// # Errors
    ///
    /// `Input` if there is no such parameter, or the model is not valid with this definition.
    /// `Limit` if reading it again would pass the default limits.
    pub fn with_parameter(&self, name: &str, definition: &str) -> Result<Self> {
        let mut source = self.source.clone();
        source.set(name, definition)?;
        Ok(Self { system: source.system()?, source, notes: self.notes.clone() })
    }

    /// What its conversion from a JMVA file assumed or left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Its `kind`, as in a model file.
    pub fn kind(&self) -> &str {
        self.system.kind().name()
    }

    /// The same as a value to match on.
    pub fn system_kind(&self) -> Kind {
        self.system.kind()
    }

    /// Decides stability and computes the metrics.
    ///
    /// # Errors
    ///
    /// `Input` if the options ask for a metric that the model does not have, or the theory does not
    /// apply to the model. `Limit` if a `chain` reaches too many states, and is solved neither
    /// from a measure nor from its drift. An unstable model is no error. It also
    /// fails [as any work may](Options#errors).
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        self.run(options, |meter| {
            let answer = solve_for(&self.system, &options.wanted(), options.arithmetic, meter)?;
            options.selection().keep(answer).map(Solution::new)
        })
    }

    /// Solves a finite `chain`, and keeps the probability of each of its [states](Solution::states).
    ///
    /// ```
    /// let model = prodform::Example::named("erlang-b")?.model()?;
    /// let solution = model.solve_states(&prodform::Options::default())?;
    /// let (full, blocking) = solution.states().last().unwrap();
    /// assert_eq!((full, blocking.to_string()), (&[3][..], "4/19".to_owned()));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` if the model is not a `chain`, or a rate is not valid in a state that it reaches. It
    /// also fails [as any work may](Options#errors).
    pub fn solve_states(&self, options: &Options) -> Result<Solution> {
        self.run(options, |meter| {
            require_finite(&self.system, "a list of the states", meter)?;
            solve_states(&self.system, options.arithmetic, meter).map(Solution::new)
        })
    }

    /// Gives only the stability, the load and the bottleneck, which is much faster on a large model.
    ///
    /// ```
    /// let model = prodform::Example::named("unstable")?.model()?;
    /// assert_eq!(model.stability(&prodform::Options::default())?.bottleneck(), ["a", "b"]);
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` if a `chain` has a rate that is not valid in a state that it reaches. It also fails
    /// [as any work may](Options#errors).
    pub fn stability(&self, options: &Options) -> Result<Solution> {
        self.run(options, |meter| stability(&self.system, meter)).map(Solution::new)
    }

    /// Certifies the balance equations of a cluster or a deadline network for all positive rates at once.
    ///
    /// ```
    /// let mut options = prodform::Options::default();
    /// options.jobs = Some(2);
    /// let checks = prodform::Example::named("three-servers")?.model()?.check_symbolic(&options)?;
    /// assert!(checks[0].scope.contains("for all positive values"));
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` for any other kind of model. It also fails [as any work may](Options#errors).
    pub fn check_symbolic(&self, options: &Options) -> Result<Vec<Check>> {
        self.run(options, |meter| {
            theorems::check_symbolic(&self.source(meter).template()?, options.jobs, meter)
        })
    }

    /// The names of the model's `[claims]`, which [`Self::prove`] decides and [`Self::check`] does not.
    pub fn claim_names(&self) -> Vec<&str> {
        self.source.claim_names()
    }

    /// Certifies every theorem that applies to the model.
    ///
    /// # Errors
    ///
    /// `Input` if a `chain` has an expression that is not valid in a state that is checked. A false
    /// theorem is a verdict, and no error. It also fails [as any work may](Options#errors).
    pub fn check(&self, options: &Options) -> Result<Vec<Check>> {
        let mut checks =
            self.run(options, |meter| theorems::check(&self.system, options.jobs, meter))?;
        let given = self.source.free_parameters()?;
        for check in checks.iter_mut().filter(|check| check.cases > 0) {
            check.covers.fixed =
                given.iter().map(|(name, value)| (name.clone(), value.to_string())).collect();
        }
        Ok(checks)
    }

    /// Decides the model's `[claims]` for all values of its parameters; and first, for a `chain`, its
    /// balance equations on every state, and its keys `normalised` and `stable`.
    ///
    /// # Errors
    ///
    /// `Input` if there is nothing to prove, a claim or an assumption is not valid, or no valid
    /// values are found that meet the assumptions. A proof that does not succeed is `undecided`, and
    /// no error. It also fails [as any work may](Options#errors).
    pub fn prove(&self, options: &Options) -> Result<Vec<Check>> {
        self.run(options, |meter| prove(&self.source(meter).problem()?, None, meter))
    }

    /// Decides one claim, or one check of a `chain`: a balance, `normalised` or `stability`.
    ///
    /// ```
    /// let model = prodform::Example::named("jackson")?.model()?;
    /// let check = model.prove_claim("global-balance", &prodform::Options::default())?;
    /// assert_eq!(check.verdict, prodform::Verdict::Holds);
    /// # Ok::<(), prodform::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Input` if there is no claim or balance of this name, and otherwise as for [`Self::prove`].
    pub fn prove_claim(&self, name: &str, options: &Options) -> Result<Check> {
        let mut checks =
            self.run(options, |meter| prove(&self.source(meter).problem()?, Some(name), meter))?;
        Ok(checks.swap_remove(0))
    }

    /// Tests whether `weight` is a stationary measure of a cluster under FCFS.
    ///
    /// `weight` is given the classes of all jobs present, oldest first, numbered from 0 in the
    /// model's order. The job sizes in each queue must be exponential with the same mean.
    ///
    /// # Errors
    ///
    /// `Input` if the model is not such a cluster, or the weights are negative somewhere or zero
    /// everywhere. It also fails [as any work may](Options#errors).
    pub fn check_measure(
        &self,
        weight: impl Fn(&[usize]) -> Rational + Sync,
        options: &Options,
    ) -> Result<Check> {
        match &self.system {
            System::Cluster(cluster) if cluster.has_common_sizes() => {
                let weight = |state: &[Job]| weight(&classes(state));
                self.run(options, |meter| {
                    theorems::cluster::check_measure(cluster, weight, options.jobs, meter)
                })
            }
            _ => Err(Error::input(
                "a measure can be checked only on a cluster whose job sizes are exponential, with \
                 the same mean throughout each queue",
            )),
        }
    }
}

/// Certifies an order-independent queue: its axioms, quasi-reversibility and the product form.
///
/// Class i arrives at rate `arrivals[i]`. `total_rate` is given the classes of the jobs present,
/// oldest first, and a job is served at the rate that it adds to those before it.
///
/// ```
/// use prodform::{Options, Rational, Verdict, check_order_independent};
///
/// let mut options = Options::default();
/// options.jobs = Some(4);
/// let two_servers = |jobs: &[usize]| Rational::from(jobs.len().min(2));
/// let checks = check_order_independent(&[Rational::from(1)], two_servers, &options)?;
/// assert!(checks.iter().all(|check| check.verdict != Verdict::Refuted));
/// # Ok::<(), prodform::Error>(())
/// ```
///
/// # Errors
///
/// `Input` if there is no class, or an arrival rate is not positive. It also fails [as any work
/// may](Options#errors).
pub fn check_order_independent(
    arrivals: &[Rational],
    total_rate: impl Fn(&[usize]) -> Rational + Send + Sync,
    options: &Options,
) -> Result<Vec<Check>> {
    let total_rate = |state: &[Job]| total_rate(&classes(state));
    options.run(|meter| {
        theorems::cluster::order_independent::check(arrivals, total_rate, options.jobs, meter)
    })
}
