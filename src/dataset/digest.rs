//! Digests, which name datasets and decide whether they are current.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// The release, and a digest of the source that it was built from.
pub const BUILD: &str = env!("COGNATE_BUILD");

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The SHA-256 of a value's JSON, in hexadecimal. Paths must be passed as bytes, since JSON takes only UTF-8.
pub fn digest(value: &impl Serialize) -> String {
    hex(&Sha256::digest(serde_json::to_vec(value).expect("digested values hold no paths and only string keys")))
}
