//! The `rigid` model file fitted to a log.

use crate::solve::rigid::trace::Assessment;

/// The file, with exact rates in seconds and the number of jobs of each width.
pub fn fitted(assessment: &Assessment) -> String {
    let Assessment { model, widths, .. } = assessment;
    let (jobs, arrival) = (widths.values().sum::<usize>(), model.arrivals.rate_in(0));
    let demand: String =
        widths.iter().map(|(width, count)| format!("{width} = {count}\n")).collect();
    format!(
        "# Fitted to a log of {jobs} jobs: Poisson arrivals and exponential service, in seconds.\n\
         kind = \"rigid\"\nservers = {}\narrival = \"{arrival}\"\nservice = \"{}\"\n\n[demand]\n{demand}",
        model.servers, model.service.mean
    )
}
