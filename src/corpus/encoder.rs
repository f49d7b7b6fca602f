//! Giving the blocks of one dictionary to a match mode, for their contents.

use super::{Word, words_of};
use crate::dataset::tables::{Dictionary, Spans};
use crate::dataset::{Origin, RankParameters};
use crate::language::Kind;
use crate::similarity::Lexeme;

/// The rows of the blocks that are within the size limits.
pub fn admitted(
    spans: &Spans,
    limits: &RankParameters,
    origin: Origin,
) -> impl DoubleEndedIterator<Item = usize> + Clone {
    let least_lines = if origin == Origin::Sourcerercc { 0 } else { limits.min_lines };
    let tokens = limits.min_tokens..=limits.max_tokens.unwrap_or(u32::MAX);
    (0..spans.tokens.len()).filter(move |&row| {
        spans.end_line[row] - spans.start_line[row] + 1 >= least_lines && tokens.contains(&spans.tokens[row])
    })
}

pub fn lexeme(kind: Kind) -> Lexeme {
    match kind {
        Kind::Keyword => Lexeme::Keyword,
        Kind::Identifier => Lexeme::Name,
        Kind::TypeName => Lexeme::TypeName,
        Kind::Number | Kind::String | Kind::Character => Lexeme::Literal,
        Kind::Constant => Lexeme::Constant,
        Kind::Operator => Lexeme::Operator,
    }
}

/// Blocks with their tokens: those of a stored part, or of one text.
pub(super) struct BlockTokens {
    pub origin: Origin,
    pub spans: Spans,
    pub sequence: Vec<u32>,
    pub dictionary: Dictionary,
}

impl BlockTokens {
    /// Gives the row and the content of each block that is within the size limits, and has any.
    pub fn for_each_content(
        &self,
        parameters: &RankParameters,
        mut rank: impl FnMut(Word) -> u32,
        mut visit: impl FnMut(u32, &[u32]),
    ) {
        let Self { origin, spans, sequence, dictionary } = self;
        let (mut encoder, mut content) = (parameters.mode.encoder(), Vec::new());
        for (text, &kind) in dictionary.text.iter().zip(&dictionary.kind) {
            let kind = Kind::ALL[kind as usize % Kind::ALL.len()];
            encoder.define(lexeme(kind), text, &mut words_of(kind, text).map(&mut rank));
        }
        for row in admitted(spans, parameters, *origin) {
            let tokens = &sequence[spans.first_token[row] as usize..][..spans.tokens[row] as usize];
            content.clear();
            encoder.encode(tokens, (spans.name_token[row] as usize).checked_sub(1), &mut content);
            if content.len() as u32 >= parameters.mode.least_length(parameters.min_tokens).max(1) {
                visit(row as u32, &content);
            }
        }
    }
}
