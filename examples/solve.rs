//! Builds a cluster in code, solves it, and certifies the theorems on it.

use prodform::{ClassBuilder, Model, Options, Rational};

fn main() -> prodform::Result<()> {
    let half = Rational::from_signeds(1, 2);
    let model = Model::cluster()
        .server("left", 1)
        .server("right", 1)
        .server("shared", 1)
        .class("one", ClassBuilder::on(["left", "shared"]).arrival(half.clone()))
        .class("two", ClassBuilder::on(["right", "shared"]).arrival(half))
        .build()?;

    let solution = model.solve(&Options::default())?;
    for class in solution.members() {
        if let Some(delay) = solution.member(class, "mean_delay") {
            println!("{class}: mean delay {delay}");
        }
    }
    for check in model.check(&Options::default())? {
        println!("{}: {} ({})", check.name, check.verdict, check.scope);
    }
    Ok(())
}
