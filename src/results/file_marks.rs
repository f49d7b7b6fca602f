//! Reading what the tokens hold about the roles of their files.

use anyhow::Result;

use super::clones::File;
use crate::dataset::tables::{Blocks, Roles, StoredClues};
use crate::dataset::{PartReader, Table};
use crate::source::{Clue, Notice, Role};

/// Getters and setters have the same forms in any file, so the forms of a stamp have so many tokens in all.
const LEAST_STAMP_TOKENS: u32 = 100;

pub fn add_roles(reader: &PartReader<'_>, files: &mut [File]) -> Result<()> {
    let roles: Roles = reader.read()?;
    for row in 0..roles.rows() {
        let file = files.get_mut(roles.file[row] as usize).ok_or_else(|| reader.damaged("it names an unknown file"))?;
        match roles.role[row] == Role::Generated as u8 {
            true => file.marks.is_generated = true,
            false => file.marks.tests.push(roles.start_line[row]..=roles.end_line[row]),
        }
    }
    Ok(())
}

pub fn add_clues(reader: &PartReader<'_>, files: &mut [File]) -> Result<()> {
    let rows: StoredClues = reader.read()?;
    for (row, name) in rows.clue.iter().enumerate() {
        let file = files.get_mut(rows.file[row] as usize).ok_or_else(|| reader.damaged("it names an unknown file"))?;
        let clues = &mut file.marks.clues;
        clues.found.extend(Clue::ALL.into_iter().find(|clue| clue.name() == name));
        if name == StoredClues::NOTICE {
            clues.notice = Some(Notice { licence: rows.licence.get(row).into(), holder: rows.holder.get(row).into() });
        }
    }
    Ok(())
}

/// A file's stamp is the set of its functions' forms. A template may repeat one for each field, so their number is left out.
pub fn add_stamps(blocks: &Blocks, files: &mut [File]) {
    let mut forms: Vec<(u64, u32)> = Vec::new();
    let mut first = 0;
    for own in blocks.file.chunk_by(u32::eq) {
        forms.clear();
        forms.extend((first..first + own.len()).map(|row| (blocks.blanked_hash[row], blocks.tokens[row])));
        first += own.len();
        forms.sort_unstable();
        forms.dedup();
        if forms.len() > 1
            && forms.iter().map(|&(_, tokens)| u64::from(tokens)).sum::<u64>() >= LEAST_STAMP_TOKENS.into()
        {
            files[own[0] as usize].marks.stamp =
                Some(forms.iter().fold(0, |stamp: u64, (form, _)| stamp.rotate_left(1) ^ form));
        }
    }
}
