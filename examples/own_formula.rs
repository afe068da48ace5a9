//! Checks formulas of one's own: a stationary measure as code, and a closed form as a claim.

use prodform::{Model, Options, Rational};

const MODEL: &str = r#"
kind = "cluster"
parameters = { lambda = 1, mu = 3 }
servers = { only = "mu" }
classes.jobs = { servers = ["only"], arrival = "lambda" }
claims.right = "mean_delay(jobs) == 1 / (mu - lambda)"
claims.wrong = "mean_delay(jobs) == 1 / (mu - 1)"
"#;

fn main() -> prodform::Result<()> {
    let (model, options) = (Model::parse(MODEL)?, Options::default());

    let geometric = |jobs: &[usize]| jobs.iter().map(|_| Rational::from_signeds(1, 3)).product();
    let balance = model.check_measure(geometric, &options)?;
    println!("the geometric measure {} on {}", balance.verdict, balance.scope);

    for claim in model.prove(&options)? {
        let place = claim.witness.map_or(claim.scope, |witness| witness.state);
        println!("{}: {} ({place})", claim.name, claim.verdict);
    }
    Ok(())
}
