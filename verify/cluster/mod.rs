//! Multi-server queues with parallel processing, and their networks.

mod refuted;
mod scheduler;
mod theorems;
