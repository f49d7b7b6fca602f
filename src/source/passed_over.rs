//! What a walk [`PassedOver`]: the files that it met and had no reader for.
//!
//! They are not skipped files, since nobody asked for them. Hidden, ignored and excluded files are not counted.

use std::collections::BTreeMap;
use std::path::Path;

use indicatif::HumanCount;

use serde::{Deserialize, Serialize};

use super::archive::{Format, archive_extension};
use super::roles::is_among;

/// With an extension after it, the name of a count in a dataset.
const COUNT_PREFIX: &str = "passed_over.";
/// What follows a dot is no extension if it is longer, as in `build.3f9a1c0d77e2b`.
const LONGEST_EXTENSION: usize = 12;
/// How many extensions a sentence names.
const NAMED: usize = 5;

/// From this share of the source files on, those that were not read are mentioned.
const NOTABLE_PERCENT: u64 = 5;
/// The extensions of program text that no scanner reads by default. Data and documents are not among them.
const CODE: &str = "ada adb ads apex asm awk bas bash bat cbl cl clj cljc cljs cls cmd cob coffee cr css cu cuh d dart el elm \
    erl ex exs f f03 f08 f77 f90 f95 fish for fs fsi fsx gd gleam glsl gradle groovy hack hcl hlsl hrl hs hx jl jsp less lhs \
    lisp lua m metal ml mli mm mojo move nim nix pas pl pm pp ps1 psm1 purs pxd pyx qml r raku re res rkt s sas sass sc \
    scala scm scss sh sml sol sql sv svh tcl tf v vala vb vba vbs vhd vhdl vim zig zsh";
/// The same for templates. Plain `.html` is as often a document, or a report that has just been written.
const TEMPLATES: &str = "ascx aspx cfm cshtml eex ejs erb ftl gjs gohtml gotmpl gsp gts haml handlebars hbs heex j2 jade \
    jbuilder jinja jinja2 latte leex liquid mako marko mustache njk pug razor slim styl templ tmpl tpl twig vm xaml";

fn is_code(extension: &str) -> bool {
    is_among(extension, CODE) || is_among(extension, TEMPLATES)
}

/// A number of files for each extension, which is in lower case, and empty for a file that has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PassedOver(BTreeMap<String, u64>);

impl PassedOver {
    pub fn add(&mut self, path: &Path) {
        let is_plausible = |extension: &&str| {
            extension.len() <= LONGEST_EXTENSION
                && extension.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'+')
                && extension.bytes().any(|byte| byte.is_ascii_alphabetic())
        };
        let extension = archive_extension(path).or_else(|| path.extension()?.to_str().filter(is_plausible));
        *self.0.entry(extension.unwrap_or_default().to_ascii_lowercase()).or_default() += 1;
    }

    /// Picks the tally out of a dataset's counts.
    pub fn from_counts<'a>(counts: impl Iterator<Item = (&'a str, u64)>) -> Self {
        Self(counts.filter_map(|(name, files)| Some((name.strip_prefix(COUNT_PREFIX)?.to_owned(), files))).collect())
    }

    pub fn to_counts(&self) -> impl Iterator<Item = (String, u64)> {
        self.0.iter().map(|(extension, &files)| (format!("{COUNT_PREFIX}{extension}"), files))
    }

    pub fn is_count_name(name: &str) -> bool {
        name.starts_with(COUNT_PREFIX)
    }

    pub fn files(&self) -> u64 {
        self.0.values().sum()
    }

    /// The part that reports tell of, and so the part whose change makes a dataset out of date. The rest must not:
    /// logs and reports appear beside the sources while a run's shards are still starting.
    pub fn reported(&self) -> Self {
        self.only(|extension| Format::of_extension(extension).is_some() || is_code(extension))
    }

    /// Source files in languages that were not read.
    pub fn code(&self) -> Self {
        self.only(is_code)
    }

    /// What a summary should say of it, beside this many files that were read. A few source files are mentioned only
    /// if it `tells_of_any`.
    pub fn notices(&self, files_read: u64, tells_of_any: bool) -> Vec<String> {
        let (code, all) = (self.code(), self.code().files() + files_read);
        let is_notable = 100 * code.files() >= NOTABLE_PERCENT * all.max(1) || (tells_of_any && code.files() > 0);
        let languages = is_notable.then(|| {
            let (unread, all, which) = (HumanCount(code.files()), HumanCount(all), code.by_extension());
            let are = if code.files() == 1 { "is in a language that was" } else { "are in languages that were" };
            format!("{unread} of {all} source files {are} not read ({which}): see `cognate languages`")
        });
        self.archive_notice().into_iter().chain(languages).collect()
    }

    pub fn archives(&self) -> Self {
        self.only(|extension| Format::of_extension(extension).is_some())
    }

    fn only(&self, keep: impl Fn(&str) -> bool) -> Self {
        Self(self.0.iter().filter(|(name, _)| keep(name)).map(|(name, &files)| (name.clone(), files)).collect())
    }

    fn commonest_first(&self) -> Vec<(&str, u64)> {
        let mut extensions: Vec<_> = self.0.iter().map(|(extension, &files)| (extension.as_str(), files)).collect();
        extensions.sort_by_key(|&(_, files)| std::cmp::Reverse(files));
        extensions
    }

    /// `3 .zip, 1 .7z`.
    pub fn by_extension(&self) -> String {
        let describe = |(extension, files)| match extension {
            "" => format!("{} without extension", HumanCount(files)),
            _ => format!("{} .{extension}", HumanCount(files)),
        };
        let named: Vec<_> = self.commonest_first().into_iter().take(NAMED).map(describe).collect();
        named.join(", ") + if self.0.len() > NAMED { ", ..." } else { "" }
    }

    /// How many archives were not opened and how to read them, if there were any.
    fn archive_notice(&self) -> Option<String> {
        let archives = self.archives();
        let (subject, them) = match archives.files() {
            0 => return None,
            1 => ("1 archive in a folder was".to_owned(), "it"),
            files => (format!("{} archives in folders were", HumanCount(files)), "them"),
        };
        let is_supported = |extension: &str| Format::of_extension(extension) != Some(Format::Unsupported);
        let supported = archives.only(is_supported);
        let remedy = match supported.commonest_first().first() {
            None => format!("unpack {them}"),
            Some((example, _)) => {
                let others = archives.only(|extension| !is_supported(extension));
                let unpack = (others.files() > 0).then(|| format!(", and unpack {}", others.by_extension()));
                format!("name {them}, as in '**/*.{example}', or use --projects{}", unpack.unwrap_or_default())
            }
        };
        Some(format!("{subject} not read ({}): {remedy}", archives.by_extension()))
    }
}
