//! `lsp`: a language server that shows the clones of functions and fragments while they are edited.
//!
//! [`serve`] runs the stages up to `index` in the background and loads the result into a live index. From then on an
//! edit replaces one file's blocks in memory, and clones are looked up only for the files that are open.
//!
//! From the outside in: `transport` frames messages, `server` routes them, and `client` sends ours. `documents` holds
//! the open files and `views` words their clones. `indexer` decides when to look at the disk, `workspace` reads what
//! changed there, `live` holds files and blocks, and `classes` finds the clones among their contents.
//! `fragments` holds the files' tokens, and finds the runs that they share.

mod capabilities;
mod classes;
mod client;
mod documents;
mod fragments;
mod indexer;
mod live;
mod loader;
mod paths;
mod server;
mod settings;
mod text;
mod transport;
mod views;
mod workspace;

pub use self::server::serve;
pub use self::settings::Settings;
