//! `cognate languages`.

use anyhow::Result;

use crate::cli::context::Context;
use crate::cli::destination;
use crate::escape;
use crate::language::Languages;

pub fn run(context: &Context) -> Result<()> {
    let languages = Languages::new(&context.config.extensions, &context.config.languages)?;
    destination::write_to(None, |out| {
        for language in languages.iter() {
            let extensions: Vec<String> =
                language.extensions().iter().map(|extension| format!(".{extension}")).collect();
            let note = if language.has_functions() { "" } else { "  (file granularity only)" };
            writeln!(out, "{}", escape::terminal(&format!("{:<12}{}{note}", language.name(), extensions.join(" "))))?;
        }
        Ok(())
    })
}
