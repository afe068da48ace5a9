//! The statement of a certificate on its own: Coq confirms that its definitions have the values that the
//! plain evaluator gives, and that its hypotheses hold exactly where that evaluator gives a value.
//!
//! The proofs here only compute, and share nothing with those of a certificate.

use super::coqc::compile;
use crate::prove::random_balances;
use crate::prove::random_runs::long_run;
use crate::support::*;
use malachite::Integer;
use prodform::__internal::algebra::expression::{Evaluator, Name};
use prodform::__internal::chain::vector::Walker;
use prodform::__internal::input::Source;
use prodform::__internal::model::vector::value_of;
use prodform::__internal::model::{System, VectorChain};
use prodform::__internal::report::coq::{Range, Statement};
use prodform::Rational;
use rayon::prelude::*;

const TACTICS: &str = r"
Require Import Lia Lra.
Lemma each_index (P : Z -> Prop) a b :
  P a -> (forall k, (Z.succ a <= k <= b)%Z -> P k) -> forall k, (a <= k <= b)%Z -> P k.
Proof. intros first rest k H; destruct (Z.eq_dec k a) as [->|]; [assumption | apply rest; lia]. Qed.

Ltac calculate := cbv -[Rplus Rminus Rmult Rdiv Rinv Ropp IZR Rle Rlt Rle_dec Rlt_dec Req_EM_T].
Ltac is_decided a := lazymatch a with context [if _ then _ else _] => fail | _ => idtac end.
Ltac decide_one test :=
  match goal with |- context [test ?a ?b] =>
    is_decided a; is_decided b; destruct (test a b); [try (exfalso; lra) | try (exfalso; lra)]; let n := numgoals in guard n = 1
  end.
Ltac decide_all := calculate; repeat (first [decide_one Rle_dec | decide_one Rlt_dec | decide_one Req_EM_T]; calculate).
Ltac is_empty a b := let empty := eval vm_compute in (b <? a)%Z in constr_eq empty true.

Ltac yes :=
  cbv beta zeta; let H := fresh in
  lazymatch goal with
  | |- True => exact I
  | |- _ /\ _ => split; yes
  | |- forall k : Z, (?a <= k <= ?b)%Z -> @?P k =>
    tryif is_empty a b then (intro; generalize (proj1 (Z.ltb_lt b a) eq_refl); lia) else (apply (each_index P); yes)
  | |- _ = _ -> _ => first [intro H; exfalso; revert H; solve [no] | intros _; yes]
  | |- @eq bool _ _ => decide_all; reflexivity
  | |- _ = _ => decide_all; lra
  | |- _ <> _ => decide_all; lra
  | |- _ <= _ => decide_all; lra
  | _ => red; yes
  end
with no :=
  cbv beta zeta; let H := fresh in let range := fresh H H in let rest := fresh H H H in
  lazymatch goal with
  | |- _ /\ _ -> False => first [intros [H _]; revert H; solve [no] | intros [_ H]; revert H; no]
  | |- (forall k : Z, (?a <= k <= ?b)%Z -> @?P k) -> False =>
    tryif is_empty a b then fail else
    (generalize (proj1 (Z.ltb_ge b a) eq_refl); intros range H;
     first [generalize (H a (conj (Z.le_refl a) range)); clear; solve [no]
           | assert (rest : forall k, (Z.succ a <= k <= b)%Z -> P k) by (intros; apply H; lia);
             revert rest; clear; no])
  | |- (?c = ?v -> _) -> False => intro H; generalize (H ltac:(yes)); clear; no
  | |- @eq bool _ _ -> False => decide_all; discriminate
  | |- _ <> _ -> False => intro H; apply H; clear; decide_all; lra
  | |- _ <= _ -> False => decide_all; lra
  | _ => intro H; red in H; revert H; no
  end.
";

/// The value that the arbitrary function of two integers is given, and the same in Coq.
fn function(_: usize, arguments: &[Integer]) -> Rational {
    Rational::from(
        &arguments[0] * &arguments[0] + Integer::from(3) * &arguments[1] + Integer::from(20),
    )
}
const FUNCTION: &str = "Let f (i j : Z) : R := IZR (i * i + 3 * j + 20).\n";

fn confirmation(goal: &str, holds: bool) -> String {
    if holds {
        format!("Goal {goal}. yes. Qed.\n")
    } else {
        format!("Goal {goal} -> False. no. Qed.\n")
    }
}

/// What the plain evaluator says of the definitions at one state of a chain with one coordinate.
fn goals(chain: &VectorChain, n: i64) -> String {
    let meter = meter();
    let walker = Walker { arbitrary: Some(&function), ..Walker::new(chain, &meter) };
    let lookup = |name: &Name| value_of(name, &[n], &chain.parameters);
    let evaluator = Evaluator { arbitrary: Some(&function), ..Evaluator::new(&lookup, &meter) };
    let is_state = walker.contains(&[n]).ok();
    let measure = evaluator.value(chain.rules.measure.as_ref().unwrap()).ok();

    let mut goals = String::new();
    goals.extend(
        is_state.map(|is_state| confirmation(&format!("is_state ({n}) = {is_state}"), true)),
    );
    if n >= 0 {
        goals.extend(
            measure.as_ref().map(|value| confirmation(&format!("measure {n} = {value}"), true)),
        );
    }
    for (place, transition) in chain.rules.transitions.iter().enumerate() {
        let flow = match (is_state, &measure, walker.step(&[n], place)) {
            (Some(false), ..) => Some(q("0")),
            (Some(true), Some(measure), Ok(step)) => {
                Some(step.map_or(q("0"), |(_, rate)| rate * measure))
            }
            _ => None,
        };
        let name = &transition.name;
        goals += &confirmation(&format!("{name}_valid ({n})"), flow.is_some());
        goals.extend(flow.map(|flow| confirmation(&format!("{name}_flow ({n}) = {flow}"), true)));
    }
    goals
}

