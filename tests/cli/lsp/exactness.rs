//! After any sequence of edits, the server's clones are those of a fresh run on the same text.

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::editor::Editor;
use crate::support::Sandbox;
use crate::support::nested::{self, CONFIGURATIONS, both_ways};

const SCRAPS: [&str; 10] = ["{", "}", "\"", "/*", "void g(", "é😀();", "\r\n", "\n", "", "// 𝒳"];
const WITH_FRAGMENTS: [&str; 4] = [
    "granularity = 'fragment'",
    "granularity = 'fragment'\nmatch = 'shape'\npart-size = '8K'",
    "granularity = 'function,fragment'\npart-size = '8K'",
    "granularity = 'function,fragment'\nmatch = 'shape'\nthreshold = 0.8",
];

struct Session {
    sandbox: Sandbox,
    editor: Editor,
    encoding: &'static str,
    buffers: BTreeMap<String, String>,
    random: Rng,
    /// Makes names that were never seen before.
    serial: u32,
}

impl Session {
    fn disk(&self) -> BTreeMap<String, String> {
        let files = self.sandbox.files("src", ".java").into_iter();
        files.map(|(path, bytes)| (format!("src/{}", path.display()), String::from_utf8(bytes).unwrap())).collect()
    }

    fn name(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{stem}{}", self.serial)
    }

    fn open(&mut self, path: String, text: String) {
        self.editor.open(&path, &text);
        self.buffers.insert(path, text);
    }

    fn close(&mut self, path: &str) {
        self.editor.did("Close", path);
        self.buffers.remove(path);
    }

    fn position(&self, before: &str) -> Value {
        let line = before.rsplit(['\n', '\r']).next().unwrap();
        let character = if self.encoding == "utf-8" { line.len() } else { line.encode_utf16().count() };
        json!({ "line": before.replace("\r\n", "\n").matches(['\n', '\r']).count(), "character": character })
    }

    /// Replaces a few characters or whole lines of a buffer, at the start of a line if `text` is whole lines.
    fn edit(&mut self, path: &str, text: &str) {
        let old = &self.buffers[path];
        let is_place = |&at: &usize| match text.len() > 8 && text.ends_with('\n') {
            true => old[..at].ends_with('\n'),
            false => !old[..at].ends_with('\r'),
        };
        let mut places: Vec<usize> = old.char_indices().map(|(at, _)| at).filter(is_place).collect();
        places.push(old.len());
        let first = self.random.usize(..places.len());
        let (start, end) = (places[first], places[(first + self.random.usize(..3)).min(places.len() - 1)]);
        let range = json!({ "start": self.position(&old[..start]), "end": self.position(&old[..end]) });
        self.editor.change(path, json!({ "range": range, "text": text }));
        self.buffers.get_mut(path).unwrap().replace_range(start..end, text);
    }

    fn step(&mut self) {
        let disk = self.disk();
        let (file, text) = self.random.choice(&disk).map(|(path, text)| (path.clone(), text.clone())).unwrap();
        let Some(buffer) = self.random.choice(self.buffers.keys()).cloned() else { return self.open(file, text) };
        let folder = file.rsplit_once('/').unwrap().0;
        let new_file = format!("{folder}/{}.java", self.name("New é "));
        match self.random.u32(..16) {
            0 | 1 if !self.buffers.contains_key(&file) => self.open(file, text),
            2 => self.open(new_file, self.buffers[&buffer].clone()),
            3 => self.close(&buffer),
            4 => {
                self.sandbox.write(&buffer, &self.buffers[&buffer]);
                self.editor.did("Save", &buffer);
            }
            5 | 6 => {
                let path = if self.random.bool() { &file } else { &new_file };
                self.sandbox.write(path, &self.buffers[&buffer]);
                self.editor.saw(path);
            }
            7 => {
                fs::remove_file(self.sandbox.path(&file)).unwrap();
                self.editor.saw(&file);
            }
            8 => {
                let renamed = self.name("src/moved ");
                fs::rename(self.sandbox.path(folder), self.sandbox.path(&renamed)).unwrap();
                let files = json!([{ "oldUri": self.editor.uri(folder), "newUri": self.editor.uri(&renamed) }]);
                self.editor.notify("workspace/didRenameFiles", json!({ "files": files }));
            }
            9 => {
                self.sandbox.write(".ignore", format!("*{}.java\n", self.random.u32(..10)));
                self.editor.saw(".ignore");
            }
            10 => {
                self.editor.change(&buffer, json!({ "text": text }));
                self.buffers.insert(buffer, text);
            }
            11 => {
                let scrap = self.random.choice(SCRAPS).unwrap();
                self.edit(&buffer, scrap);
            }
            12 => {
                let lines = text.split_inclusive('\n').skip(self.random.usize(..20)).take(self.random.usize(..30));
                self.edit(&buffer, &lines.collect::<String>());
            }
            _ => {
                let statement = format!("{}({}, \"😀\");\n", self.name("call"), self.name("argument"));
                self.edit(&buffer, &statement);
            }
        }
    }

