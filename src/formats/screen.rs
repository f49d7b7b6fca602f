//! How a report is shown: a [`Presentation`], and the room and the colours that its [`Screen`] has.

use std::fmt::Display;
use std::io::Write;
use std::time::Instant;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

pub(super) const STRONG: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const PLACE: Style = AnsiColor::Cyan.on_default();
pub(super) const NOTICE: Style = AnsiColor::Yellow.on_default();

pub type Out<'a> = &'a mut (dyn Write + Send);

#[derive(Clone, Copy, Debug, Default)]
pub struct Presentation {
    /// How many groups to show, if not the format's default.
    pub top: Option<usize>,
    /// For text: the rank of the one group to show, whole.
    pub group: Option<usize>,
    pub screen: Screen,
    /// When the command began, for the time taken.
    pub started: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
pub struct Screen {
    pub has_colour: bool,
    pub columns: usize,
    /// Absent for a file or a pipe.
    pub rows: Option<usize>,
}

impl Default for Screen {
    fn default() -> Self {
        Self { has_colour: false, columns: 200, rows: None }
    }
}

impl Screen {
    pub(super) fn paint(&self, style: Style, text: impl Display) -> String {
        if self.has_colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

/// Fills `text` with spaces to this many columns.
pub(super) fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(text.width())))
}
