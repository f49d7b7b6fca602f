//! A synthetic corpus with calls and nested statements, so that every kind of matching has something to find.

use super::Sandbox;

/// Configuration files that between them cover each match mode, measure and granularity.
pub const CONFIGURATIONS: [&str; 9] = [
    "",
    "measure = 'jaccard'\nthreshold = 0.6",
    "measure = 'cosine'\nsegment-tokens = 200\npart-size = '8K'",
    "match = 'shape'",
    "match = 'scored'\nsegment-tokens = 200",
    "granularity = 'block'",
    "granularity = 'block'\nnested = true\nthreshold = 0.8",
    "granularity = 'block'\nmatch = 'shape'\nsegment-tokens = 200",
    "granularity = 'file'\nthreshold = 0.5",
];

/// A sandbox with the corpus in `src`, and a `cognate.toml` of small size limits and then `configuration`.
pub fn sandbox(seed: u64, functions: usize, configuration: &str) -> Sandbox {
    let sandbox = Sandbox::with_corpus(seed, functions);
    for (path, bytes) in sandbox.files("src", ".java") {
        let mut statements = 0;
        let rewrite = |line: &str| {
            let Some(word) = line.strip_suffix("++;") else { return format!("{line}\n") };
            statements += 1;
            match word {
                "w1" => format!("if (w1) {{\nsend(w2);\nw3++;\nlog(w{}, w0);\n}}\n", statements % 3),
                _ => format!("{word}(w0);\n"),
            }
        };
        let text: String = String::from_utf8(bytes).unwrap().lines().map(rewrite).collect();
        sandbox.write(std::path::Path::new("src").join(path), text);
    }
    sandbox.write("cognate.toml", format!("min-lines = 3\nmin-tokens = 14\n{configuration}\n"));
    sandbox
}

/// Each row of a CSV report, and the same with its sides swapped, without the names.
pub fn both_ways(report: &str) -> Vec<Vec<String>> {
    let swapped = |row: &[String]| [&row[3..6], &row[..3], &row[6..8]].concat();
    super::rows(report).iter().flat_map(|row| [row[..8].to_vec(), swapped(row)]).collect()
}
