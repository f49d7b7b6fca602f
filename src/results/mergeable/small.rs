//! Which small copies are worth a word of advice.
//!
//! Below the sure limits, most copies are accessors, forwarding and a framework's idioms. Size does not tell those from a
//! helper that was written twice. What does is that the helper's statements stand almost nowhere else, or that it kept
//! its name, or that it was written again in file after file.

use crate::results::idioms::Idioms;
use crate::results::worth::Stock;

/// Two copies share this much of their words, unless only their variables differ.
const LEAST_AGREEMENT: f64 = 0.65;
const LEAST_DISTINCTIVE_STATEMENTS: usize = 2;
const SEVERAL_FILES: usize = 3;

/// Two small copies, and what is known of the others.
pub struct SmallCopies<'a> {
    pub stocks: [&'a Stock; 2],
    /// Whether they are functions of one name in two files.
    pub have_one_name: bool,
    /// How many copies there are with these two, and in how many files.
    pub copies: usize,
    pub files: usize,
}

impl SmallCopies<'_> {
    pub fn count(&self, idioms: &Idioms) -> bool {
        let [one, other] = self.stocks;
        let do_the_same = one.effect == other.effect;
        let distinctive = idioms.distinctive(&one.statements, &other.statements, self.copies);
        let is_written_again = self.have_one_name || self.files >= SEVERAL_FILES;
        if one.is_slight || other.is_slight {
            return do_the_same && is_written_again && distinctive >= LEAST_DISTINCTIVE_STATEMENTS;
        }
        let agree = do_the_same || one.words.overlap(&other.words).agreement() >= LEAST_AGREEMENT;
        (agree && distinctive >= LEAST_DISTINCTIVE_STATEMENTS)
            || (do_the_same && (self.have_one_name || (is_written_again && distinctive > 0)))
    }
}
