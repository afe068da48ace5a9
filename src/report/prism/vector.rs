//! A user's finite chain. Where the language can express its rules, they are translated, so that the
//! other tool builds the chain by itself. Otherwise its states are listed.

use super::{Export, identifiers, leaves_doubles, number, reward};
use crate::algebra::expression::{Condition, Expression, Function, Name, Operator, Slot, Term};
use crate::chain::reachable::Reachable;
use crate::chain::vector::Walker;
use crate::error::{Error, Result};
use crate::limits::{Cost, Meter};
use crate::model::VectorChain;
use crate::model::vector::{Rules, value_of};
use crate::number::{Positive, Rational};
use crate::report::printable;
use itertools::Itertools;

/// The largest constant exponent that is written out as a product.
const EXPONENT: usize = 8;

/// Some states, and a rate or a reward in them.
type Item = (String, String);

fn signed(value: &Rational) -> String {
    if *value < 0u32 { format!("(0-{})", number(value)) } else { number(value) }
}

struct Translator<'a> {
    chain: &'a VectorChain,
    /// What stands for each coordinate.
    coordinates: Vec<String>,
    meter: &'a Meter,
}

impl Translator<'_> {
    /// The value of an expression that does not depend on the state.
    fn constant(&self, expression: &Expression) -> Option<Rational> {
        let lookup = |name: &Name| value_of(name, &[], &self.chain.parameters);
        (!Rules::varies(expression)).then(|| expression.evaluate(&lookup, self.meter).ok())?
    }

    fn expression(&self, expression: &Expression) -> Option<String> {
        if !Rules::varies(expression) {
            return self.constant(expression).as_ref().map(signed);
        }
        let all = |operands: &[Expression]| {
            operands.iter().map(|operand| self.expression(operand)).collect::<Option<Vec<_>>>()
        };
        Some(match &expression.term {
            Term::Name(Name { slot: Some(Slot::Coordinate(place)), .. }) => {
                self.coordinates[*place].clone()
            }
            Term::Chain(first, rest) => {
                let mut text = self.expression(first)?;
                for (operator, right) in rest {
                    text = format!("({text}{}{})", operator.symbol(), self.expression(right)?);
                }
                text
            }
            Term::Power(base, exponent) => {
                let times = usize::try_from(&self.constant(exponent)?)
                    .ok()
                    .filter(|times| *times <= EXPONENT)?;
                format!("(1.0{})", format!("*{}", self.expression(base)?).repeat(times))
            }
            Term::Call(Function::Min, arguments) => format!("min({})", all(arguments)?.join(", ")),
            Term::Call(Function::Max, arguments) => format!("max({})", all(arguments)?.join(", ")),
            Term::If(condition, branches) => {
                format!("({} ? {})", self.condition(condition)?, all(&branches[..])?.join(" : "))
            }
            _ => return None,
        })
    }

    fn condition(&self, condition: &Condition) -> Option<String> {
        let joined = |parts: &[Condition], operator| {
            let parts =
                parts.iter().map(|part| self.condition(part)).collect::<Option<Vec<_>>>()?;
            Some(format!("({})", parts.join(operator)))
        };
        match condition {
            Condition::Compare(claim) => {
                // A tool that computes in doubles could settle a tie between fractions wrongly.
                let is_whole = |part: &&Expression| match &part.term {
                    _ if !Rules::varies(part) => {
                        self.constant(part).is_none_or(|value| *value.denominator_ref() == 1u32)
                    }
                    Term::Chain(_, rest) => {
                        rest.iter().all(|(operator, _)| *operator != Operator::Divide)
                    }
                    _ => true,
                };
                let mut parts = [&claim.left, &claim.right].into_iter().flat_map(Expression::parts);
                if !parts.all(|part| is_whole(&part)) {
                    return None;
                }
                let symbol = if claim.relation.is_equality() { "=" } else { claim.relation.symbol };
                Some(format!(
                    "({}{symbol}{})",
                    self.expression(&claim.left)?,
                    self.expression(&claim.right)?
                ))
            }
            Condition::All(parts) => joined(parts, " & "),
            Condition::Any(parts) => joined(parts, " | "),
            Condition::Not(inner) => Some(format!("(!{})", self.condition(inner)?)),
        }
    }

    /// Where transition `t` happens, and its rate.
    fn transition(&self, t: usize) -> Option<Item> {
        let rules = &self.chain.rules;
        let transition = &self.chain.rules.transitions[t];
        let moves = self.coordinates.iter().zip(&transition.change);
        let mut guards = moves
            .clone()
            .filter(|(_, step)| **step < 0)
            .map(|(x, step)| format!("{x}>={}", -step))
            .collect_vec();
        let coordinates = moves
            .map(|(x, &step)| if step == 0 { x.clone() } else { format!("({x}{step:+})") })
            .collect();
        let after = Translator { coordinates, ..*self };
        for (translator, condition) in [(&after, &rules.domain), (self, &transition.when)] {
            guards.extend(
                condition
                    .iter()
                    .map(|condition| translator.condition(condition))
                    .collect::<Option<Vec<_>>>()?,
            );
        }
        let rate = self.expression(&transition.rate)?;
        guards.push(format!("{rate}>0"));
        Some((guards.join(" & "), rate))
    }

    fn state(&self, state: &[i64]) -> String {
        self.coordinates.iter().zip(state).map(|(x, value)| format!("{x}={value}")).join(" & ")
    }
}

