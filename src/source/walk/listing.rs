//! A [`Listing`] is what a walk found. It can be stored as bytes, so that one walk serves many processes.
//!
//! Numbers are 8 bytes, little-endian. Paths and texts are their length and their bytes. The caller guards the whole
//! against damage.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use crate::source::PassedOver;
use crate::source::input::{Input, Stamp, path_bytes, path_from_bytes};
use crate::source::skip::{Reason, Skip};

const REASONS: [Reason; 5] =
    [Reason::Binary, Reason::Unreadable, Reason::Minified, Reason::TooLarge, Reason::Unsupported];

/// The inputs and the skipped files are ordered by argument, then by the bytes of the path.
#[derive(Debug, Default)]
pub struct Listing {
    pub inputs: Vec<Input>,
    pub skipped: Vec<(PathBuf, Skip)>,
    pub passed_over: PassedOver,
    /// The projects of `--projects` in which the walk found nothing to read.
    pub empty_projects: Vec<Arc<str>>,
}

impl Listing {
    /// Appends the inputs and the skipped files, with the arguments that led to it.
    pub fn encode(&self, sources: &[PathBuf], out: &mut Vec<u8>) {
        let number = |out: &mut Vec<u8>, number: u64| out.extend(number.to_le_bytes());
        let field = |out: &mut Vec<u8>, bytes: &[u8]| {
            number(out, bytes.len() as u64);
            out.extend_from_slice(bytes);
        };
        number(out, sources.len() as u64);
        sources.iter().for_each(|source| field(out, path_bytes(source)));
        number(out, self.inputs.len() as u64);
        for Input { path, project, size, stamp, is_archive, argument } in &self.inputs {
            field(out, path_bytes(path));
            field(out, project.as_bytes());
            let place = u64::from(*argument) << 1 | u64::from(*is_archive);
            for value in [*size, stamp.modified_ns as u64, stamp.changed_ns as u64, stamp.inode, place] {
                number(out, value);
            }
        }
        number(out, self.skipped.len() as u64);
        for (path, skip) in &self.skipped {
            for bytes in [path_bytes(path), skip.reason.as_str().as_bytes(), skip.detail.as_bytes()] {
                field(out, bytes);
            }
        }
    }

    /// The listing and its arguments, or `None` for bytes that `encode` did not write.
    pub fn decode(bytes: &[u8]) -> Option<(Self, Vec<PathBuf>)> {
        let mut fields = Fields(bytes);
        let sources = fields.list(Fields::path)?;
        let mut project = Arc::<str>::from("");
        let inputs = fields.list(|fields| {
            let (path, name) = (fields.path()?, fields.bytes()?);
            if name != project.as_bytes() {
                project = str::from_utf8(name).ok()?.into();
            }
            let (size, modified_ns, changed_ns) = (fields.number()?, fields.number()? as i64, fields.number()? as i64);
            let (stamp, place) = (Stamp { modified_ns, changed_ns, inode: fields.number()? }, fields.number()?);
            let (is_archive, argument) = (place & 1 == 1, u32::try_from(place >> 1).ok()?);
            Some(Input { path, project: project.clone(), size, stamp, is_archive, argument })
        })?;
        let skipped = fields.list(|fields| {
            let (path, name) = (fields.path()?, fields.bytes()?);
            let reason = REASONS.into_iter().find(|reason| reason.as_str().as_bytes() == name)?;
            Some((path, Skip::new(reason, str::from_utf8(fields.bytes()?).ok()?)))
        })?;
        fields.0.is_empty().then_some((Self { inputs, skipped, ..Self::default() }, sources))
    }
}

impl Input {
    /// Whether the file still has its listed size and times. Some network file systems give it another inode on each
    /// machine.
    pub fn is_unchanged(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|metadata| {
            metadata.len() == self.size && Stamp { inode: self.stamp.inode, ..Stamp::of(&metadata) } == self.stamp
        })
    }
}

/// The bytes that are still to be decoded.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn number(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = usize::try_from(self.number()?).ok()?;
        self.0.split_off(..length)
    }

    fn path(&mut self) -> Option<PathBuf> {
        self.bytes().map(path_from_bytes)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = usize::try_from(self.number()?).ok().filter(|&count| count <= self.0.len() / 8)?;
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(item(self)?);
        }
        Some(items)
    }
}
