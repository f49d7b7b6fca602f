//! Jupyter notebooks. Each code cell is a script in the kernel's language.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::script::{Contents, Script};
use crate::language::bytes::DIALECTS;

/// IPython's cell magics that run the rest of the cell as Python.
const PYTHON_CELL_MAGICS: [&str; 8] = ["time", "timeit", "capture", "prun", "debug", "python", "python3", "px"];

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Option<Vec<Cell<'a>>>,
    /// Where version 3 of the format keeps its cells.
    #[serde(borrow)]
    worksheets: Option<Vec<Worksheet<'a>>>,
    metadata: Option<Metadata>,
}

/// Only these keys are parsed. The others may hold what Python writes and strict JSON refuses, such as half a surrogate pair.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Metadata {
    language_info: Value,
    kernelspec: Value,
    /// Where version 3 of the format names it.
    language: Value,
}

#[derive(Deserialize)]
struct Worksheet<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
}

/// Only its keys, which are slices of the file and so tell where their values are.
type Cell<'a> = BTreeMap<&'a str, IgnoredAny>;

pub fn notebook(file: &str) -> Contents<'_> {
    let mut contents = Contents::default();
    if file.trim_start().is_empty() {
        return contents;
    }
    // What is parsed has the same offsets and strings as the file.
    let json = with_plain_numbers(file);
    let file = &*json;
    match serde_json::from_str::<Notebook>(file) {
        Ok(Notebook { cells, worksheets, metadata }) if cells.is_some() || worksheets.is_some() => {
            let language = kernel_language(&metadata.unwrap_or_default());
            let cells = cells.unwrap_or_else(|| worksheets.into_iter().flatten().flat_map(|old| old.cells).collect());
            let code_cells = cells.iter().filter(|cell| field(file, cell, "cell_type") == Some("\"code\""));
            let sources =
                code_cells.filter_map(|cell| field(file, cell, "source").or_else(|| field(file, cell, "input")));
            contents.scripts.extend(sources.filter_map(|source| script(file, source, &language)));
        }
        Ok(_) => contents.note(0, "this is not a notebook, as it has no cells"),
        Err(error) => {
            let line_start = file.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            contents.note(line_start, format!("this is not a notebook's JSON: {error}"));
        }
    }
    contents
}

/// Python writes `NaN` and `Infinity` into JSON, and reads them back. Each becomes a number of the same length.
fn with_plain_numbers(file: &str) -> Cow<'_, str> {
    const WORDS: [&str; 2] = ["NaN", "Infinity"];
    let mut json = Cow::Borrowed(file);
    if !WORDS.iter().any(|word| file.contains(word)) {
        return json;
    }
    let mut is_in_string = false;
    let mut at = 0;
    while let Some(rest) = file.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
        let word = WORDS.iter().find(|word| !is_in_string && rest.starts_with(word.as_bytes()));
        if let Some(word) = word {
            json.to_mut().replace_range(at..at + word.len(), &"1".repeat(word.len()));
        }
        is_in_string ^= rest[0] == b'"';
        at += if rest[0] == b'\\' { 2 } else { 1 };
    }
    json
}

/// The JSON of a field, as a slice of the file.
fn field<'a>(file: &'a str, cell: &Cell, name: &str) -> Option<&'a str> {
    let (key, _) = cell.get_key_value(name)?;
    let (_, rest) = file[offset_in(file, key)..].split_once(':')?;
    let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    Some(rest[..values.byte_offset()].trim_start())
}

fn offset_in(file: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - file.as_ptr().addr()
}

/// A kernel such as PySpark's calls its language by its own name, so the first name that has a scanner counts.
fn kernel_language(Metadata { language_info, kernelspec, language }: &Metadata) -> String {
    let places = [
        &language_info["name"],
        &kernelspec["language"],
        &language_info["mimetype"],
        &language_info["codemirror_mode"]["name"],
        language,
    ];
    let given = places.into_iter().filter_map(Value::as_str).filter(|name| !name.is_empty());
    let names: Vec<String> = given.map(language_called).collect();
    let has_a_scanner = |name: &&String| DIALECTS.iter().any(|dialect| dialect.name == name.as_str());
    names.iter().find(has_a_scanner).or(names.first()).map_or("python".to_owned(), String::clone)
}

fn language_called(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix("text/x-").unwrap_or(&name);
    match name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == ' ') {
        "ipython" | "pyspark" => "python",
        "c++" => "cpp",
        "c#" => "csharp",
        other => other,
    }
    .to_owned()
}

/// The cell whose source is `json`, a string or a list of them. Nothing if a magic hands the cell to another program.
fn script<'a>(file: &str, json: &str, language: &str) -> Option<Script<'a>> {
    let (mut code, anchors) = decode(file, json);
    if language == "python" {
        let magic = code.trim_start().strip_prefix("%%").and_then(|rest| rest.split_whitespace().next());
        if magic.is_some_and(|magic| !PYTHON_CELL_MAGICS.contains(&magic)) {
            return None;
        }
        code = comment_out_magics(&code);
    }
    Some(Script { language: language.to_owned(), code: code.into(), anchors })
}

/// Turns each line such as `%pip install x` or `!ls`, and any that it runs on to, into a comment of the same length.
fn comment_out_magics(code: &str) -> String {
    let mut runs_on = false;
    let comment_out = |line: &str| {
        let sign = match *line.trim_start().as_bytes() {
            [first, ..] if runs_on && first.is_ascii() => Some(first),
            // A continued expression may begin with `% x` or `!= x`.
            [b'%', b'%' | b'a'..=b'z', ..] => Some(b'%'),
            [b'!', next, ..] if next != b'=' => Some(b'!'),
            _ => None,
        };
        runs_on = sign.is_some() && line.trim_end().ends_with([',', '\\']);
        sign.map_or_else(|| line.to_owned(), |sign| line.replacen(char::from(sign), "#", 1))
    };
    code.split_inclusive('\n').map(comment_out).collect()
}

/// Joins the strings in `json`, a valid slice of `file`. Gives a script's code and anchors.
fn decode(file: &str, json: &str) -> (String, Vec<(u32, u32)>) {
    let (mut code, mut anchors) = (String::new(), vec![(0, offset_in(file, json) as u32)]);
    let (mut rest, mut is_in_string) = (json, false);
    while let Some(stop) = rest.find(['"', '\\']) {
        if is_in_string {
            code.push_str(&rest[..stop]);
        }
        let place = offset_in(file, rest) + stop;
        let length = if rest[stop..].starts_with('"') {
            is_in_string = !is_in_string;
            anchors.push((code.len() as u32, (place + usize::from(is_in_string)) as u32));
            1
        } else {
            let (character, length) = unescape(&rest[stop..]);
            // Scanners take LF line ends only.
            code.extend((character != '\r').then_some(character));
            anchors.push((code.len() as u32, (place + length) as u32));
            length
        };
        rest = &rest[stop + length..];
    }
    (code, anchors)
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn unescape(text: &str) -> (char, usize) {
    let unit = |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    if unit(0).is_some() {
        let character = char::decode_utf16([0, 6].into_iter().map_while(unit)).next().and_then(Result::ok);
        return character.map_or((char::REPLACEMENT_CHARACTER, 6), |character| (character, 6 * character.len_utf16()));
    }
    let character = match text.as_bytes()[1] {
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        other => char::from(other),
    };
    (character, 2)
}
