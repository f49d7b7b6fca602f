//! `--color`, and the size of the terminal.

use std::path::Path;

use clap::ColorChoice;
use terminal_size::{Height, Width, terminal_size_of};

use crate::cli::destination;
use crate::formats::Screen;

/// How text is shown.
#[derive(Clone, Debug, clap::Args)]
pub struct ScreenOptions {
    /// When to colour text; `auto` does so on a terminal, unless NO_COLOR is set
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
}

impl ScreenOptions {
    /// The screen of results that go to `output`, or to standard output.
    pub fn screen(&self, output: Option<&Path>) -> Screen {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let is_terminal = destination::is_terminal(output);
        let has_colour = match self.color {
            ColorChoice::Auto => {
                is_terminal && variable("NO_COLOR").is_none() && variable("TERM").is_none_or(|term| term != "dumb")
            }
            choice => choice == ColorChoice::Always,
        };
        let size = terminal_size_of(std::io::stdout()).filter(|_| is_terminal);
        let (columns, rows) = size.map(|(Width(columns), Height(rows))| (columns, usize::from(rows))).unzip();
        let columns = variable("COLUMNS").and_then(|columns| columns.parse().ok()).or(columns);
        Screen { has_colour, columns: columns.map_or(Screen::default().columns, usize::from), rows }
    }
}
