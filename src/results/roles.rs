//! The roles of a result's files and blocks, and which of them its filter shows.

use std::path::Path;

use super::{Clones, File};
use crate::corpus::Span;
use crate::source::{Role, RoleJudge, Subject, Verdict};
use crate::stages::tokenize::Problem;

impl Clones {
    /// For each of the files, and then for each of the skipped ones. Inline tests have a role of their own.
    pub fn verdicts(&self) -> &[Verdict] {
        self.verdicts.get_or_init(|| {
            let locations = (0..self.files.len() as u32).map(|file| self.location_of(file));
            let locations = locations.chain(self.skipped.iter().map(|file| self.location(file)));
            let subjects = self.files.iter().chain(&self.skipped).zip(locations);
            let subjects: Vec<Subject<'_>> = subjects
                .map(|(file, location)| Subject { location, below: path_in_project(file), marks: &file.marks })
                .collect();
            RoleJudge { corrections: &self.filter.corrections, conventions: self.filter.conventions }.judge(&subjects)
        })
    }

    pub fn role(&self, block: u32) -> Role {
        self.role_at(self.block(block).file, self.block(block))
    }

    fn role_at(&self, file: u32, span: &Span) -> Role {
        let marks = &self.files[file as usize].marks;
        match self.verdicts()[file as usize].role {
            Role::Product if marks.is_in_a_test(span.start_line.midpoint(span.end_line)) => Role::Test,
            role => role,
        }
    }

    /// A file's [`File::block_lines`] in two shares, each with its role.
    pub fn lines_by_role(&self, file: usize) -> [(Role, u32); 2] {
        let (role, File { block_lines, marks, .. }) = (self.verdicts()[file].role, &self.files[file]);
        let tests = if role == Role::Product { marks.test_lines.min(*block_lines) } else { 0 };
        [(role, block_lines - tests), (Role::Test, tests)]
    }

    /// Whether the roles and the skipped paths of its filter leave some code of a file.
    pub(super) fn shows(&self, file: u32, span: &Span) -> bool {
        let roles = &self.filter.roles;
        let File { path, project, .. } = &self.files[file as usize];
        (roles.is_empty() || roles.contains(&self.role_at(file, span))) && !self.filter.skips(path, project)
    }

    /// Whether they may leave any code of it.
    pub(super) fn shows_any_of(&self, file: u32) -> bool {
        let roles = &self.filter.roles;
        let details = &self.files[file as usize];
        let has_shown_tests = !details.marks.tests.is_empty() && roles.contains(&Role::Test);
        (roles.is_empty() || has_shown_tests || roles.contains(&self.verdicts()[file as usize].role))
            && !self.filter.skips(&details.path, &details.project)
    }

    /// The files, read or skipped, whose role its filter leaves out.
    pub fn set_aside(&self) -> impl Iterator<Item = (&File, &Verdict)> {
        let roles = &self.filter.roles;
        let verdicts = if roles.is_empty() { &[] } else { self.verdicts() };
        self.files.iter().chain(&self.skipped).zip(verdicts).filter(|(_, verdict)| !roles.contains(&verdict.role))
    }

    /// Leaves out the problems of the files that are set aside anyway.
    pub fn keep_problems_that_matter(&self, problems: &mut Vec<Problem>) {
        let aside: foldhash::HashSet<&Path> = self.set_aside().map(|(file, _)| &*file.path).collect();
        problems.retain(|problem| !aside.contains(&*problem.path));
    }
}

fn path_in_project(File { path, project, .. }: &File) -> &Path {
    let below = path.strip_prefix(&**project).ok().filter(|below| !below.as_os_str().is_empty());
    below.unwrap_or(if path.is_relative() { path } else { Path::new(path.file_name().unwrap_or_default()) })
}