/// The chain, with a reward for each mean and for each transition's throughput.
pub fn export(chain: &VectorChain, meter: &Meter) -> Result<Export> {
    let rules = &chain.rules;
    let reachable = Reachable::new(chain, meter)?;
    let largest = |coordinate: usize| {
        reachable.states.iter().map(|state| state[coordinate]).max().unwrap_or(0)
    };
    if (0..rules.coordinates.len()).any(|coordinate| largest(coordinate) > 1 << 30) {
        return Err(Error::limit("an exported coordinate must stay below 2^30"));
    }
    let bytes =
        100.0 * (reachable.states.len() * (rules.transitions.len() + rules.means.len())) as f64;
    meter.charge("the export", Cost { nanos: 10.0 * bytes, bytes })?;
    let names = |prefix: &str, names: &mut dyn Iterator<Item = &String>| {
        identifiers(names.map(String::as_str))
            .into_iter()
            .map(|name| format!("{prefix}{name}"))
            .collect_vec()
    };
    let translator =
        Translator { chain, coordinates: names("x_", &mut rules.coordinates.iter()), meter };
    let listed = |value: &dyn Fn(usize) -> Option<Rational>| -> Vec<Item> {
        let items = reachable
            .states
            .iter()
            .enumerate()
            .filter_map(|(s, state)| Some((translator.state(state), signed(&value(s)?))));
        items.collect()
    };

    let mut text =
        String::from("// Query a reward with R{\"name\"}=? [ S ].\nctmc\n\nmodule chain\n");
    for (coordinate, name) in translator.coordinates.iter().enumerate() {
        text += &format!(
            "  {name} : [0..{}] init {};\n",
            largest(coordinate).max(1),
            chain.start[coordinate]
        );
    }
    let mut rewards = String::new();
    let means = names("mean_", &mut rules.means.keys());
    let walker = Walker::new(chain, meter);
    let values: Vec<Vec<Rational>> =
        reachable.states.iter().map(|state| walker.means(state)).try_collect()?;
    for (m, (name, mean)) in means.iter().zip(rules.means.values()).enumerate() {
        let translated = translator.expression(mean).map(|value| vec![("true".to_owned(), value)]);
        rewards +=
            &reward(name, translated.unwrap_or_else(|| listed(&|s| Some(values[s][m].clone()))));
    }
    let throughputs =
        names("throughput_", &mut rules.transitions.iter().map(|transition| &transition.name));
    for (t, (name, transition)) in throughputs.iter().zip(&rules.transitions).enumerate() {
        let rate = |s: usize| {
            reachable.steps[s]
                .iter()
                .find(|step| step.transition == t)
                .map(|step| step.rate.clone())
        };
        let items = translator.transition(t).map_or_else(|| listed(&rate), |item| vec![item]);
        let moves =
            translator.coordinates.iter().zip(&transition.change).filter(|(_, step)| **step != 0);
        let update = Some(moves.map(|(x, step)| format!("({x}'={x}{step:+})")).join(" & "))
            .filter(|update| !update.is_empty());
        text += &format!("  // \"{}\"\n", printable(&transition.name).escape_default());
        for (guard, rate) in &items {
            text += &format!("  [] {guard} -> {rate} : {};\n", update.as_deref().unwrap_or("true"));
        }
        rewards += &reward(
            name,
            if items.is_empty() { vec![("true".into(), number(&Rational::zero()))] } else { items },
        );
    }
    let rates = reachable.steps.iter().flatten().map(|step| &step.rate);
    Ok(Export::new(text + "endmodule\n" + &rewards, leaves_doubles(rates)))
}
