//! Multi-server queues with parallel processing, and their networks.

mod connected;
mod delays;
mod every_state;
mod refuted;
mod scheduler;
mod swaps;
mod theorems;
