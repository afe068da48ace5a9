//! Clusters with rigid jobs, and their logs.

pub mod logs;
mod operators_logs;
mod theorems;
mod waits;
