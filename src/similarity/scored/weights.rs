//! The model's weights, in hundredths of log-odds. `benches/fit.py` writes this file.

pub const BIAS: i32 = -2140;
#[rustfmt::skip]
pub const WEIGHTS: [i32; 21] = [
     759, // common_of_longer
     860, // common_of_shorter
     580, // shared_runs
     353, // variety
    -172, // equal_start
     116, // name_words
     398, // words_of_smaller
     162, // words_of_larger
     249, // work
    -115, // members
    -100, // variables
     201, // foreign_names
    -202, // other_calls
    -422, // other_checks
    -180, // other_branches
    -578, // shared_chores
     234, // chores
     255, // shared_handlers
    1050, // foreign_handlers
     186, // shared_strings
    -445, // foreign_strings
];
