//! Why a mutant was missed, found by comparing it with its original directly.

use super::inject::{Host, Mutant};
use crate::corpus::{ScannedText, ranks_by_first_sight};
use crate::dataset::RankParameters;
use crate::eval::score::Lines;
use crate::language::{Language, ScanOptions, Scanner};
use crate::similarity::{Rule, Verifier};

/// The settings of the run that missed it.
pub struct Inquiry<'a> {
    pub language: &'a Language,
    pub scan: &'a ScanOptions,
    pub limits: &'a RankParameters,
    pub rule: Rule,
}

impl Inquiry<'_> {
    pub fn cause(&self, host: &Host, mutant: &Mutant) -> String {
        let mut rank = ranks_by_first_sight();
        let mut content = |text: &str, lines: Lines| {
            let mut scanner = Scanner::default();
            let scan = scanner.scan(self.language, text, self.scan);
            let row =
                scan.blocks.iter().position(|block| (block.start_line, block.end_line) == (lines.start, lines.end));
            let row = row.ok_or("the mutant is not read as one function")? as u32;
            let contents =
                ScannedText::new(text, scan, self.language, self.scan.granularity).contents(self.limits, &mut rank);
            let content = contents.iter().find_map(|(id, content)| (id == row).then(|| content.to_vec()));
            content.ok_or("one side is outside --min-lines, --min-tokens or --max-tokens")
        };
        match (content(&host.original_text, host.original), content(&host.text, mutant.lines)) {
            (Ok(a), Ok(b)) => Verifier::new(self.rule)
                .shortfall(&a, &b)
                .unwrap_or_else(|| "they are clones by the definition; please report this as a bug".to_owned()),
            (Err(cause), _) | (_, Err(cause)) => cause.to_owned(),
        }
    }
}