    /// The pairs of a run on the disk with the buffers written over it.
    fn batch(&self) -> Vec<Vec<String>> {
        let fresh = Sandbox::new();
        self.disk().iter().chain(&self.buffers).for_each(|(path, text)| fresh.write(path, text));
        for name in ["cognate.toml", ".ignore"] {
            fresh.write(name, fs::read(self.sandbox.path(name)).unwrap_or_default());
        }
        both_ways(&fresh.ok("run src -f csv"))
    }

    /// Checks an open file's diagnostics, and gives the number of pairs that they stand for.
    fn check(&mut self, path: &str, batch: &[Vec<String>]) -> usize {
        let mut unseen: Vec<&Vec<String>> = batch.iter().filter(|row| row[0] == path).collect();
        let (pairs, mut unnamed) = (unseen.len(), 0);
        for diagnostic in self.editor.diagnostics(path) {
            let (data, related) = (&diagnostic["data"], diagnostic["relatedInformation"].as_array().unwrap());
            for copy in related {
                let (location, message) = (&copy["location"], copy["message"].as_str().unwrap());
                let line = |end: &str| location["range"][end]["line"].as_u64().unwrap();
                let lines = [&data["startLine"], &data["endLine"], &(line("start") + 1).into(), &line("end").into()];
                let lines = lines.map(Value::to_string);
                let percent: f64 = message.rsplit(['(', '%']).nth(1).unwrap().parse().unwrap();
                let at = unseen.iter().position(|row| {
                    [1, 2, 4, 5].map(|column| &row[column]) == lines.each_ref()
                        && location["uri"] == self.editor.uri(&row[3])
                        && message.ends_with(&format!("type {})", row[7]))
                        && (-0.01..=1.0).contains(&(row[6].parse::<f64>().unwrap() * 100.0 - percent))
                });
                unseen.swap_remove(at.unwrap_or_else(|| panic!("a run has no {copy} for {path} {data}")));
            }
            unnamed += data["copies"].as_u64().unwrap() as usize - related.len();
        }
        assert_eq!(unseen.len(), unnamed, "{path} lacks some of {unseen:?}");
        pairs
    }
}

fn check_sessions(seed: u64, configurations: &[&str]) -> Result<(), TestCaseError> {
    let mut random = Rng::with_seed(seed);
    for configuration in configurations {
        let sandbox = nested::sandbox(random.u64(..), 45, configuration);
        let encoding = random.choice(["utf-8", "utf-16"]).unwrap();
        let editor = Editor::start(&sandbox, "", json!({ "general": { "positionEncodings": [encoding] } }));
        let buffers = BTreeMap::new();
        let mut session = Session { sandbox, editor, encoding, buffers, random: random.fork(), serial: 0 };
        let mut batch = Vec::new();
        for _ in 0..4 {
            for _ in 0..12 {
                session.step();
                // Otherwise most steps would be taken together.
                if random.bool() {
                    session.editor.settle();
                }
            }
            batch = session.batch();
            for path in session.buffers.clone().keys() {
                session.check(path, &batch);
            }
        }
        let (mut files, mut pairs) = (session.disk(), 0);
        files.extend(session.buffers.clone());
        for (path, text) in files {
            let was_open = session.buffers.contains_key(&path);
            if !was_open {
                session.open(path.clone(), text);
            }
            pairs += session.check(&path, &batch);
            if !was_open {
                session.close(&path);
            }
        }
        prop_assert!(pairs > 0 && pairs == batch.len(), "{configuration}: {pairs} of {}", batch.len());
    }
    Ok(())
}

proptest! {
    #![proptest_config(Config {
        cases: 1, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 0, ..Config::default()
    })]

    #[test]
    fn the_clones_after_any_edits_are_those_of_a_fresh_run(seed: u64) {
        check_sessions(seed, &CONFIGURATIONS)?;
    }

    #[test]
    fn the_fragments_after_any_edits_are_those_of_a_fresh_run(seed: u64) {
        check_sessions(seed, &WITH_FRAGMENTS)?;
    }
}
