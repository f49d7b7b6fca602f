//! A [`Gate`] decides whether a result should fail a build: by a ceiling on the share cloned, against a baseline, or by
//! what a change in Git adds.

mod baseline;
mod change;
mod earlier_release;
mod first_edition;
mod left_behind;

use std::path::PathBuf;

use anyhow::Result;

pub use self::baseline::Baseline;
pub use self::change::Change;
use self::first_edition::Reassessment;
use crate::error::fail;
use crate::formats::set_aside;
use crate::formats::wording::{self, count};
use crate::results::{Summary, View};

#[derive(Clone, Debug)]
pub struct Gate {
    /// In percent.
    pub fail_above: Option<f64>,
    pub baseline: Option<PathBuf>,
    /// Whether to accept today's clones instead of judging them.
    pub update_baseline: bool,
    /// It takes the place of a baseline.
    pub change: Option<Change>,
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
    fn is_asked_for(&self) -> bool {
        self.fail_above.is_some() || self.baseline.is_some() || self.change.is_some()
    }

    /// Fails on settings that cannot work, so that no stage runs in vain.
    pub fn check(&self, is_sweep: bool) -> Result<()> {
        if is_sweep && self.is_asked_for() {
            fail!(
                Settings,
                "--fail-above, --baseline, --since and --staged need one threshold; give --threshold a single value"
            );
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
        if view.has_set_all_aside() {
            let problem = set_aside::sentence(&view).unwrap_or_default();
            if self.is_asked_for() {
                fail!(NoInput, "the gate has no code to judge. {problem}");
            }
            warnings.push(format!("nothing was compared. {problem}"));
        }
        if let Some(limit) = self.fail_above {
            let summary = Summary::of(&view)?;
            if summary.percent_cloned() > limit {
                let (percent, lines) = (summary.percent_cloned(), wording::cloned_lines(view.clones, &summary));
                let excess = format!("{percent:.2}% is cloned ({lines}), which is above --fail-above {limit}");
                match earlier_release::percent_cloned(&view)?.filter(|&earlier| earlier <= limit) {
                    Some(earlier) => warnings.push(format!(
                        "{excess}. The gate passes, since it is {earlier:.2}% as Cognate 0.2.0 counted, which \
                         found fewer kinds of copy and set fewer files aside"
                    )),
                    None => failures.push(excess),
                }
            }
        }
        if let Some(change) = &self.change {
            let view = judge_change(change, view, &mut failures)?;
            return Ok(Judgement { view, failures, warnings, update: None });
        }
        let Some(path) = &self.baseline else { return Ok(Judgement { view, failures, warnings, update: None }) };
        if self.update_baseline {
            let update = Some(Baseline::to_record(&view, path)?);
            return Ok(Judgement { view, failures, warnings, update });
        }
        let (name, current) = (path.display(), Baseline::of(&view, path)?);
        let view = view.without_advice();
        let earlier = Baseline::read(path)?;
        if earlier.settings != current.settings {
            warnings.push(format!("{name} was made for {}, and this is {}", earlier.settings, current.settings));
        }
        let ((mut new, unclaimed), mut unseen) = (current.new_since(&earlier), 0);
        if earlier.is_of_an_older_edition(&current) {
            Reassessment { new, unseen } = first_edition::reassess(view.clones, &new, &unclaimed)?;
        }
        if earlier.predates_these_rules() && !new.is_empty() {
            let before = new.len();
            new = earlier_release::still_new(&view, &new, &earlier, path)?;
            if new.len() < before {
                warnings.push(format!(
                    "{name} was made by an earlier release, which did not report {} as this release does. They do not \
                     fail the gate; renew it with --update-baseline, so that further ones will",
                    count(before - new.len(), &format!("cloned {}", wording::noun(view.clones)))
                ));
            }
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

/// The view of the copies that a change adds, with those that it left behind.
fn judge_change<'a>(change: &Change, view: View<'a>, failures: &mut Vec<String>) -> Result<View<'a>> {
    let revisions = change.revisions(view.clones)?;
    let sure = view.clone().without_advice();
    let new = change::new_blocks(&sure, &revisions)?;
    let left_behind = left_behind::find(&sure, &revisions)?;
    let advice = change::advice(view, &revisions, &new)?;
    let view = View { change: Some(change.name.clone()), left_behind, advice, ..sure.against_baseline(&new) };
    if let [first, rest @ ..] = &Summary::of(&view)?.new_clones(&view)[..] {
        let [copy, original] = [first.a, first.b].map(|block| wording::place(view.clones, block));
        let more = if rest.is_empty() { String::new() } else { format!(", and {} more", rest.len()) };
        failures.push(format!("{copy} is a new copy of {original}{more}. {}", wording::HOW_TO_ACCEPT));
    }
    if change.fails_on_left_behind && !view.left_behind.is_empty() {
        failures.push(format!("{}; edit them too, or leave out --fail-left-behind", wording::left_behind(&view)));
    }
    Ok(view)
}
