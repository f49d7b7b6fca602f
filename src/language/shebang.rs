//! The `#!` line of a script. [`interpreter`] names the program that it runs, and [`language_of`] that program's language.

/// Programs that only start another, with their subcommands.
const LAUNCHERS: [&str; 6] = ["env", "xcrun", "npx", "bunx", "bundle", "exec"];

const INTERPRETERS: [(&str, &[&str]); 8] = [
    ("c", &["tcc"]),
    ("csharp", &["dotnet", "dotnet-script"]),
    ("javascript", &["node", "nodejs", "gjs", "qjs", "zx"]),
    ("kotlin", &["kotlinc", "kscript"]),
    ("python", &["pypy", "pythonw", "micropython", "platform-python", "uv", "pipx"]),
    ("ruby", &["jruby", "truffleruby", "mruby", "rake"]),
    ("rust", &["cargo", "rust-script"]),
    ("typescript", &["bun", "deno", "ts-node", "tsx"]),
];

/// The program that a file which begins with `start` is run by, without its folder and version.
pub fn interpreter(start: &[u8]) -> Option<&str> {
    let line = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).strip_prefix(b"#!")?;
    let line = line.split(|byte| matches!(byte, b'\n' | b'\r')).next()?.utf8_chunks().next()?.valid();
    let mut previous = "";
    let programs = line.split_ascii_whitespace().filter(|&word| {
        let is_operand = matches!(std::mem::replace(&mut previous, word), "-u" | "-C" | "--sdk");
        !is_operand && !word.starts_with('-') && !word.contains('=')
    });
    let program = programs.filter_map(|path| path.rsplit(['/', '\\']).next()).find(|name| !LAUNCHERS.contains(name))?;
    program.split(|letter: char| letter.is_ascii_digit() || letter == '.').next().map(|name| name.trim_end_matches('-'))
}

/// Most interpreters are called as their language is.
pub fn language_of(interpreter: &str) -> &str {
    INTERPRETERS.iter().find(|(_, programs)| programs.contains(&interpreter)).map_or(interpreter, |(name, _)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn language(start: &str) -> Option<&str> {
        interpreter(start.as_bytes()).map(language_of)
    }

    #[test]
    fn folders_versions_launchers_and_options_are_passed_over() {
        for (start, expected) in [
            ("#!/usr/bin/python3.11 -u\nimport os", "python"),
            ("\u{feff}#! /usr/bin/env python\r\nimport os", "python"),
            ("#!/usr/bin/env -S uv run --script", "python"),
            ("#!C:\\Python\\python.exe", "python"),
            ("#!/usr/bin/env -S -u HOME NODE_ENV=test node --no-warnings", "javascript"),
            ("#!/usr/bin/env -S npx tsx", "typescript"),
            ("#!/usr/bin/env bundle exec ruby", "ruby"),
            ("#!/usr/bin/xcrun --sdk macosx swift", "swift"),
            ("#!/opt/bin/php-8.2", "php"),
        ] {
            assert_eq!(language(start), Some(expected), "{start}");
        }
    }

    #[test]
    fn only_the_first_line_counts() {
        for start in ["", "#!", "#!/usr/bin/env\npython", "\n#!/usr/bin/python", "# python"] {
            assert_eq!(language(start), None, "{start}");
        }
    }
}
