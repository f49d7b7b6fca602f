//! `--granularity fragment` and `function,fragment`.

mod exactness;
mod generator;
mod oracle;
mod reports;
mod source;
