//! The log-odds that a family is worth acting on. `benches/fit_worth.py` writes this file.

use super::evidence::Evidence;

pub const BIAS: f64 = -13.23;
pub const WEIGHTS: Evidence = Evidence {
    lines: 0.81,
    statements: -0.56,
    distinctive_statements: 0.55,
    shared_words: 0.66,
    similarity: 3.37,
    agreement: 4.73,
    has_a_name: 0.89,
    ..Evidence::NONE
};
