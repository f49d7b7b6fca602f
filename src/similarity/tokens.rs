//! `--match tokens`: SourcererCC's bags of keywords, identifiers and literals.

use super::mode::{About, Encoder, Lexeme, Mode, ModeOptions, PairTest};
use super::overlap::overlap_at_least;

pub struct Tokens;

impl Mode for Tokens {
    fn about(&self) -> About {
        let help = "Bags of keywords, identifiers and literals, as SourcererCC compares them";
        About { name: "tokens", help, contents: "bags", options: &["measure"], needs_token_order: false }
    }

    fn encoder(&self) -> Box<dyn Encoder> {
        Box::new(BagEncoder::default())
    }

    fn pair_test(&self, _: &ModeOptions) -> Box<dyn PairTest> {
        Box::new(Self)
    }
}

impl PairTest for Tokens {
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String> {
        Ok(overlap_at_least(a, b, required))
    }

    fn shortfall(&mut self, a: &[u32], b: &[u32], required: u32) -> String {
        let shared = overlap_at_least(a, b, 0).unwrap_or(0);
        format!("bags of {} and {} share {shared} tokens; {required} are needed", a.len(), b.len())
    }
}

/// The ranks that a row adds to a bag: `first` itself if there is one, or else `count` of the phrases from `first` on.
#[derive(Clone, Copy)]
struct Ranks {
    first: u32,
    count: u32,
}

#[derive(Default)]
struct BagEncoder {
    rows: Vec<Ranks>,
    /// The ranks of the strings that have several words.
    phrases: Vec<u32>,
}

impl Encoder for BagEncoder {
    fn define(&mut self, lexeme: Lexeme, _: &str, ranks: &mut dyn Iterator<Item = u32>) {
        let start = self.phrases.len();
        if lexeme != Lexeme::Operator {
            ranks.for_each(|rank| self.phrases.push(rank));
        }
        let count = (self.phrases.len() - start) as u32;
        let only = self.phrases.pop_if(|_| count == 1);
        self.rows.push(Ranks { first: only.unwrap_or(start as u32), count });
    }

    fn encode(&mut self, tokens: &[u32], _: Option<usize>, bag: &mut Vec<u32>) {
        bag.resize(tokens.len(), 0);
        let mut size = 0;
        for &row in tokens {
            let Ranks { first, count } = self.rows[row as usize];
            if count <= 1 {
                // An operator is written too, and then overwritten: that is faster than a branch on it.
                bag[size] = first;
            } else {
                bag.resize(bag.len() + count as usize, 0);
                bag[size..][..count as usize].copy_from_slice(&self.phrases[first as usize..][..count as usize]);
            }
            size += count as usize;
        }
        bag.truncate(size);
        bag.sort_unstable();
    }
}
