//! `cognate languages`.

use anyhow::Result;

use crate::cli::context::Context;
use crate::cli::destination;
use crate::escape;
use crate::language::Languages;

pub fn run(context: &Context) -> Result<()> {
    let languages = Languages::new(&context.config.extensions, &context.config.languages)?;
    let all = languages.clone().with_all_shipped()?.with_templates();
    destination::write_to(None, |out| {
        for language in all.iter() {
            let extensions: Vec<String> =
                language.extensions().iter().map(|extension| format!(".{extension}")).collect();
            let granularities = match languages.by_name(language.name()) {
                _ if language.has_functions() => "function, block, file, fragment",
                _ if language.is_template() => "fragment, with check or --templates",
                Some(_) => "file, fragment",
                None => "fragment; file with --also-read",
            };
            let line = format!("{:<11} {}  ({granularities})", language.name(), extensions.join(" "));
            writeln!(out, "{}", escape::terminal(&line))?;
        }
        Ok(())
    })
}
