//! Counting the lines that hold code.

use std::ops::Range;

/// The number of lines with more than white space outside `comments`, which are in order.
pub fn count_code_lines(text: &str, comments: &[Range<u32>]) -> u32 {
    let starts = std::iter::once(0).chain(comments.iter().map(|comment| comment.end as usize));
    let ends = comments.iter().map(|comment| comment.start as usize).chain([text.len()]);
    let (mut count, mut counted_to) = (0, 0);
    for (start, end) in starts.zip(ends) {
        while let Some(code) = text.get(start.max(counted_to)..end).map(str::trim_start).filter(|code| !code.is_empty())
        {
            let at = end - code.len();
            count += 1;
            counted_to = memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length);
        }
    }
    count
}
