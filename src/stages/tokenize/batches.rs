//! Turning units into batches, each of which becomes one part, and feeding them to the workers.
//!
//! A stream can only be read from its start, so other threads read ahead and hand their batches over.

use std::io::BufRead;
use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{SyncSender, sync_channel};

use anyhow::{Context as _, Result, anyhow};

use super::Request;
use super::units::{Unit, weight};
use crate::corpus::SourceReader;
use crate::dataset::{Origin, Output, Part};
use crate::error::fail;
use crate::source::table::{Portion, Stretch, TableFile};
use crate::source::{self, Input, Listing, Skip};
use crate::stages::Execution;

/// What the workers of one shard share.
pub struct Context<'a> {
    pub request: &'a Request,
    pub listing: &'a Listing,
    pub reader: &'a SourceReader,
    pub output: &'a Output,
    pub execution: &'a Execution,
}

/// A member of an archive, read or skipped.
pub struct Document {
    pub path: PathBuf,
    pub project: Arc<str>,
    pub size: u64,
    pub bytes: Result<Vec<u8>, Skip>,
}

pub enum Material {
    /// The unit's own inputs, not yet read.
    Inputs,
    Documents(Vec<Document>),
    Rows(Stretch),
    /// Whole lines of a token file.
    Lines {
        first_line: u64,
        bytes: Vec<u8>,
    },
}

pub struct Batch<'a> {
    pub unit: &'a Unit,
    pub number: u64,
    pub material: Material,
}

/// Hands on a stream's batches, passing over those of other shards.
struct Feed<'a, 'b> {
    unit: &'a Unit,
    number: u64,
    sender: &'b SyncSender<Batch<'a>>,
}

impl Feed<'_, '_> {
    fn is_own(&self) -> bool {
        self.number % u64::from(self.unit.batches.count) == u64::from(self.unit.batches.index)
    }

    fn send(&mut self, material: Material) -> Result<()> {
        if self.is_own() {
            let batch = Batch { unit: self.unit, number: self.number, material };
            self.sender.send(batch).map_err(|_| anyhow!("the workers stopped"))?;
        }
        self.number += 1;
        Ok(())
    }
}

