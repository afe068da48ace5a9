//! What is known of a number's sign.

use std::cmp::Ordering::{self, Equal, Greater, Less};

/// The signs that a number may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signs(u8);

impl Signs {
    /// Below 0.
    pub const NEGATIVE: Self = Self(1);
    /// 0.
    pub const ZERO: Self = Self(2);
    /// At most 0.
    pub const NOT_POSITIVE: Self = Self(3);
    /// Above 0.
    pub const POSITIVE: Self = Self(4);
    /// Anything but 0.
    pub const NOT_ZERO: Self = Self(5);
    /// At least 0.
    pub const NOT_NEGATIVE: Self = Self(6);
    /// Anything.
    pub const ANY: Self = Self(7);

    /// Just these, each as an order against 0.
    pub fn of(signs: impl IntoIterator<Item = Ordering>) -> Self {
        let mut all = 0;
        for sign in signs {
            all |= match sign {
                Ordering::Less => Self::NEGATIVE.0,
                Ordering::Equal => Self::ZERO.0,
                Ordering::Greater => Self::POSITIVE.0,
            };
        }
        Self(all)
    }

    /// Whether this sign is possible.
    pub fn has(self, sign: Ordering) -> bool {
        Self::of([sign]).is_within(self)
    }

    /// Each of them, from the lowest.
    pub fn each(self) -> impl Iterator<Item = Ordering> {
        [Less, Equal, Greater].into_iter().filter(move |&sign| self.has(sign))
    }

    /// Whether all of them are among `other`.
    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// Whether none is possible.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those in both.
    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Those in either.
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Those that are not among them.
    pub fn others(self) -> Self {
        Self(Self::ANY.0 & !self.0)
    }

    /// Those of a product.
    pub fn times(self, other: Self) -> Self {
        Self::of(self.each().flat_map(|a| other.each().map(move |b| (a as i8 * b as i8).cmp(&0))))
    }

    /// Those of a sum.
    pub fn plus(self, other: Self) -> Self {
        let mut signs = Self::of([]);
        for (a, b) in self.each().flat_map(|a| other.each().map(move |b| (a, b))) {
            let are_opposite = a != Equal && a == b.reverse();
            signs = signs.or(if are_opposite { Self::ANY } else { Self::of([a.then(b)]) });
        }
        signs
    }

    /// Those of a power that is not the zeroth.
    pub fn power(self, exponent: i32) -> Self {
        Self::of(
            self.each().map(|sign| if sign == Less && exponent % 2 == 0 { Greater } else { sign }),
        )
    }

    /// The relation to 0 that says as much.
    pub fn symbol(self) -> &'static str {
        ["?", "<", "==", "<=", ">", "!=", ">=", "?"][usize::from(self.0)]
    }
}
