//! The log-odds that a family is worth acting on. `benches/fit_worth.py` writes this file.

use super::evidence::Evidence;

pub const BIAS: f64 = -14.93;
pub const WEIGHTS: Evidence = Evidence {
    lines: 1.01,
    statements: -0.83,
    distinctive_statements: 0.80,
    shared_words: 0.83,
    similarity: 3.98,
    agreement: 4.55,
    has_a_name: 1.07,
    ..Evidence::NONE
};