impl Context<'_> {
    /// Writes the parts of these units.
    pub fn tokenize(&self, units: &[Unit]) -> Result<Vec<Part>> {
        let inputs =
            units.iter().filter(|unit| !unit.is_stream).flat_map(|unit| &self.listing.inputs[unit.inputs.clone()]);
        let limits = &self.request.parameters.limits;
        let largest_file = inputs.map(|input| input.size).max().unwrap_or(0).min(limits.max_file_size);
        let memory_each = self.request.parameters.part_size.saturating_mul(8).saturating_add(2 * largest_file);
        let (sender, receiver) = sync_channel(1);
        let next = &AtomicUsize::new(0);
        let read = move |sender| {
            let mut own = std::iter::from_fn(|| units.get(next.fetch_add(1, Relaxed)));
            own.try_for_each(|unit| self.feed(unit, &sender)).inspect_err(|_| next.store(units.len(), Relaxed))
        };
        // Unpacking is several times as fast as scanning.
        let readers = self.execution.threads.div_ceil(4).min((self.execution.memory >> 28).max(1) as usize);
        std::thread::scope(|scope| {
            let senders = vec![sender; readers].into_iter();
            let readers: Vec<_> = senders.map(|sender| scope.spawn(move || read(sender))).collect();
            let written = self.execution.map(receiver, memory_each, |batch| self.write_part(batch));
            let ended = readers.into_iter().map(|reader| reader.join().unwrap_or_else(|panic| resume_unwind(panic)));
            let read: Result<()> = ended.collect();
            // A worker's failure stops the reader too, and is the cause.
            written.and_then(|parts| read.map(|()| parts.concat()))
        })
    }

    fn feed<'a>(&self, unit: &'a Unit, sender: &SyncSender<Batch<'a>>) -> Result<()> {
        let mut feed = Feed { unit, number: 0, sender };
        if !unit.is_stream {
            return feed.send(Material::Inputs);
        }
        let input = &self.listing.inputs[unit.inputs.start];
        // A stream's length is not known ahead, so progress runs on the estimate and stops short of it.
        let mut unreported = unit.weight;
        let mut advance = |amount: u64| {
            let step = amount.min(unreported / 4);
            unreported -= step;
            self.execution.observer.advance(step);
        };
        match self.request.parameters.from {
            Origin::Source => self.feed_archive(input, &mut feed, &mut advance)?,
            Origin::Table => self.feed_table(input, &mut feed, &mut advance)?,
            Origin::Sourcerercc => self.feed_token_file(input, &mut feed, &mut advance)?,
        }
        self.execution.observer.advance(unreported);
        Ok(())
    }

    fn feed_archive(&self, archive: &Input, feed: &mut Feed<'_, '_>, advance: &mut dyn FnMut(u64)) -> Result<()> {
        let Request { selection, parameters, .. } = self.request;
        let (mut documents, mut so_far) = (Vec::new(), 0u64);
        let is_source = |path: &Path| self.reader.may_be_source(path);
        let damage = source::visit_archive(archive, selection, &is_source, &parameters.limits, &mut |member| {
            so_far = so_far.saturating_add(weight(member.size));
            if feed.is_own() {
                let (path, project, size) = (member.path.clone(), member.project.clone(), member.size);
                let mut bytes = Vec::new();
                documents.push(Document { path, project, size, bytes: member.read(&mut bytes).map(|()| bytes) });
            }
            if so_far >= parameters.part_size {
                advance(std::mem::take(&mut so_far));
                feed.send(Material::Documents(std::mem::take(&mut documents)))?;
            }
            Ok(())
        })?;
        let Input { path, project, size, .. } = archive.clone();
        documents.extend(damage.map(|skip| Document { path, project, size, bytes: Err(skip) }));
        if documents.is_empty() { Ok(()) } else { feed.send(Material::Documents(documents)) }
    }

    fn feed_table(&self, table: &Input, feed: &mut Feed<'_, '_>, advance: &mut dyn FnMut(u64)) -> Result<()> {
        let parameters = &self.request.parameters;
        // A row that is too large to scan is still a row, and escapes lengthen it.
        let longest_line = (4 * parameters.limits.max_file_size).max(256 << 20);
        let portion = Portion { bytes: parameters.part_size, longest_line };
        TableFile::open(&table.path)?.read(feed.unit.groups.clone(), &parameters.columns, portion, &mut |stretch| {
            advance(parameters.part_size);
            feed.send(Material::Rows(stretch)).map(ControlFlow::Continue)
        })
    }

    fn feed_token_file(&self, input: &Input, feed: &mut Feed<'_, '_>, advance: &mut dyn FnMut(u64)) -> Result<()> {
        let parameters = &self.request.parameters;
        let mut reader = source::token_file::open(&input.path)?;
        let (mut first_line, mut line, mut bytes) = (1, 1, Vec::new());
        loop {
            let most = parameters.limits.max_file_size;
            let place = || format!("{}, line {line}", input.path.display());
            let read = std::io::Read::take(&mut reader, most + 1).read_until(b'\n', &mut bytes);
            let length = read.with_context(|| format!("cannot read {} (is the file whole?)", place()))? as u64;
            if length > most {
                fail!(Limit, "{} is over {most} bytes long; raise --max-file-size", place());
            }
            line += 1;
            if !bytes.is_empty() && (length == 0 || bytes.len() as u64 >= parameters.part_size) {
                advance(bytes.len() as u64);
                feed.send(Material::Lines { first_line, bytes: std::mem::take(&mut bytes) })?;
                first_line = line;
            }
            if length == 0 {
                return Ok(());
            }
        }
    }
}
