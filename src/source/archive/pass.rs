//! What the readers of zip and tar archives share.

use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::source::{Limits, Reason, Skip, path_from_bytes};

/// Fills a buffer with one member's bytes.
pub type Contents<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> Result<(), Skip>;

/// Takes a member's name, size and contents, and says whether to go on.
pub type Visitor<'a> = &'a mut dyn FnMut(&Path, u64, Contents<'_>) -> ControlFlow<()>;

/// One pass over one archive.
pub struct Pass<'a> {
    pub path: &'a Path,
    pub limits: &'a Limits,
    /// The bytes that the archive may expand to.
    pub allowance: u64,
    pub wanted: &'a dyn Fn(&Path) -> bool,
}

impl Pass<'_> {
    pub fn check_expansion(&self, bytes: u64) -> Result<(), Skip> {
        if bytes <= self.allowance { Ok(()) } else { Err(self.over_expanded()) }
    }

    pub fn over_expanded(&self) -> Skip {
        let ratio = self.limits.max_expansion;
        let detail =
            format!("the archive expands to more than {ratio} times its size; raise --max-expansion to read all of it");
        Skip::new(Reason::TooLarge, detail)
    }

    /// Reads a member that claims `size` bytes, and never more than that.
    pub fn read_member(&self, mut member: impl Read, size: u64, buffer: &mut Vec<u8>) -> Result<(), Skip> {
        buffer.clear();
        self.limits.check_file(size, || Ok(member.by_ref().take(size)))?;
        member.take(size.saturating_add(1)).read_to_end(buffer).map_err(|error| match error.kind() {
            // The zip crate looks at a member's method of compression only when it is read.
            ErrorKind::Unsupported => unsupported(error),
            _ => damaged(error),
        })?;
        if buffer.len() as u64 != size {
            return Err(damaged(format_args!("a member does not hold the {size} bytes that its header states")));
        }
        Ok(())
    }
}

pub fn unsupported(feature: impl Display) -> Skip {
    Skip::new(Reason::Unsupported, format!("{feature}; unpack the archive first"))
}

pub fn damaged(cause: impl Display) -> Skip {
    // The tar crate quotes bad headers, which are arbitrary bytes.
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    Skip::new(Reason::Unreadable, format!("the archive is damaged or cut short ({cause}); fetch or create it again"))
}

/// Resolves `.`, `..` and a leading separator, so that every member lies below its archive.
pub fn member_name(raw: &[u8], separators: &[u8]) -> PathBuf {
    let mut name = PathBuf::with_capacity(raw.len());
    for part in raw.split(|byte| separators.contains(byte)) {
        match part {
            b"" | b"." => {}
            b".." => _ = name.pop(),
            _ => name.push(path_from_bytes(part)),
        }
    }
    name
}
