//! The public interface, used as a caller would. What compiles here must keep compiling.

use crate::support::{assert_certified, assert_holds, assert_refuted, q, text};
use prodform::{Arithmetic, ClassBuilder, ErrorKind, Model, Options, Rational};

fn builder() -> prodform::ClusterBuilder {
    Model::cluster()
        .server("s", 4)
        .class("a", ClassBuilder::on(["s"]).arrival(q("1/2")).size(2).route("a", q("1/2")))
}

#[test]
fn a_built_model_is_solved_and_checked() {
    let (model, mut options) = (builder().build().unwrap(), Options::default());
    let exact = model.solve(&options).unwrap();
    assert!(
        exact.is_stable()
            && !exact.is_approximate()
            && exact.notes().is_empty()
            && exact.members().eq(["a"])
    );
    assert_eq!(exact.member("a", "mean_jobs").unwrap().exact(), Some(&q("1")));
    assert!(exact.member("b", "mean_jobs").is_none() && exact.system("nothing").is_none());
    (options.arithmetic, options.jobs) = (Arithmetic::Float, Some(5));
    let empty = model.solve(&options).unwrap().system("empty").unwrap();
    assert!(
        empty.exact().is_none()
            && empty.lower() < 0.5
            && 0.5 < empty.upper()
            && empty.log10().unwrap() < 0.0
    );
    assert_eq!(
        (format!("{empty:.3}"), (empty.value() * 1e6).round(), model.kind()),
        ("0.500".into(), 5e5, "cluster")
    );
    assert_certified(&model.check(&options).unwrap(), &[]);
}

#[test]
fn a_measure_of_ones_own_is_held_against_the_chain() {
    let (model, options) = (builder().build().unwrap(), Options::default());
    assert_holds(&model.check_measure(|jobs| Rational::from(1) >> jobs.len(), &options).unwrap());
    assert_refuted(
        &model.check_measure(|jobs| Rational::from(1) >> (2 * jobs.len()), &options).unwrap(),
    );
    assert!(model.check_measure(|_| Rational::from(0), &options).is_err());
}

#[test]
fn errors_carry_their_kind_place_and_help() {
    assert!(builder().server("s", 1).build().unwrap_err().to_string().contains("twice"));
    let leaking = builder().class("b", ClassBuilder::on(["s"]).jobs(1)).build().unwrap_err();
    assert_eq!((leaking.kind(), leaking.line()), (ErrorKind::Input, None));

    let misspelt = text("grid").replace("count = 2", "cuont = 2");
    let error = Model::parse(&misspelt).unwrap_err();
    assert_eq!(
        (error.line(), &misspelt[error.span().unwrap()], error.help()),
        (Some(6), "cuont", Some("did you mean `count`?"))
    );

    let mut options = Options::default();
    options.limits.memory = 1000;
    assert_eq!(
        Model::parse(text("random-large")).unwrap().solve(&options).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn nodes_clocks_and_bottlenecks_are_reached_by_name() {
    let solve = |name| Model::parse(text(name)).unwrap().solve(&Options::default()).unwrap();
    assert_eq!(
        solve("login-phases").clock("pay", "timeout", "chance").unwrap().to_string(),
        "27/125"
    );
    assert_eq!(solve("unstable").bottleneck(), ["a", "b"]);
}
