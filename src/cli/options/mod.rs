//! Groups of flags that several commands share, and their conversion to settings.

mod choices;
mod gate;
mod matching;
mod report;
mod resources;
mod screen;
mod size;
mod slurm;
mod sources;

pub use matching::{IndexOptions, RankOptions};
pub use report::ReportOptions;
pub use resources::Resources;
pub use screen::ScreenOptions;
pub use slurm::SlurmOptions;
pub use sources::SourceOptions;
