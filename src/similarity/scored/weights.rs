//! The model's weights, in hundredths of log-odds. `benches/fit.py` writes this file.

pub const BIAS: i32 = -1834;
#[rustfmt::skip]
pub const WEIGHTS: [i32; 15] = [
     772, // main_of_longer
     749, // main_of_shorter
     114, // aligned_statements
     147, // shared_runs
     310, // variety
     121, // name_words
     238, // words_of_smaller
     172, // work
     147, // calls
     327, // shared_handlers
     187, // shared_strings
    -169, // swapped_calls
    -353, // other_checks
    -133, // other_branches
    -457, // foreign_strings
];
