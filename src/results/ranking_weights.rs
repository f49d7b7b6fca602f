//! The weights of the ranking, in log-odds. `benches/fit_ranking.py` writes this file.

use super::evidence::Evidence;

pub const WEIGHTS: Evidence = Evidence {
    unique_statements: 0.93,
    copies: 0.38,
    agreement: 0.70,
    is_a_function: 0.80,
    has_a_name: 0.42,
    recency: 0.71,
};
