//! The log-odds that a family is the next to be merged. `benches/fit_ranking.py` writes this file.

use super::evidence::Evidence;

pub const WEIGHTS: Evidence = Evidence {
    unique_statements: 0.92,
    copies: 0.36,
    agreement: 0.84,
    is_a_function: 0.82,
    has_a_name: 0.28,
    recency: 0.71,
    ..Evidence::NONE
};
