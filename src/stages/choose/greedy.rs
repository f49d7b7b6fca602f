//! The rule of `dedup`: rows take turns, and a row that is still there at its turn is kept and removes its later clones.
//!
//! So a row's twin is the first kept row that it is a clone of.

use anyhow::Result;

use super::crowd::Crowd;
use super::edges::{NO_TURN, StoredEdges};
use super::inventory::{Fate, Inventory};
use crate::dataset::tables::{Bags, Copies};
use crate::dataset::{Dataset, Link};
use crate::stages::Execution;

/// By file number.
pub fn choose(clones: &Dataset, inventory: &Inventory, execution: &Execution) -> Result<Vec<Fate>> {
    let Inventory { files, first_copies, turns_of_blocks } = inventory;
    let index = clones.upstream(Link::Input)?.upstream(Link::Input)?;
    let ranks = index.upstream(Link::Input)?;

    // The first row of a class acts for it. An exact copy follows its first copy instead, whose language may differ.
    let mut classes: Vec<u32> = (0..turns_of_blocks.len() as u32).collect();
    let copies: Copies = clones.read()?;
    copies.block.iter().zip(copies.same_as).for_each(|(&block, same_as)| classes[block as usize] = same_as);
    let compared = ranks.read::<Bags>()?.block;
    let members = compared.iter().map(|&block| (classes[block as usize] as usize, turns_of_blocks[block as usize]));
    let members = members.filter(|&(_, turn)| first_copies[turn as usize] == turn);
    let mut leaders = vec![NO_TURN; classes.len()];
    members.clone().for_each(|(class, turn)| leaders[class] = leaders[class].min(turn));
    let (mut follows, mut fates) = (first_copies.clone(), vec![Fate::Uncompared; files.len()]);
    members.for_each(|(class, turn)| (follows[turn as usize], fates[turn as usize]) = (leaders[class], Fate::Kept));

    let mut stored = StoredEdges::new(clones, &leaders, files.len(), execution)?;
    let mut crowd = Crowd::new(&index, &ranks, &leaders, execution)?;
    for (turn, leader) in (0..).zip(follows) {
        stored.reach(turn, &fates)?;
        crowd.reach(turn, &mut fates)?;
        if leader != turn {
            fates[turn as usize] = match fates[leader as usize] {
                removed @ Fate::Removed { .. } => removed,
                _ => Fate::Removed { twin: leader, similarity: 1.0 },
            };
        } else if fates[turn as usize] == Fate::Kept {
            for edge in stored.edges.from(turn).iter().chain(crowd.edges.from(turn)) {
                if fates[edge.later as usize] == Fate::Kept {
                    fates[edge.later as usize] = Fate::Removed { twin: turn, similarity: edge.similarity };
                }
            }
        }
    }

    let mut by_file = vec![Fate::default(); files.len()];
    for (fate, &file) in fates.into_iter().zip(files) {
        by_file[file as usize] = match fate {
            Fate::Removed { twin, similarity } => Fate::Removed { twin: files[twin as usize], similarity },
            other => other,
        };
    }
    Ok(by_file)
}