/// A module with the definitions of a chain at its own values, and what the plain evaluator says of them.
/// The parameter c is a count. `None` if the file is no valid model, or has another count.
fn module(model: &str, number: usize) -> Option<String> {
    let problem = Source::parse(model).ok()?.problem().ok()?;
    let System::Chain(chain) = problem.template.system().ok()? else { return None };
    let free = chain.rules.free_parameters();
    let ranges: Vec<Range> =
        free.iter().map(|&name| if name == "c" { Range::Naturals } else { Range::Reals }).collect();
    let text = Statement::new(&chain, &problem.assumed, &ranges, []).ok()?.text();
    let section = text.split("Section Model.").nth(1).unwrap().split("End Model.").next().unwrap();
    // Another count in an exponent is taken for a real number, and such a power cannot be computed.
    if section.contains("Rpower") {
        return None;
    }

    let mut module = format!("Module Chain{number}.\nSection Model.\n{FUNCTION}");
    for name in free {
        module += &format!(
            "Let {name} : {} := {}.\n",
            if name == "c" { "Z" } else { "R" },
            chain.parameters[name]
        );
    }
    module.extend(
        section
            .lines()
            .filter(|line| !line.starts_with("Variables "))
            .map(|line| format!("{line}\n")),
    );
    module += "End Model.\n";
    if let [assumed] = &problem.assumed[..] {
        let lookup = |name: &Name| Ok(chain.parameters[&name.word].clone());
        let holds = Evaluator::<Rational>::new(&lookup, &meter()).holds(&assumed.condition);
        module += &confirmation("assumptions", matches!(holds, Ok(true)));
    }
    module.extend((-1..4).map(|n| goals(&chain, n)));
    Some(module + &format!("End Chain{number}.\n"))
}

/// Has Coq confirm the values of some models. Gives the numbers of goals and of negative ones.
fn confirm(models: &[String]) -> [usize; 2] {
    let language = read("src/report/coq/statement/language.v");
    let sources: Vec<String> = models
        .par_chunks(10)
        .map(|models| {
            let modules: String = models
                .iter()
                .enumerate()
                .filter_map(|(number, model)| module(model, number))
                .collect();
            let compiled = compile(&format!("{language}{TACTICS}{modules}"));
            assert!(
                compiled.is_accepted,
                "{}\nin one of\n{}",
                compiled.complaints,
                models.join("\n")
            );
            modules
        })
        .collect();
    ["\nGoal ", ". no. Qed."].map(|piece| sources.concat().matches(piece).count())
}

/// A random chain. Most are valid at their own values, so in two of three a is made 0 or b negative.
fn random_model(seed: u64) -> String {
    let text = random_balances::text_of(seed);
    match seed % 3 {
        0 => text,
        1 => text.replacen("{ a = ", "{ a = 0e", 1),
        _ => text.replacen(", b = ", ", b = -", 1),
    }
}

#[test]
#[ignore = "needs Coq"]
fn coq_confirms_the_values_of_each_form_of_expression() {
    let parameters = "a = '1/2', b = -3, c = 2, m = 'c + 1', p = 'sum(a, 1, c, a * b)'";
    let expressions = [
        "a - b - n + -a^2 - (a - b) / c / (a * b) * +3",
        "2^-n * b^(n - 2) * 0^n + (n - 1)^(n - 2) + a^min(c, 1)",
        "min(n, c, 1) + max(a, n, b) + min(n * n, m) + 1.5e1 + p",
        "binomial(n - 1, 1) + binomial(3, n + 1) + binomial(n, -1) + factorial(c - n)",
        "sum(i, n - 1, m, prod(i, 1, i, i + n) * prod(j, i, 2, 1 / (j + i - 1)))",
        "if(n == 0 or 1 / n > a and not n >= 3, 1 / (n - 2), 7) + if(a < n <= 2, 1, 2)",
        "if(n != 1 and 1 / (n - 1) != 1, f(n, c - n), f(if(a < 1, n, 0), min(n, 1)))",
        "a^if(b <= -3, n, 1) * (n - 1) * (c - n)",
    ];
    let models = expressions.map(|expression| {
        format!(
            "kind = 'chain'\nstate = ['n']\nfunctions = ['f']\nparameters = {{ {parameters} }}\n\
             measure = '{expression}'\nwhere = '1 / (4 - n) > 0'\n\
             transitions.up = {{ change.n = 1, rate = '{expression}' }}\n\
             transitions.down = {{ change.n = '-c', rate = 'n - 3', when = '1 / (n - 2) > 0' }}\n"
        )
    });
    for model in &models {
        assert!(module(model, 0).is_some(), "this would be skipped:\n{model}");
    }
    let [goals, negative] = confirm(&models);
    assert!(goals > 150 && negative > 20, "{goals} and {negative}");
}

#[test]
#[ignore = "needs Coq"]
fn coq_confirms_the_values_of_random_chains() {
    let [goals, negative] = confirm(&(0..30).map(random_model).collect::<Vec<_>>());
    assert!(goals > 500 && negative > 10, "{goals} and {negative}");
}

#[test]
#[ignore = "needs Coq, and takes minutes"]
fn a_long_run_of_translations() {
    let [goals, negative] = confirm(&long_run(200).map(random_model).collect::<Vec<_>>());
    println!("{goals} values confirmed, of which {negative} say that a hypothesis fails");
}
