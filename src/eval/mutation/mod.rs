//! The paper's mutation and injection [`Experiment`].
//!
//! Real functions are drawn at random, and each mutant is a copy of one with a single edit. A function's mutants take
//! its place in a copy of its file. The stages then compare those files with the whole source tree, as `--against` does.
//! For fragments a run of the function's statements is mutated instead, and pasted into another function.

mod cause;
mod fragment_cause;
mod function;
mod inject;
mod operator;
mod runs;
mod site;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use foldhash::HashMap;

use self::cause::Inquiry;
use self::fragment_cause::FragmentInquiry;
use self::inject::{Host, Injector, LINES, TOKENS};
use self::operator::OPERATORS;
use super::score::{self, Tally};
use super::table;
use crate::dataset::{Dataset, IndexParameters, Link, RankParameters, digest};
use crate::language::Languages;
use crate::pipeline::{Corpus, Plan};
use crate::results::{Clones, Filter};
use crate::source::Selection;
use crate::stages::Execution;
use crate::stages::tokenize::Request;

pub struct Experiment {
    pub sources: Request,
    pub rank: RankParameters,
    pub index: IndexParameters,
    /// The size limits of the code that is mutated.
    pub drawn: RankParameters,
    /// Whether a mutant counts as found only if `check` would show it.
    pub only_mergeable: bool,
    /// For each operator.
    pub mutants: u32,
    pub seed: u64,
}

pub struct Results {
    originals: usize,
    /// What they are.
    noun: &'static str,
    by_operator: [Tally; OPERATORS.len()],
    by_type: [Tally; 3],
    /// The original's place, the operator, the edit and the cause.
    misses: Vec<Vec<String>>,
}

impl Experiment {
    pub fn run(&self, work: &Path, execution: &Execution) -> Result<Results> {
        let parameters = &self.sources.parameters;
        let languages = Languages::new(&parameters.extensions, &parameters.languages)?;
        let plan =
            |second| Plan::new(work, Corpus::Sources(Box::new(self.sources.clone()), self.rank, self.index), second);
        let mut tokenize = plan(None);
        tokenize.steps.truncate(1);
        let functions = inject::candidates(tokenize.run_locally(1, execution)?.last())?;
        let hosts = Injector::new(parameters, &self.drawn, &languages, self.mutants, self.seed).hosts(functions)?;
        if hosts.is_empty() {
            let ((fewest, most), (least, greatest)) = (LINES.into_inner(), TOKENS.into_inner());
            if parameters.scan.granularity.has_fragments() {
                let (shortest, longest) = runs::LINES.into_inner();
                bail!(
                    "the sources hold no two functions of {fewest} to {most} lines and {least} to {greatest} tokens, one \
                     with a run of {shortest} to {longest} lines within the size limits; give more code"
                );
            }
            bail!(
                "the sources hold no function of {fewest} to {most} lines and {least} to {greatest} tokens to mutate; give more code"
            );
        }

        let (folder, paths) = write_hosts(&hosts, work)?;
        let selection = Selection { no_ignore: true, hidden: true, ..Selection::default() };
        let plan =
            plan(Some(Request { sources: vec![folder], list: None, selection, strict: false, ..self.sources.clone() }));
        let datasets = plan.run_locally(1, execution)?;
        let index = datasets.last().upstream(Link::Input)?.upstream(Link::Input)?;
        let filter = Filter { only_mergeable: self.only_mergeable, ..Filter::default() };
        self.score(
            &Clones::load(datasets.last().clone(), execution.memory, &filter)?,
            &index,
            &hosts,
            &paths,
            &languages,
        )
    }

