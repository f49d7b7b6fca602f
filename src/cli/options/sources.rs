//! The flags of `tokenize`, which say what to read and how.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};

use super::size::parse_size;
use crate::cli::config::Config;
use crate::dataset::{Origin, TokenizeParameters};
use crate::language::{Granularity, ScanOptions};
use crate::source::table::Columns;
use crate::source::{self, Limits, Selection};
use crate::stages::tokenize::Request;

/// Offsets within a part are 32 bits wide.
const LARGEST_SIZE: u64 = 1 << 30;

/// Which files to read, and how to split them.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Sources")]
pub struct SourceOptions {
    /// Read the sources listed in FILE too, one a line; - is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,

    /// What the sources are
    #[arg(long, value_enum, value_name = "KIND", default_value = "source")]
    pub from: Option<Origin>,

    /// What counts as a block
    #[arg(long, value_enum, default_value_t)]
    granularity: Granularity,

    /// At file granularity, read these described languages too, or `all`; `cognate languages` lists them
    #[arg(long, value_name = "LANGUAGES", value_delimiter = ',')]
    also_read: Vec<String>,

    /// For fragments, also read HTML, its template languages, and the markup of components
    #[arg(long)]
    templates: bool,

    /// Read only the files that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,

    /// Leave out the files and folders that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,

    /// Read files that .gitignore and .ignore leave out
    #[arg(long)]
    no_ignore: bool,

    /// Read hidden files and folders
    #[arg(long)]
    hidden: bool,

    /// In folders, read the files that Git tracks and no others, even if they are hidden or in .gitignore
    #[arg(long)]
    tracked: bool,

    /// Make each child of a source a project, instead of the source itself
    #[arg(long)]
    projects: bool,

    /// Decode files as this, such as shift_jis or windows-1252, instead of detecting it
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Also read the code that marker comments leave out
    #[arg(long)]
    no_markers: bool,

    /// Fail if a file is skipped or read only in part
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    columns: ColumnOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

/// Which columns of a table to read. A dot leads into a struct.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Tables")]
struct ColumnOptions {
    /// The column of code [default: content, text or code]
    #[arg(long, value_name = "NAME")]
    content_column: Option<String>,

    /// The column of paths, or '' for none [default: path, max_stars_repo_path, file_path or filename]
    #[arg(long, value_name = "NAME")]
    path_column: Option<String>,

    /// A column that identifies each row
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,

    /// A column of languages, such as Python or C++ [default: by each path]
    #[arg(long, value_name = "NAME")]
    language_column: Option<String>,

    /// A column of projects [default: each source is one]
    #[arg(long, value_name = "NAME")]
    project_column: Option<String>,
}

impl ColumnOptions {
    fn columns(&self) -> Columns {
        let Self {
            content_column: content,
            path_column: path,
            id_column: id,
            language_column: language,
            project_column: project,
        } = self.clone();
        Columns { content, path, id, language, project, ..Columns::default() }
    }
}

/// When to give up on a file.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Limits on input")]
struct LimitOptions {
    /// Skip larger files; takes units, as in 200M
    #[arg(long, value_name = "SIZE", default_value_t = Limits::default().max_file_size)]
    #[arg(value_parser = parse_size, hide_short_help = true)]
    max_file_size: u64,

    /// Stop reading an archive that expands to more than this many times its size
    #[arg(long, value_name = "RATIO", default_value_t = Limits::default().max_expansion, hide_short_help = true)]
    max_expansion: u64,

    /// Skip files whose mean line is longer, as minified
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().max_line_length, hide_short_help = true)]
    max_line_length: u64,

    /// Leave out blocks that are nested more deeply
    #[arg(long, value_name = "N", default_value_t = ScanOptions::default().max_depth, hide_short_help = true)]
    max_depth: u32,

    /// Has no effect: every file is read in linear time
    #[arg(long, value_name = "SECONDS", default_value_t = ScanOptions::default().max_parse_time.as_secs_f64())]
    #[arg(hide_short_help = true)]
    max_parse_seconds: f64,

    /// The source that one part of the tokens covers; a changed file has its part tokenized again
    #[arg(long, value_name = "SIZE", default_value = "4M", value_parser = parse_size, hide_short_help = true)]
    part_size: u64,
}

impl SourceOptions {
    /// The request for these sources and those in `--files-from`.
    pub fn request(&self, sources: &[PathBuf], config: &Config) -> Result<Request> {
        let mut request = self.request_without_list(sources, config)?;
        if let Some(list) = &self.files_from {
            request.sources.extend(source::read_file_list(list)?);
            request.list = Some(list.clone());
            if request.sources.is_empty() {
                bail!("{} lists no files; give it one path a line", list.display());
            }
        }
        if request.sources.is_empty() {
            bail!("no sources given; name a folder, file, glob or archive, as in `cognate run src`");
        }
        Ok(request)
    }

    /// The request for exactly these sources.
    pub fn request_without_list(&self, sources: &[PathBuf], config: &Config) -> Result<Request> {
        let selection = Selection {
            include: self.include.clone(),
            exclude: self.exclude.clone(),
            no_ignore: self.no_ignore,
            hidden: self.hidden,
            tracked: self.tracked,
            projects: self.projects,
            starts: ["include", "exclude"].map(|flag| config.start_of(flag).into()),
        };
        let parameters = self.parameters(config)?;
        Ok(Request {
            sources: sources.to_vec(),
            list: None,
            selection,
            parameters,
            strict: self.strict,
            defers_problems: false,
        })
    }

    fn parameters(&self, config: &Config) -> Result<TokenizeParameters> {
        let LimitOptions { max_file_size, max_expansion, max_line_length, max_depth, max_parse_seconds, part_size } =
            self.limits;
        if max_file_size.max(part_size) > LARGEST_SIZE {
            bail!("--max-file-size and --part-size can be at most 1G");
        }
        let max_parse_time =
            Duration::try_from_secs_f64(max_parse_seconds).ok().filter(|time| time.as_secs() < 1 << 30);
        let Some(max_parse_time) = max_parse_time else {
            bail!("--max-parse-seconds {max_parse_seconds} is not a time; give a number of seconds, such as 30");
        };
        let encoding = self.encoding.as_deref().map(source::encoding_named).transpose()?;
        Ok(TokenizeParameters {
            from: self.from.unwrap_or_default(),
            scan: ScanOptions {
                granularity: self.granularity,
                max_depth,
                max_parse_time,
                markers_off: self.no_markers,
                reads_markup: self.templates && self.granularity.has_fragments(),
                ..ScanOptions::default()
            },
            limits: Limits { max_file_size, max_expansion, max_line_length, ..Limits::default() },
            encoding: encoding.map(|encoding| encoding.name().to_owned()),
            extensions: config.extensions.clone(),
            languages: config.languages.clone(),
            also_read: self.also_read.clone(),
            part_size,
            columns: self.columns.columns(),
            every_file: false,
        })
    }
}
