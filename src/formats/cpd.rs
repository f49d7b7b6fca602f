//! `--format cpd-xml`: the report of PMD's copy/paste detector, schema version 1.0.0.
//!
//! A duplication has one length and one piece of code, which a chained group does not. So each is a block together with
//! the blocks whose closest clone it is. Jenkins ignores `endline` and ends every location after that one length, so
//! the longer block of a pair is given only as far as the shorter one reaches.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::SystemTime;

use anyhow::Result;
use quick_xml::Writer;
use quick_xml::events::{BytesCData, BytesDecl, Event};

use super::screen::{Out, Presentation};
use crate::escape;
use crate::results::{Clones, Excerpts, Group, Summary, View};

type Xml<'a> = Writer<Out<'a>>;

pub fn write(view: &View<'_>, presentation: &Presentation, out: Out<'_>) -> Result<()> {
    let (clones, summary) = (view.clones, Summary::of(view)?);
    let groups = &summary.groups[..summary.groups.len().min(presentation.top.unwrap_or(usize::MAX))];
    let code = Excerpts::read(clones, groups.iter().flat_map(|group| group.blocks.iter().copied()));

    let mut xml = Writer::new_with_indent(out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = xml.create_element("pmd-cpd").with_attributes([
        ("xmlns", "https://pmd-code.org/schema/cpd-report"),
        ("pmdVersion", concat!("cognate ", env!("CARGO_PKG_VERSION"))),
        ("timestamp", &timestamp()),
        ("version", "1.0.0"),
    ]);
    root.write_inner_content(|xml| {
        for (centre, others) in groups.iter().flat_map(|group| closest_clones(&summary, group)) {
            let mut by_length: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
            for other in others {
                let lines = clones.block(centre).lines().min(clones.block(other).lines());
                by_length.entry(lines).or_insert_with(|| vec![centre]).push(other);
            }
            by_length.iter().try_for_each(|(&lines, blocks)| write_duplication(xml, clones, &code, lines, blocks))?;
        }
        let blocks = groups.iter().flat_map(|group| &group.blocks);
        let unavailable = blocks.filter_map(|&block| code.text(block).err().map(|why| (path_of(clones, block), why)));
        for (path, reason) in BTreeMap::from_iter(unavailable) {
            xml.create_element("error")
                .with_attributes([("filename", &*path), ("msg", &reason.to_string())])
                .write_empty()?;
        }
        Ok(())
    })?;
    Ok(writeln!(xml.get_mut())?)
}

/// The first `lines` lines of each block, with the code of the first block.
fn write_duplication(
    xml: &mut Xml<'_>,
    clones: &Clones,
    code: &Excerpts,
    lines: u32,
    blocks: &[u32],
) -> io::Result<()> {
    let lines_of = |block| code.text(block).unwrap_or_default().split('\n').take(lines as usize);
    let number = |(name, value): (&'static str, usize)| (name, Cow::from(value.to_string()));
    let size = [("lines", lines as usize), ("tokens", clones.block(blocks[0]).tokens.len())];
    let duplication = xml.create_element("duplication").with_attributes(size.map(number));
    duplication.write_inner_content(|xml| {
        for &block in blocks {
            let details = clones.block(block);
            let place = [
                ("line", details.start_line as usize),
                ("endline", (details.start_line + lines - 1) as usize),
                ("column", 1),
                ("endcolumn", 1 + lines_of(block).last().map_or(0, |line| line.chars().count())),
                ("begintoken", details.tokens.start as usize),
                ("endtoken", details.tokens.end.saturating_sub(1) as usize),
            ];
            let file = xml.create_element("file").with_attribute(("path", &*path_of(clones, block)));
            file.with_attributes(place.map(number)).write_empty()?;
        }
        let fragment = Vec::from_iter(lines_of(blocks[0])).join("\n");
        xml.create_element("codefragment").write_inner_content(|xml| {
            BytesCData::escaped(&escape::code(&fragment)).try_for_each(|piece| xml.write_event(Event::CData(piece)))
        })?;
        Ok(())
    })?;
    Ok(())
}

/// Each block that is another's closest clone, with those others. No pair comes twice.
fn closest_clones(summary: &Summary, group: &Group) -> BTreeMap<u32, Vec<u32>> {
    let partners: BTreeMap<u32, u32> = summary.members(group).map(|pair| (pair.a, pair.b)).collect();
    let closest = |block: u32| partners[&block];
    let is_mutual = |block: u32| closest(closest(block)) == block;
    let mut around: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for &block in group.blocks.iter().filter(|&&block| !is_mutual(block)) {
        around.entry(closest(block)).or_default().push(block);
    }
    for &first in group.blocks.iter().filter(|&&block| is_mutual(block) && block < closest(block)) {
        let second = closest(first);
        let joins_second = around.contains_key(&second) && !around.contains_key(&first);
        let (centre, other) = if joins_second { (second, first) } else { (first, second) };
        around.entry(centre).or_default().insert(0, other);
    }
    around
}

/// XML cannot hold most control characters, even as entities, so they are spelled out.
fn path_of(clones: &Clones, block: u32) -> String {
    escape::code(&escape::terminal(&escape::path(&clones.file_of(block).path))).into_owned()
}

/// Now, or `SOURCE_DATE_EPOCH` for a report that can be reproduced.
fn timestamp() -> String {
    let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse().ok());
    let seconds = fixed.unwrap_or_else(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64));
    chrono::DateTime::from_timestamp(seconds, 0).unwrap_or_default().to_rfc3339()
}
