//! Showing two blocks side by side, for `cognate diff`.

use std::io::Write;

use anyhow::Result;

use super::text::write_comparison;
use super::{Screen, wording};
use crate::results::{Clones, Comparison, Filter, View};

pub fn compare(clones: &Clones, comparison: &Comparison, screen: &Screen, out: &mut dyn Write) -> Result<()> {
    let Comparison { shown, pair, shortfall, evidence } = comparison;
    let heading = pair.as_ref().map(wording::likeness).unwrap_or_else(|| {
        let cause = shortfall.as_ref().map(|cause| format!(": {cause}")).unwrap_or_default();
        format!("Not a clone pair at {}{cause}", wording::rule(&View::new(clones, &Filter::default())))
    });
    write_comparison(&shown.clones, &heading, [shown.pairs[0].a, shown.pairs[0].b], screen, out)?;
    if !evidence.is_empty() {
        writeln!(out, "\nWhat makes the score:\n  {}", evidence.join("\n  "))?;
    }
    Ok(())
}
