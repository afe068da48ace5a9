//! Networks with deadline routing.

mod theorems;
