//! Groups of flags that several commands share, and their conversion to settings.

mod change;
mod choices;
mod everyday;
mod gate;
mod matching;
mod report;
mod resources;
mod screen;
mod size;
mod slurm;
mod sources;
mod stages;
mod work;

pub use change::ChangeOptions;
pub use everyday::GivenLimits;
pub use matching::{IndexOptions, RankOptions};
pub use report::ReportOptions;
pub use resources::Resources;
pub use screen::ScreenOptions;
pub use slurm::SlurmOptions;
pub use sources::SourceOptions;
pub use stages::StageOptions;
pub use work::nearest_work;
