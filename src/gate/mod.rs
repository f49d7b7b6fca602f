//! A [`Gate`] decides whether a result should fail a build: by a ceiling on the share cloned, or against a baseline.

mod baseline;
mod first_edition;

use std::path::PathBuf;

use anyhow::Result;

pub use self::baseline::Baseline;
use self::first_edition::Reassessment;
use crate::error::fail;
use crate::formats::wording::{self, count};
use crate::results::{Summary, View};

#[derive(Clone, Debug)]
pub struct Gate {
    /// In percent.
    pub fail_above: Option<f64>,
    pub baseline: Option<PathBuf>,
    /// Whether to accept today's clones instead of judging them.
    pub update_baseline: bool,
}

pub struct Judgement<'a> {
    /// What to report: against a baseline, only the new clones.
    pub view: View<'a>,
    /// Each reason to fail.
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
    /// What is to replace the baseline's file.
    pub update: Option<Baseline>,
}

impl Gate {
    /// Fails on settings that cannot work, so that no stage runs in vain.
    pub fn check(&self, is_sweep: bool) -> Result<()> {
        if is_sweep && (self.fail_above.is_some() || self.baseline.is_some()) {
            fail!(Settings, "--fail-above and --baseline need one threshold; give --threshold a single value");
        }
        match (&self.baseline, self.update_baseline) {
            (None, true) => fail!(Settings, "--update-baseline needs --baseline FILE, to say where to write"),
            (None, false) => Ok(()),
            (Some(path), true) => Baseline::check_replaceable(path),
            (Some(path), false) => Baseline::read(path).map(drop),
        }
    }

    pub fn judge<'a>(&self, view: View<'a>) -> Result<Judgement<'a>> {
        let (mut failures, mut warnings) = (Vec::new(), Vec::new());
        if let Some(limit) = self.fail_above {
            let summary = Summary::of(&view)?;
            if summary.percent_cloned() > limit {
                let (percent, lines) = (summary.percent_cloned(), wording::cloned_lines(view.clones, &summary));
                failures.push(format!("{percent:.2}% is cloned ({lines}), which is above --fail-above {limit}"));
            }
        }
        let Some(path) = &self.baseline else { return Ok(Judgement { view, failures, warnings, update: None }) };
        let (name, current) = (path.display(), Baseline::of(&view, path)?);
        if self.update_baseline {
            return Ok(Judgement { view, failures, warnings, update: Some(current) });
        }
        let earlier = Baseline::read(path)?;
        if earlier.settings != current.settings {
            warnings.push(format!("{name} was made for {}, and this is {}", earlier.settings, current.settings));
        }
        let ((mut new, unclaimed), mut unseen) = (current.new_since(&earlier), 0);
        if earlier.is_of_an_older_edition(&current) {
            Reassessment { new, unseen } = first_edition::reassess(view.clones, &new, &unclaimed)?;
        }
        let view = view.against_baseline(&new);
        if let new @ 1.. = Summary::of(&view)?.new_clones(&view).len() {
            let new = count(new, "clone");
            failures.push(format!("{new} not in {name}; merge the code, or accept it with --update-baseline"));
        }
        if unseen > 0 && !failures.is_empty() {
            let blocks = count(unseen, &format!("cloned {}", wording::noun(view.clones)));
            warnings.push(format!(
                "{name} was made by Cognate 0.1.0, which could not read {blocks} as this release does: callbacks, \
                 components, notebooks, scripts or code with docstrings. They may be old code; if so, renew it with \
                 --update-baseline"
            ));
        }
        Ok(Judgement { view, failures, warnings, update: None })
    }
}
