//! How much of a block is logic. Declarations, tables and forwarding calls look alike without being worth merging.

use foldhash::HashMap;

use super::{Clones, Excerpts};
use crate::corpus::SourceReader;
use crate::language::{Kind, Language, ScanOptions, Scanner};

const BRANCHES: &str =
    "if elif elsif elseif else unless guard for foreach while loop switch match when case try catch except rescue";

/// Of each of these blocks whose code can be read, how many of its lines hold a branch or a loop.
pub fn branch_lines(clones: &Clones, blocks: impl Iterator<Item = u32>) -> HashMap<u32, u32> {
    let parameters = &clones.parameters.tokenize;
    let Ok(reader) = SourceReader::new(parameters) else { return HashMap::default() };
    let blocks: Vec<u32> = blocks.collect();
    let counts = Excerpts::read_with(clones, blocks.iter().copied(), |file, text, ranges| {
        let Some(language) = reader.languages.by_name(&file.language) else { return vec![None; ranges.len()] };
        let places = branches(text, language, &parameters.scan);
        let before = |offset: usize| places.partition_point(|&place| place < offset);
        ranges.iter().map(|range| Some((before(range.end) - before(range.start)) as u32)).collect()
    });
    blocks.into_iter().filter_map(|block| Some((block, (*counts.get(block).ok()?)?))).collect()
}

/// Where the first branch of each line starts.
fn branches(text: &str, language: &Language, options: &ScanOptions) -> Vec<usize> {
    let mut scanner = Scanner::default();
    let scan = scanner.scan(language, text, options);
    let keywords = scan.tokens.iter().filter(|token| token.kind == Kind::Keyword);
    let branches = keywords.filter(|&&token| BRANCHES.split(' ').any(|word| word == scan.spelling(token, text)));
    let mut places: Vec<usize> = branches.map(|token| token.start as usize).collect();
    places.dedup_by(|later, earlier| text.get(*earlier..*later).is_some_and(|between| !between.contains('\n')));
    places
}
