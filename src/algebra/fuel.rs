//! The budget of a computation in polynomials. Every operation whose work can outgrow its operands
//! takes one, and pays before it works.

use crate::error::Error;
use crate::limits::{Cost, Limits, Meter, Progress, SYMBOLIC_WORK};
use crate::number::cost::product_nanos;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

/// Nominal nanoseconds to find the place of one product of terms.
const TERM_NANOS: f64 = 120.0;

/// The refusal of functions that are past the budget of a proof, or past the limit on time.
pub fn too_large() -> Error {
    Error::limit("the rational functions are too large to compute within the limits")
}

/// A budget of [`SYMBOLIC_WORK`] products of terms, whose time is also charged to a meter.
#[derive(Debug)]
pub struct Fuel {
    products: AtomicI64,
    meter: Meter,
}

impl Fuel {
    /// A full budget.
    pub fn new(meter: &Meter) -> Self {
        Self::of(SYMBOLIC_WORK, meter)
    }

    /// A budget of some products.
    pub fn of(products: u64, meter: &Meter) -> Self {
        Self { products: AtomicI64::new(products as i64), meter: meter.clone() }
    }

    /// A full budget on the same meter.
    pub fn renewed(&self) -> Self {
        Self::new(&self.meter)
    }

    /// A budget of some products that counts towards no request, for work that may be given up.
    pub fn apart(products: u64) -> Self {
        Self::of(products, &Meter::default())
    }

    /// A budget that never runs out, for work that is booked elsewhere.
    pub fn unlimited() -> Self {
        let limits = Limits { memory: u64::MAX, seconds: f64::INFINITY };
        Self { products: AtomicI64::new(i64::MAX), meter: Meter::new(limits, Progress::default()) }
    }

    /// Whether some operation was refused.
    pub fn is_empty(&self) -> bool {
        self.products.load(Relaxed) < 0
    }

    /// Pays for some work, if the meter allows it. After one refusal it pays for nothing more.
    pub fn spend_time(&self, nanos: f64) -> Option<()> {
        if self.is_empty() {
            return None;
        }
        let payment = self.meter.charge("", Cost::time(nanos));
        if payment.is_err() {
            self.products.store(-1, Relaxed);
        }
        payment.ok()
    }

    /// Pays for `products` of terms whose coefficients have `bits` bits, if the budget allows it.
    pub fn spend(&self, products: usize, bits: u64) -> Option<()> {
        self.spend_time(products as f64 * (TERM_NANOS + product_nanos(bits as f64)))?;
        let available = self.products.fetch_sub(products as i64, Relaxed);
        if available >= products as i64 { Some(()) } else { None }
    }
}
