//! Lists the groups of clones in the given paths, and then their pairs.
//!
//! ```sh
//! cargo run --example duplicates -- examples/shop
//! ```

use cognate::{Detector, Result};

fn main() -> Result<()> {
    let sources: Vec<_> = std::env::args_os().skip(1).collect();
    let findings = Detector::new().threshold(0.8)?.find(&sources)?;
    for warning in findings.warnings()? {
        eprintln!("warning: {}", warning.escape_debug());
    }
    for group in findings.groups()? {
        let names: Vec<_> = group.members.iter().map(|member| member.name).collect();
        println!("{} lines to save in {names:?}", group.lines_saved);
    }
    for pair in findings.pairs() {
        let pair = pair?;
        println!("{:.0}% {:?} {:?}", 100.0 * pair.similarity, pair.a.to_string(), pair.b.to_string());
    }
    Ok(())
}
