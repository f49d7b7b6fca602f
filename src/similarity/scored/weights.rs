//! The model's weights, in hundredths of log-odds. `benches/fit.py` writes this file.

pub const BIAS: i32 = -1807;
#[rustfmt::skip]
pub const WEIGHTS: [i32; 15] = [
     768, // main_of_longer
     722, // main_of_shorter
     122, // aligned_statements
     103, // shared_runs
     290, // variety
     117, // name_words
     220, // words_of_smaller
     231, // work
     167, // calls
     350, // shared_handlers
     185, // shared_strings
    -162, // swapped_calls
    -363, // other_checks
    -159, // other_branches
    -478, // foreign_strings
];
