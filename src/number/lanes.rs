//! Eight doubles at a time, in a form that the compiler turns into whatever SIMD is chosen at run
//! time. No operation is fused or reordered, so every processor gives the same bits.

use std::ops::{Add, Div, Mul};

/// The number of lanes.
pub const LANES: usize = 8;

/// One double in each lane.
#[derive(Clone, Copy, Default)]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// The same value in every lane.
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// The entries of `values` from `at` on.
    #[inline(always)]
    pub fn load(values: &[f64], at: usize) -> Self {
        let mut lanes = [0.0; LANES];
        lanes.copy_from_slice(&values[at..at + LANES]);
        Self(lanes)
    }

    /// Writes the lanes into `values` from `at` on.
    #[inline(always)]
    pub fn store(self, values: &mut [f64], at: usize) {
        values[at..at + LANES].copy_from_slice(&self.0);
    }

    /// Combines the two, lane by lane.
    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    /// The larger in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    /// The smaller in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn total(self) -> f64 {
        self.0.iter().sum()
    }
}

macro_rules! lanewise {
    ($($trait:ident $name:ident),*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                self.zip(other, f64::$name)
            }
        }
    )*};
}
lanewise!(Add add, Mul mul, Div div);

/// Work to be compiled once for each instruction set.
pub trait Kernel {
    /// What it gives.
    type Output;

    /// Does the work. Mark it `#[inline(always)]`, with everything that it calls in its loops.
    fn run(self) -> Self::Output;

    /// Runs with the widest SIMD that this processor has.
    fn dispatch(self) -> Self::Output
    where
        Self: Sized,
    {
        pulp::Arch::new().dispatch(Dispatched(self))
    }
}

struct Dispatched<K>(K);

impl<K: Kernel> pulp::WithSimd for Dispatched<K> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> K::Output {
        self.0.run()
    }
}
