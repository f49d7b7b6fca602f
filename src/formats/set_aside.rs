//! What a report says of the code that it did not compare, and `--set-aside`, which lists those files.

use anyhow::Result;
use indicatif::HumanCount;
use serde_json::json;

use super::screen::Out;
use super::wording::{self, count};
use crate::escape;
use crate::results::{Clones, Concentration, Summary, View};
use crate::source::{PassedOver, Role};

/// `Set aside 12 test files and 3 vendored files: …`, if any code was.
pub fn sentence(view: &View<'_>) -> Option<String> {
    let mut files = [0; Role::ALL.len()];
    for (_, verdict) in view.clones.set_aside() {
        files[verdict.role as usize] += 1;
    }
    let roles = Role::ALL.into_iter().zip(files).filter(|&(_, files)| files > 0);
    let mut parts: Vec<String> = roles.map(|(role, files)| count(files, &format!("{} file", role.name()))).collect();
    let with_tests = view.files_with_hidden_tests();
    parts.extend((with_tests > 0).then(|| format!("the inline tests of {}", count(with_tests, "file"))));
    let list = wording::listed(&parts);
    (!parts.is_empty()).then(|| format!("Set aside {list}: --role all compares them too, and --set-aside says why"))
}

/// A sentence for each sort of code that was not compared, and that nothing has warned of.
pub fn omissions(view: &View<'_>) -> Vec<String> {
    let clones = view.clones;
    let counts = &clones.counts;
    // `check` promises to read all that can be, so there even one file is worth a line.
    let tells_of_any = clones.parameters.tokenize.scan.reads_markup;
    let mut omissions = PassedOver::from_counts(counts.iter()).notices(counts.get("files_read"), tells_of_any);
    omissions.extend(sentence(view));
    if clones.has_unmergeable {
        omissions.push("Left out data, declarations and look-alikes: --mergeable=false shows them".to_owned());
    }
    if counts.get("lines_marked") > 0 {
        let unclosed = match counts.get("markers_unclosed") {
            0 => String::new(),
            1 => ", and 1 marker is never closed".to_owned(),
            markers => format!(", and {} are never closed", count(markers, "marker")),
        };
        let lines = count(counts.get("lines_marked"), "line");
        let command = command_for_problems(clones);
        omissions
            .push(format!("Markers left out {lines}{unclosed}: `{command}` lists them, and --no-markers reads them"));
    }
    omissions
}

fn command_for_problems(clones: &Clones) -> String {
    let marked = clones.tokens.iter().find(|tokens| tokens.counts().get("lines_marked") > 0);
    let place = marked.map(|tokens| escape::shell(&wording::from_here(tokens.canonical_path()))).unwrap_or_default();
    format!("cognate inspect {place} --problems")
}

/// Where most of the findings are, and the lines of configuration that would set them aside. Empty if they are spread.
pub fn concentration(view: &View<'_>, summary: &Summary) -> Vec<String> {
    let Some(Concentration { glob, role, families }) = Concentration::of(view, summary) else { return Vec::new() };
    let corrections = &view.clones.filter.corrections;
    let globs = corrections.written.get(&role).into_iter().flatten().chain([&glob]);
    let globs: Vec<String> = globs.map(|glob| escape::toml(glob)).collect();
    let file = corrections.folder.join("cognate.toml");
    let verb = if corrections.written.is_empty() { "add to" } else { "set in" };
    let share = format!("{} of the {} groups", HumanCount(families as u64), HumanCount(summary.groups.len() as u64));
    let place = glob.trim_start_matches('/');
    let lines = [
        format!("{share} lie in {place}. If that is not your own code, {verb} {}:", escape::path(&file)),
        "    [roles]".to_owned(),
        format!("    {} = [{}]", role.name(), globs.join(", ")),
    ];
    lines.iter().map(|line| escape::terminal(line).into_owned()).collect()
}

/// A line for each file, with its role and why it has that. `format` is the name of one that was asked for.
pub fn write_list(clones: &Clones, format: &str, out: Out<'_>) -> Result<()> {
    let mut files: Vec<_> = clones.set_aside().collect();
    files.sort_by_key(|(file, verdict)| (verdict.role, file.path.as_os_str()));
    if format == "csv" {
        writeln!(out, "path,role,reason")?;
    }
    let mut objects = Vec::new();
    for (file, verdict) in &files {
        let (role, reason) = (verdict.role.name(), &*verdict.reason);
        match format {
            "csv" => {
                let mut row = Vec::new();
                escape::csv_path(&file.path, &mut row);
                row.extend(format!(",{role},").bytes());
                escape::csv_text(reason, &mut row);
                out.write_all(&row)?;
                writeln!(out)?;
            }
            "json" | "jsonl" => {
                objects.push(json!({ "path": escape::path(&file.path), "role": role, "reason": reason }).to_string())
            }
            _ => {
                let line = format!("{role:<9}  {}  ({reason})", wording::from_here(&clones.location(file)));
                writeln!(out, "{}", escape::terminal(&line))?;
            }
        }
    }
    match format {
        "json" => writeln!(out, "[\n{}\n]", objects.join(",\n"))?,
        "jsonl" => objects.iter().try_for_each(|object| writeln!(out, "{object}"))?,
        "text" if files.is_empty() => writeln!(out, "No file was set aside")?,
        _ => {}
    }
    Ok(())
}
