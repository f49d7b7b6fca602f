//! Refusing a part whose tokens are out of all proportion to its source.
//!
//! Stages divide their work by part, and a part is a few megabytes of source. But a token counts once for each block
//! around it, and a token file gives counts, so a small part can stand for more tokens than the memory holds.

use bytesize::ByteSize;

/// The most that any stage holds for each token of a part.
const BYTES_PER_TOKEN: u64 = 24;
/// A budget this small is a wish to use little, which the program alone would break.
const LEAST_BUDGET: u64 = 64 << 20;

/// What to say of a part that does not fit, if it does not. Ordinary code has far fewer tokens than bytes.
pub fn excess(tokens: u64, source_bytes: u64, memory: u64) -> Option<String> {
    let needed = tokens.saturating_mul(BYTES_PER_TOKEN);
    (tokens > source_bytes && needed > memory.max(LEAST_BUDGET)).then(|| {
        format!("{tokens} tokens, which need {} and so more than --memory {}", ByteSize(needed), ByteSize(memory))
    })
}
