//! The plan of `cognate dedup`: a run, and two more steps.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Detector;
use crate::dataset::{Hold, Keep, Origin};
use crate::error::fail;
use crate::language::Granularity;
use crate::pipeline::{Corpus, Datasets, Plan};
use crate::source::real_path;

impl Detector {
    /// Leaves the kept and the removed rows of `sources` in `output`.
    pub(crate) fn deduplicate(
        mut self,
        sources: Vec<PathBuf>,
        benchmark: Vec<PathBuf>,
        keep: Keep,
        [work, output]: [&Path; 2],
    ) -> Result<Datasets> {
        let parameters = &mut self.request.parameters;
        let granularity = parameters.scan.granularity;
        if granularity.has_fragments() || (benchmark.is_empty() && granularity != Granularity::File) {
            fail!(Settings, "dedup compares whole files, or with --against functions too; give --granularity file");
        }
        if parameters.from == Origin::Sourcerercc {
            fail!(Settings, "token files hold no rows to keep; give dedup tables, folders or archives");
        }
        let real_output = real_path(output);
        let is_inside = |input: &&Path| real_path(input).starts_with(&real_output);
        if let Some(inside) = sources.iter().chain(&benchmark).map(PathBuf::as_path).chain([work]).find(is_inside) {
            fail!(
                Settings,
                "{} is in {}, which is replaced; give -o another folder",
                inside.display(),
                output.display()
            );
        }
        (parameters.every_file, parameters.limits.digests_large_files) = (true, true);
        let (mut corpus, second) = self.corpora(sources, benchmark)?;
        if let Corpus::Sources(_, _, index) = &mut corpus {
            index.sets_crowds_apart = second.is_none();
        }
        // A folder that will not do is refused before the work. Its marker also keeps the walk out of it.
        let _hold = Hold::for_writing(output)?;
        let mut plan = Plan::new(work, corpus, second);
        plan.then_deduplicate(keep, output);
        self.execute(&plan)
    }
}
