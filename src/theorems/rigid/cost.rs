//! The estimate for checking a rigid model, in nanoseconds and bytes.

use crate::limits::Cost;
use crate::model::Rigid;
use crate::number::Exact;
use crate::number::cost::gcd_nanos;

/// The checks on the phase process: two products for each transition, on weights that have a factor
/// for each server, and a few hundred operations for the constants.
pub fn phase_process<T: Exact>(model: &Rigid<T>) -> Cost {
    let widths = model.demand.widths.len() as f64;
    let servers = model.servers as f64;
    let arrivals = model.arrivals.phases();
    let phases = widths.powf(servers) * arrivals.exit.len() as f64;
    let transitions = phases * (servers * widths + arrivals.exit.len() as f64);
    let chance_bits = model.demand.widths.iter().map(|(_, p)| p.bits()).max().unwrap_or(0) as f64;
    let rate_bits = arrivals.rates().chain([&model.service.mean]).map(Exact::bits).sum::<u64>();
    let bits = servers * chance_bits + rate_bits as f64;
    Cost {
        nanos: (2.0 * transitions + 300.0) * gcd_nanos(bits),
        bytes: transitions * (80.0 + chance_bits / 4.0) + phases * bits,
    }
}
