//! Whether what two copies share tells that they are copies.
//!
//! Below the sure limits, most copies are accessors, forwarding and a framework's idioms. Size does not tell those from a
//! helper that was written twice. What does is that the helper's statements stand almost nowhere else, or that it kept
//! its name, or that it was written again in file after file. Larger code is only asked to share more than idioms.

use crate::results::idioms::{Idioms, shared_statements};
use crate::results::worth::{Form, Stock};

/// Two small copies share this much of their words, unless only their variables differ.
const LEAST_AGREEMENT: f64 = 0.65;
/// Copies that share nothing but idioms need this much. With less, they are often one skeleton around different work.
const AGREEMENT_OF_IDIOMS: f64 = 0.8;
/// Or else they share this much of the shorter one's statements.
const MOSTLY_PERCENT: usize = 75;
/// Two small copies share so many statements that are no idioms.
const LEAST_DISTINCTIVE_STATEMENTS: usize = 2;
/// Two functions that are loosely alike often do different work inside one skeleton.
const LEAST_DISTINCTIVE_STATEMENTS_IF_LOOSE: usize = 3;
const SEVERAL_FILES: usize = 3;

/// Which rule two copies are judged by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CopyKind {
    /// They have the sure size.
    Large,
    /// They have the sure size, but not the sure similarity.
    LooseFunctions,
    SmallFunctions,
    SmallFragments,
}

/// Two copies, and what is known of the others.
pub struct TwoCopies<'a> {
    pub stocks: [&'a Stock; 2],
    pub kind: CopyKind,
    /// Whether they are functions of one name in two files.
    pub have_one_name: bool,
    /// How many copies there are with these two, and in how many files.
    pub copies: usize,
    pub files: usize,
}

impl TwoCopies<'_> {
    pub fn are_a_finding(&self, idioms: &Idioms) -> bool {
        let [one, other] = self.stocks;
        let distinctive = idioms.distinctive(&one.statements, &other.statements, self.copies);
        match self.kind {
            CopyKind::Large => distinctive > 0 || self.are_nearly_equal(),
            CopyKind::LooseFunctions => {
                distinctive >= LEAST_DISTINCTIVE_STATEMENTS_IF_LOOSE || self.have_one_name || one.effect == other.effect
            }
            CopyKind::SmallFunctions | CopyKind::SmallFragments => self.are_a_small_finding(distinctive),
        }
    }

    /// A passage that was pasted often enough is an idiom itself, so this tells its copies from a shared skeleton.
    fn are_nearly_equal(&self) -> bool {
        let [one, other] = self.stocks;
        if one.effect == other.effect || one.words.overlap(&other.words).agreement() >= AGREEMENT_OF_IDIOMS {
            return true;
        }
        // One edit may bring many new words.
        let shared: usize = shared_statements(&one.statements, &other.statements).map(<[u32]>::len).sum();
        100 * shared >= MOSTLY_PERCENT * one.statements.len().min(other.statements.len())
    }

    /// `distinctive` is how many of the statements that they share are no idioms.
    fn are_a_small_finding(&self, distinctive: usize) -> bool {
        let [one, other] = self.stocks;
        let do_the_same = one.effect == other.effect;
        let is_written_again = self.have_one_name || self.files >= SEVERAL_FILES;
        if one.is_slight || other.is_slight {
            return do_the_same && is_written_again && distinctive >= LEAST_DISTINCTIVE_STATEMENTS;
        }
        // A few calls with other arguments are how any two users of one interface look.
        let only_calls = self.kind == CopyKind::SmallFragments && [one.form, other.form].contains(&Some(Form::Calls));
        let agree = do_the_same || (!only_calls && one.words.overlap(&other.words).agreement() >= LEAST_AGREEMENT);
        (agree && distinctive >= LEAST_DISTINCTIVE_STATEMENTS)
            || (do_the_same && (self.have_one_name || (is_written_again && distinctive > 0)))
    }
}
