//! A toy match mode, to show that a mode needs nothing outside its own file but a line in the list.
//!
//! Two blocks are clones if their operators agree from the start for long enough.

use super::keys::{HashKeys, hash};
use super::mode::{About, Encoder, Lexeme, Mode, ModeOptions, PairTest};

pub struct Operators;

impl Mode for Operators {
    fn about(&self) -> About {
        About { name: "operators", help: "", contents: "operator lists", options: &[], needs_token_order: true }
    }

    fn encoder(&self) -> Box<dyn Encoder> {
        Box::new(OperatorRanks(Vec::new()))
    }

    fn hash_keys(&self) -> Option<HashKeys> {
        Some(|content, keys| *keys = content.iter().zip(0..).map(|(&rank, place)| hash(&[rank, place])).collect())
    }

    fn pair_test(&self, _: &ModeOptions) -> Box<dyn PairTest> {
        Box::new(Self)
    }
}

struct OperatorRanks(Vec<Option<u32>>);

impl Encoder for OperatorRanks {
    fn define(&mut self, lexeme: Lexeme, _: &str, ranks: &mut dyn Iterator<Item = u32>) {
        self.0.push(ranks.next().filter(|_| lexeme == Lexeme::Operator));
    }

    fn encode(&mut self, tokens: &[u32], _: Option<usize>, content: &mut Vec<u32>) {
        content.extend(tokens.iter().filter_map(|&row| self.0[row as usize]));
    }
}

impl PairTest for Operators {
    fn shared(&mut self, a: &[u32], b: &[u32], required: u32) -> Result<Option<u32>, String> {
        Ok(Some(a.iter().zip(b).take_while(|(a, b)| a == b).count() as u32).filter(|&shared| shared >= required))
    }

    fn shortfall(&mut self, _: &[u32], _: &[u32], _: u32) -> String {
        "their operators part too soon".to_owned()
    }
}

mod tests {
    use crate::{Detector, Findings, Searcher, Stage};

    fn pairs(findings: &Findings) -> Vec<String> {
        let pairs = findings.pairs().map(Result::unwrap);
        pairs.map(|pair| format!("{} {} {}", pair.a.name, pair.b.name, pair.similarity)).collect()
    }

    #[test]
    fn runs_through_the_five_stages_and_search() {
        let folder = tempfile::tempdir().unwrap();
        // Each has ten operators. `late` parts from `one` at the eighth, and `early` at the fourth.
        let code = "int one() { a = b + c; d = e; return; }
                    int renamed() { f = g + h; i = j; break; }
                    int late() { a = b + c; d = e, x; }
                    int early() { a += b + c; d = e; return; }";
        let mut input = folder.path().join("a.c");
        std::fs::write(&input, code).unwrap();
        let detector = Detector::new().mode("operators").unwrap().min_lines(1).min_tokens(1);
        for stage in [Stage::Tokenize, Stage::Rank, Stage::Index, Stage::Query, Stage::Verify] {
            let output = folder.path().join(format!("{stage:?}"));
            (0..2).for_each(|shard| detector.run_stage(stage, &[&input], &output, shard, 2).unwrap());
            input = output;
        }
        assert_eq!(pairs(&Findings::open(input).unwrap()), ["one renamed 1", "one late 0.7", "renamed late 0.7"]);

        let searcher = Searcher::open(folder.path().join("Index")).unwrap();
        let found = searcher.search_text("int new() { x = y + z; x = y, z; }", "c").unwrap();
        assert_eq!(pairs(&found), ["new late 1", "new one 0.7", "new renamed 0.7"]);
    }
}
