//! The examples at the end of each command's help.

use clap::Command;

/// Each belongs to the command that it starts with.
const EXAMPLES: &[&str] = &[
    "check",
    "check -o clones.html",
    "check --since origin/main",
    "run src --threshold 0.8 -o pairs.csv",
    "run new --against old",
    "dedup data/*.parquet -o clean --keep largest",
    "dedup data -o clean --against benchmark",
    "report --group 1",
    "report --threshold 0.9 -o pairs.parquet",
    "diff src/cart.py:40 src/order.py:12",
    "search src/cart.py:40",
    "lsp --threshold 0.8",
    "languages",
    "clean --unused --dry-run",
    "tokenize src -o work/tokens",
    "rank work/tokens -o work/ranks --match shape",
    "index work/ranks -o work/index --threshold 0.8",
    "query work/index -o work/candidates --shard 0/4",
    "verify work/candidates -o work/clones",
    "list src -o work/listing",
    "inspect .cognate/tokens --problems",
    "eval recall .cognate/clones reference.csv",
    "eval mutation src --mutants 50",
    "completions bash",
    "man check",
];

/// Gives each subcommand its examples. `above` is the words between `cognate` and those, each with a space after it.
pub fn add(command: Command, above: &str) -> Command {
    command.mut_subcommands(|command| {
        let start = format!("{above}{} ", command.get_name());
        let own = EXAMPLES.iter().filter(|example| format!("{example} ").starts_with(&start));
        let lines: String = own.map(|example| format!("\n  cognate {example}")).collect();
        let earlier = command.get_after_help().map(|text| format!("{text}\n\n")).unwrap_or_default();
        add(command.after_help(format!("{earlier}Examples:{lines}")), &start)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        let root = crate::cli::command();
        for command in root.get_subcommands().filter(|command| !command.is_hide_set()) {
            assert!(command.get_after_help().unwrap().to_string().contains("\n  cognate "), "{command}");
        }
        for example in EXAMPLES {
            root.clone().try_get_matches_from(["cognate"].into_iter().chain(example.split(' '))).unwrap();
        }
    }
}
