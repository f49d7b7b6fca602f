//! Which parts of an outline should be blocks, by the rule in docs/languages.md. This shares no code with the scanners.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::outline::{Outline, Role};

/// The first token of a block, and one past its last.
pub type Span = (usize, usize);

/// Calls that only group test cases, and how many tokens from its lambda's start one may stand.
const GROUPS: [&str; 6] = ["describe", "context", "suite", "feature", "Describe", "shared_examples"];
const GROUP_REACH: usize = 12;

#[derive(Default)]
pub struct Expected {
    pub blocks: BTreeSet<Span>,
    /// Lambdas that are mostly other blocks, or group tests. Where a wrapper begins is a matter of taste, so a scanner
    /// may leave one out. If it does not, the span must be right.
    pub wrappers: BTreeSet<Span>,
    /// The bytes of blocks in which the scanner has no token, because it took them for text or a comment.
    pub lost: Vec<Range<usize>>,
    opaque: Vec<Span>,
}

impl Expected {
    /// Spans are in `tokens`, the byte ranges of the scanner's, because a token leaves out its quotes.
    pub fn new(outline: &Outline, text: &str, tokens: &[Range<usize>]) -> Self {
        let span = |bytes: &Range<usize>| {
            let end = tokens.partition_point(|token| token.start < bytes.end && token.end <= bytes.end);
            (tokens.partition_point(|token| token.start < bytes.start), end)
        };
        let mut outline = outline.clone();
        outline.sort_by_key(|(_, bytes)| (bytes.start, Reverse(bytes.end)));
        let (mut expected, mut parts, mut named_end) = (Self::default(), Vec::new(), 0);
        for (role, bytes) in outline {
            let (first, end) = span(&bytes);
            if role == Role::Opaque {
                expected.opaque.push((first, end));
            } else if role == Role::Function || bytes.start >= named_end {
                named_end = named_end.max(if role == Role::Lambda { 0 } else { bytes.end });
                if first < end { parts.push((role, (first, end))) } else { expected.lost.push(bytes) }
            }
        }

        for (index, &(role, (first, end))) in parts.iter().enumerate() {
            let (mut held, mut counted_to) = (0, first);
            for &(_, (inner_first, inner_end)) in parts[index + 1..].iter().take_while(|(_, inner)| inner.0 < end) {
                held += inner_end.saturating_sub(inner_first.max(counted_to));
                counted_to = counted_to.max(inner_end);
            }
            let near = &tokens[first.saturating_sub(GROUP_REACH)..end.min(first + GROUP_REACH)];
            let groups_tests = || near.iter().any(|token| GROUPS.contains(&&text[token.clone()]));
            let is_wrapper = role == Role::Lambda && held > 0 && (2 * held > end - first || groups_tests());
            if is_wrapper { &mut expected.wrappers } else { &mut expected.blocks }.insert((first, end));
        }
        expected
    }

    /// Whether the parser saw the code in a span.
    pub fn sees(&self, (first, end): Span) -> bool {
        !self.opaque.iter().any(|opaque| opaque.0 <= first && end <= opaque.1)
    }
}
