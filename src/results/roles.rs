//! The roles of a result's files and blocks.

use std::path::Path;

use super::{Clones, File};
use crate::source::{Role, RoleJudge};

impl Clones {
    /// By file. Inline tests have a role of their own.
    pub fn file_roles(&self) -> &[Role] {
        self.roles.get_or_init(|| {
            let mut judge = RoleJudge::new(&self.corrections);
            let role = |(number, File { path, project, marks, .. }): (u32, &File)| {
                let below = path.strip_prefix(&**project).ok().filter(|below| !below.as_os_str().is_empty());
                let name = Path::new(path.file_name().unwrap_or_default());
                let below = below.unwrap_or(if path.is_relative() { path } else { name });
                judge.role_of(&self.location_of(number), below, marks.is_generated)
            };
            (0..).zip(&self.files).map(role).collect()
        })
    }

    pub fn role(&self, block: u32) -> Role {
        let (file, block) = (self.file_of(block), self.block(block));
        match self.file_roles()[block.file as usize] {
            Role::Product if file.marks.is_in_a_test(block.start_line.midpoint(block.end_line)) => Role::Test,
            role => role,
        }
    }

    /// A file's [`File::block_lines`] in two shares, each with its role.
    pub fn lines_by_role(&self, file: usize) -> [(Role, u32); 2] {
        let (role, File { block_lines, marks, .. }) = (self.file_roles()[file], &self.files[file]);
        let tests = if role == Role::Product { marks.test_lines.min(*block_lines) } else { 0 };
        [(role, block_lines - tests), (Role::Test, tests)]
    }
}