    fn score(
        &self,
        clones: &Clones,
        index: &Dataset,
        hosts: &[Host],
        paths: &[PathBuf],
        languages: &Languages,
    ) -> Result<Results> {
        let files: HashMap<(bool, &Path), u32> =
            clones.files.iter().map(|file| (file.is_second_corpus, file.path.as_path())).zip(0..).collect();
        let mutants =
            || hosts.iter().zip(paths).flat_map(|(host, path)| host.mutants.iter().map(move |m| (host, path, m)));
        let targets = mutants().map(|(host, path, mutant)| {
            let (original, copy) = (files.get(&(false, &host.original_path))?, files.get(&(true, path))?);
            Some([(*original, host.original), (*copy, mutant.lines)])
        });
        let found = score::find(clones, &targets.collect::<Vec<_>>())?;

        let has_fragments = self.sources.parameters.scan.granularity.has_fragments();
        let originals: foldhash::HashSet<_> =
            hosts.iter().map(|host| (&host.original_path, host.original.start, host.original.end)).collect();
        let mut results = Results {
            originals: originals.len(),
            noun: if has_fragments { "runs" } else { "functions" },
            by_operator: Default::default(),
            by_type: Default::default(),
            misses: Vec::new(),
        };
        let mut found = found.into_iter();
        for host in hosts {
            let mut missed = Vec::new();
            for (mutant, is_found) in host.mutants.iter().zip(&mut found) {
                let (_, clone_type, _) = OPERATORS[mutant.operator as usize];
                results.by_operator[mutant.operator as usize].add(is_found);
                results.by_type[usize::from(clone_type) - 1].add(is_found);
                missed.extend((!is_found).then_some(mutant));
            }
            let Some(language) = languages.for_path(&host.original_path).filter(|_| !missed.is_empty()) else {
                continue;
            };
            let inquiry =
                Inquiry { language, scan: &self.sources.parameters.scan, limits: &self.rank, rule: clones.rule };
            let of_fragments = FragmentInquiry::new(&inquiry, host, index, self.only_mergeable);
            for mutant in missed {
                let cause = match &of_fragments {
                    Some(inquiry) => inquiry.cause(mutant)?,
                    None => inquiry.cause(host, mutant),
                };
                let place = format!("{}:{}", host.original_path.display(), host.original.start);
                let (.., name) = OPERATORS[mutant.operator as usize];
                results.misses.push(vec![place, name.to_owned(), mutant.edit.clone(), cause]);
            }
        }
        Ok(results)
    }
}

/// Writes the hosts into a folder that is named by their contents. Gives the folder, and the path of each.
fn write_hosts(hosts: &[Host], work: &Path) -> Result<(PathBuf, Vec<PathBuf>)> {
    let contents: Vec<_> = hosts.iter().map(|host| (host.original_path.to_string_lossy(), &host.text)).collect();
    let folder = work.join("mutants").join(format!("{:.10}", digest(&contents)));
    let write = |(number, host): (usize, &Host)| {
        let path = folder.join(number.to_string()).with_extension(host.original_path.extension().unwrap_or_default());
        // The mark makes it UTF-8 whatever `--encoding` says of the sources.
        let bytes = format!("\u{feff}{}", host.text).into_bytes();
        if !fs::read(&path).is_ok_and(|present| present == bytes) {
            let written = fs::create_dir_all(&folder).and_then(|()| fs::write(&path, bytes));
            written.with_context(|| format!("cannot write {}; give --work another folder", path.display()))?;
        }
        Ok(path)
    };
    let paths = hosts.iter().enumerate().map(write).collect::<Result<_>>()?;
    Ok((folder, paths))
}

impl Results {
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let row = |clone_type: u8, name: &str, tally: &Tally| {
            [clone_type.to_string(), name.to_owned()].into_iter().chain(tally.cells()).collect()
        };
        let operators =
            OPERATORS.iter().zip(&self.by_operator).map(|(&(_, clone_type, name), tally)| row(clone_type, name, tally));
        let types = (1..).zip(&self.by_type).map(|(clone_type, tally)| row(clone_type, "all", tally));
        writeln!(out, "Mutants of {} {}.\n", self.originals, self.noun)?;
        table::write(
            &["type", "operator", "mutants", "found", "%"],
            2,
            &operators.chain(types).collect::<Vec<_>>(),
            out,
        )?;
        if !self.misses.is_empty() {
            writeln!(out)?;
            table::write(&["missed", "operator", "edit", "cause"], 4, &self.misses, out)?;
        }
        Ok(())
    }
}
