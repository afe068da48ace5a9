//! Balanced fairness in polymatroids.

mod theorems;
