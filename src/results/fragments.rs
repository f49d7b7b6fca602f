//! Adding a dataset's fragments to its blocks, without the pairs that only repeat pairs of functions.

use anyhow::Result;
use foldhash::HashMap;

use super::clones::{Class, ClassPair, ClonedBlock, File};
use crate::corpus::Span;
use crate::dataset::tables::{Fragments, Pairs};
use crate::dataset::{Dataset, Table};
use crate::similarity::fragment::only_repeats_functions;

type FilesWithBlocks = [(File, Vec<ClonedBlock>)];

/// A fragment, with the place of its file.
type Side = (usize, Span);

/// Which functions are clones of which.
struct FunctionPairs<'a> {
    files: &'a FilesWithBlocks,
    /// By class: itself, and those that it has a stored pair with.
    partners: Vec<Vec<u32>>,
    /// By file, for each block: how far it and those before it reach. This finds the first that overlaps some tokens.
    reach: Vec<Vec<u32>>,
}

impl<'a> FunctionPairs<'a> {
    fn new(dataset: &Dataset, class_of: &[u32], files: &'a FilesWithBlocks, classes: usize) -> Result<Self> {
        let mut partners: Vec<Vec<u32>> = (0..classes as u32).map(|class| vec![class]).collect();
        for reader in dataset.parts::<Pairs>() {
            let pairs: Pairs = reader.read()?;
            for [a, b] in pairs.a.iter().zip(&pairs.b).map(|(&a, &b)| [a, b].map(|block| class_of[block as usize])) {
                partners[a as usize].push(b);
                partners[b as usize].push(a);
            }
        }
        let furthest = |end: &mut u32, block: &ClonedBlock| {
            *end = block.tokens.end.max(*end);
            Some(*end)
        };
        let reach = files.iter().map(|(_, blocks)| blocks.iter().scan(0, furthest).collect()).collect();
        Ok(Self { files, partners, reach })
    }

    fn overlapping(&self, (file, fragment): &Side) -> impl Iterator<Item = &ClonedBlock> {
        let first = self.reach[*file].partition_point(|&end| end <= fragment.tokens.start);
        let from_there = self.files[*file].1[first..].iter();
        from_there
            .take_while(|function| function.tokens.start < fragment.tokens.end)
            .filter(|function| function.overlaps(fragment))
    }

    fn are_repeated_by(&self, [own, other]: [&Side; 2], min_tokens: u32) -> bool {
        let mut opposite: Vec<&ClonedBlock> = self.overlapping(other).collect();
        opposite.sort_unstable_by_key(|function| function.class);
        let is_paired = |function: &&ClonedBlock| {
            self.partners[function.class as usize].iter().any(|&class| {
                let from_there = opposite[opposite.partition_point(|partner| partner.class < class)..].iter();
                from_there
                    .take_while(|partner| partner.class == class)
                    .any(|partner| own.0 != other.0 || !partner.overlaps(function))
            })
        };
        let paired = self.overlapping(own).filter(is_paired).map(|function| function.tokens.clone());
        !opposite.is_empty() && only_repeats_functions(&own.1.tokens, paired, min_tokens)
    }
}

/// Gives each fragment a class and a block in its file, in no order, and returns their pairs.
pub fn add(
    dataset: &Dataset,
    class_of: &[u32],
    files: &mut FilesWithBlocks,
    classes: &mut Vec<Class>,
) -> Result<Vec<ClassPair>> {
    let readers = dataset.parts::<Fragments>();
    if readers.is_empty() {
        return Ok(Vec::new());
    }
    let places: HashMap<_, usize> =
        files.iter().map(|(file, _)| (file.is_second_corpus, file.stored_as)).zip(0..).collect();
    let (functions, min_tokens) =
        (FunctionPairs::new(dataset, class_of, files, classes.len())?, dataset.rank_parameters()?.min_tokens);
    let mut kept: Vec<([Side; 2], u32)> = Vec::new();
    for reader in readers {
        let rows: Fragments = reader.read()?;
        let side = |row: usize| {
            let file = places.get(&(rows.corpus[row] == 1, (rows.part[row], rows.file[row])));
            let span = Span {
                name: rows.name.get(row).into(),
                start_line: rows.start_line[row],
                end_line: rows.end_line[row],
                tokens: rows.first_token[row]..rows.first_token[row] + rows.tokens[row],
                exact_hash: rows.exact_hash[row],
                blanked_hash: rows.blanked_hash[row],
            };
            file.map(|&file| (file, span)).ok_or_else(|| reader.damaged("it names an unknown file"))
        };
        for first in (0..rows.rows() / 2).map(|pair| 2 * pair) {
            let (a, b) = (side(first)?, side(first + 1)?);
            if !(functions.are_repeated_by([&a, &b], min_tokens) && functions.are_repeated_by([&b, &a], min_tokens)) {
                kept.push(([a, b], rows.shared[first]));
            }
        }
    }

    let mut known = HashMap::default();
    let pairs = kept.into_iter().map(|(sides, shared)| {
        let lengths = sides.each_ref().map(|(_, span)| span.tokens.len() as u32);
        let classes = sides.map(|(file, span)| {
            let class = *known.entry((file, span.tokens.clone())).or_insert_with(|| {
                let class = classes.len() as u32;
                classes.push(Class::default());
                files[file].1.push(ClonedBlock {
                    file: 0,
                    number: 0,
                    span,
                    within: "".into(),
                    is_fragment: true,
                    class,
                    parent: None,
                });
                class
            });
            classes[class as usize].degree += 1;
            class
        });
        ClassPair { classes, shared, lengths, score: 0 }
    });
    Ok(pairs.collect())
}
