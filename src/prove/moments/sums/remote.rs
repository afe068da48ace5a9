//! Statements about the remote states of a chain whose parameters are all fixed.

use super::algebra::{constant, of_form};
use super::case::Case;
use super::cover::run;
use super::cuts::Walk;
use super::form::Form;
use super::pass::{Metric, Pass};
use super::setting::Setting;
use super::span::Span;
use super::stop::{Step, Stop};
use crate::algebra::polyhedron::Affine;
use crate::error::Result;
use crate::limits::Meter;
use crate::number::Rational;
use malachite::Integer;
use std::cmp::Ordering::{Greater, Less};

/// Whether some work shows that a statement is true. An obstacle means that it does not.
fn is_shown(
    setting: &Setting,
    work: impl FnOnce(&mut Pass) -> Step<bool>,
    meter: &Meter,
) -> Result<bool> {
    match run(setting, Case::everything(setting), work, meter) {
        (_, _, Err(Stop::Refused(error))) => Err(error),
        // If the case was split, the answer is about one part alone.
        (_, rest, answer) => Ok(rest.is_empty() && matches!(answer, Ok(true))),
    }
}

/// A path of transitions that raises some coordinate and lowers none.
pub struct Pump<'a> {
    /// The state at which it begins.
    pub from: &'a [i64],
    /// The places of its transitions.
    pub transitions: &'a [usize],
    /// What it adds to each coordinate.
    pub gain: &'a [i64],
}

/// Whether a path can be repeated for ever, with every rate on the way positive.
pub fn can_repeat(setting: &Setting, pump: &Pump, meter: &Meter) -> Result<bool> {
    let one_round = |pass: &mut Pass, rounds: Affine| {
        let after_rounds = |(&x, &gain): (&i64, &i64)| rounds.times(&gain.into()).shifted(x);
        let mut state: Vec<Affine> = pump.from.iter().zip(pump.gain).map(after_rounds).collect();
        for &place in pump.transitions {
            let transition = &setting.rules.transitions[place];
            if !pass.is_a_state(&state)? {
                return Ok(false);
            }
            let rate = pass.rate(transition)?;
            if pass.sign_of(&rate)? != Greater {
                return Ok(false);
            }
            for (x, &step) in state.iter_mut().zip(&transition.change) {
                *x = x.shifted(step);
            }
        }
        Ok(true)
    };
    let in_all_rounds = |pass: &mut Pass| {
        let body = |pass: &mut Pass<'_>, rounds| one_round(pass, rounds);
        let parts =
            pass.walk(Span::natural(), &Walk { body: &body, close: &|_, it, _, _| Ok(it) })?;
        Ok(parts.into_iter().all(|is_possible| is_possible))
    };
    is_shown(setting, in_all_rounds, meter)
}

/// The states whose *level* is at least `from`. The level is a weighted sum of the coordinates.
#[derive(Clone)]
pub struct Remote {
    /// The weight of each coordinate, which is positive.
    pub weights: Vec<i64>,
    /// The least level.
    pub from: i64,
}

impl Remote {
    /// The level of a state, or what a change adds to the level.
    pub fn level(&self, vector: &[i64]) -> i64 {
        self.weights.iter().zip(vector).map(|(weight, x)| weight * x).sum()
    }

    /// Whether `test` is shown to be true in each of these states. It is given the level.
    fn all_pass(
        &self,
        setting: &Setting,
        test: &dyn Fn(&mut Pass, &Affine) -> Step<bool>,
        meter: &Meter,
    ) -> Result<bool> {
        let at_state = |pass: &mut Pass<'_>| {
            let mut level = Affine::constant(0);
            for (&weight, x) in self.weights.iter().zip(&pass.state) {
                level = level.plus_times(&Integer::from(weight), x);
            }
            let is_remote = pass.ask(&level.shifted(-self.from))?;
            if is_remote { test(pass, &pass.simplified(&level)) } else { Ok(true) }
        };
        let work = |pass: &mut Pass| {
            pass.in_some_arrangement(&|pass, states| {
                let all = |_: &mut Pass<'_>, parts: Vec<bool>| Ok(!parts.contains(&false));
                pass.in_all_states(states, &at_state, &|_, it, _, _| Ok(it), &all)
            })
        };
        is_shown(setting, work, meter)
    }

    /// Whether V = base^level falls in each of them at a mean rate above `slack` · V.
    pub fn has_drift(
        &self,
        setting: &Setting,
        base: &Rational,
        slack: &Rational,
        meter: &Meter,
    ) -> Result<bool> {
        let falls = |pass: &mut Pass, _: &Affine| {
            let mut drift = Form::from(constant(slack.clone()));
            for transition in &setting.rules.transitions {
                let step = Affine::constant(self.level(&transition.change));
                let factor = pass.power(&constant(base.clone()).into(), &step)?;
                let growth = pass.subtract(factor, &Form::one())?;
                let rate = pass.rate(transition)?;
                drift = pass.add(drift, pass.multiply(&rate, &growth)?)?;
            }
            Ok(pass.sign_of(&drift)? == Less)
        };
        self.all_pass(setting, &falls, meter)
    }

    /// Whether the function whose mean is a metric has a size below `scale` · level^degree in each.
    pub fn bounds(
        &self,
        setting: &Setting,
        metric: Metric,
        scale: &Rational,
        degree: i32,
        meter: &Meter,
    ) -> Result<bool> {
        let is_within = |pass: &mut Pass, level: &Affine| {
            let value = match metric {
                Metric::Mean(place) => pass.value(&setting.rules.means[place])?,
                Metric::Throughput(place) => pass.rate(&setting.rules.transitions[place])?,
                Metric::NormalisingConstant => Form::one(),
            };
            let bound =
                pass.algebra.times_power(&constant(scale.clone()), &of_form(level), degree)?;
            for side in [value.negated(), value] {
                let room = pass.add(bound.clone().into(), side)?;
                if pass.sign_of(&room)? != Greater {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        self.all_pass(setting, &is_within, meter)
    }
}
