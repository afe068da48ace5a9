//! Theorem 4 of the poly-symmetry paper: a capacity set within 1 ± ε of another is sandwiched.

use super::recursions::by_subsets;
use crate::model::{Polymatroid, Rank, bits};
use crate::number::Concrete;
use crate::solve::answer::Means;
use crate::solve::sharing::printed::Whittle;
use crate::theorems::named::Named;
use crate::theorems::names::Name;
use crate::verdict::{Check, Statement, Tally};

/// See [`check`].
pub const SANDWICH: Statement =
    Name::Sandwich.stating("Theorem 4: the bounds on Φ, π and the means");

/// Tests `bounds`, which takes the means under (1 + ε) and (1 − ε) times the capacity and gives a
/// lower and an upper bound, on a lopsided polymatroid between the two. The system has single
/// classes and a load below 1 − ε.
pub fn check<T: Concrete>(
    system: &Polymatroid<T>,
    named: Named,
    epsilon: &T,
    bounds: impl Fn(&Means<T>, &Means<T>) -> [Means<T>; 2],
) -> Check {
    let n = system.counts.len();
    // (1 − ε) μ(A) + 2ε μ(A ∩ favoured) is a rank function, and is (1 ± ε) μ at the two extremes.
    let [larger, between, smaller] = [usize::MAX, usize::MAX / 3, 0].map(|favoured| {
        let rank = |set: usize| system.rank_of_set(bits(set));
        let mixed = |set| {
            epsilon.complement() * &rank(set) + &(T::count(2) * epsilon * &rank(set & favoured))
        };
        let system =
            Polymatroid { rank: Rank::Table((0..1 << n).map(mixed).collect()), ..system.clone() };
        (
            Whittle::new(named.states, |classes| system.rank_of_set(classes.iter().copied())),
            by_subsets(&system),
        )
    });
    let mut tally = Tally::over(named.states.len(), named.progress, |x, tally| {
        tally.at_most(&larger.0.balance[x], &between.0.balance[x], || named.written(x));
        tally.at_most(&between.0.balance[x], &smaller.0.balance[x], || named.written(x));
        let law = |(whittle, means): &(Whittle<T>, Means<T>)| {
            whittle.weight(&system.traffic, x) * &means.empty
        };
        let ratio = smaller.1.empty.over(&larger.1.empty);
        let own = law(&between);
        tally.at_most(&(law(&larger) * &ratio), &own, || named.written(x));
        tally.at_most(&own, &(law(&smaller) / &ratio), || named.written(x));
    });
    let [low, high] = bounds(&larger.1, &smaller.1);
    for (index, (low, own, high)) in
        itertools::izip!(low.values(), between.1.values(), high.values()).enumerate().skip(1)
    {
        let place = || format!("the means of class {}", named.names[(index - 1) % n]);
        tally.at_most(low, own, place);
        tally.at_most(own, high, place);
    }
    tally.verdict(
        SANDWICH,
        format!("one lopsided capacity set within 1 ± {epsilon}: its means, and {}", named.scope()),
    )
}
