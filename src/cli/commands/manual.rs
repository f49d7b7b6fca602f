//! `cognate completions` and `cognate man`, both made from the definitions of the flags.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::destination;

#[derive(Debug, clap::Args)]
pub struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub fn run(&self, mut root: Command) -> Result<()> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "cognate", &mut script);
        destination::write_to(None, |out| Ok(out.write_all(&script)?))
    }
}

#[derive(Debug, clap::Args)]
pub struct Manual {
    /// The subcommand whose page to print [default: the page of cognate itself]
    #[arg(value_name = "COMMAND")]
    names: Vec<String>,

    /// Write every page into this folder instead, such as ~/.local/share/man/man1
    #[arg(long, short, value_name = "DIR", conflicts_with = "names")]
    output: Option<PathBuf>,
}

impl Manual {
    pub fn run(&self, root: Command) -> Result<()> {
        let mut root = root.disable_help_subcommand(true);
        root.build();
        let page = |command: &Command| Man::new(command.clone()).source(concat!("cognate ", env!("CARGO_PKG_VERSION")));
        let Some(folder) = &self.output else {
            let command = self.names.iter().try_fold(&root, |command, name| {
                command
                    .find_subcommand(name)
                    .with_context(|| format!("no command is named {name}; see `cognate --help`"))
            })?;
            return destination::write_to(None, |out| Ok(page(command).render(out)?));
        };
        let mut commands = vec![&root];
        while let Some(command) = commands.pop() {
            let page = page(command);
            destination::write_to(Some(&folder.join(page.get_filename())), |out| Ok(page.render(out)?))?;
            commands.extend(command.get_subcommands().filter(|command| !command.is_hide_set()));
        }
        Ok(())
    }
}
