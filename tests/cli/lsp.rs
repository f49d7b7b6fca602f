//! `cognate lsp`, driven as an editor drives it.

mod editor;
mod exactness;
mod fragments;

use std::fs;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::editor::Editor;
use crate::support::{Sandbox, class};

/// `alpha` is on line 2 of both files.
fn two_copies() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("A.java", class(&["alpha"]));
    sandbox.write("lib/B.java", class(&["alpha", "beta"]));
    sandbox
}

fn with_a_open(sandbox: &Sandbox, capabilities: Value) -> Editor {
    let mut editor = Editor::start(sandbox, "", capabilities);
    editor.open("A.java", &class(&["alpha"]));
    editor
}

fn copies(editor: &mut Editor, path: &str) -> Vec<u64> {
    editor.diagnostics(path).iter().map(|diagnostic| diagnostic["data"]["copies"].as_u64().unwrap()).collect()
}

fn range([line, character]: [u32; 2], [end_line, end_character]: [u32; 2]) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end_line, "character": end_character } })
}

#[test]
fn a_clone_has_a_diagnostic_a_lens_and_ways_to_its_copy() {
    let sandbox = two_copies();
    let mut editor = with_a_open(&sandbox, json!({ "window": { "showDocument": { "support": true } } }));
    let copy = json!({ "uri": editor.uri("lib/B.java"), "range": range([1, 0], [9, 0]) });
    let [diagnostic] = &editor.diagnostics("A.java")[..] else { panic!("not one diagnostic") };
    assert_eq!(diagnostic["message"], "alphaTotal has 1 copy: lib/B.java:2 (100%, type 1)");
    assert_eq!(diagnostic["range"], range([1, 8], [1, 18]));
    assert_eq!(diagnostic["relatedInformation"][0]["location"], copy);

    let at = |line: u32| json!({ "position": { "line": line, "character": 9 } });
    assert_eq!(editor.ask("implementation", "A.java", at(1)), json!([copy]));
    assert_eq!(editor.ask("implementation", "A.java", at(3)), json!([]));
    let lens = editor.ask("codeLens", "A.java", json!({}))[0]["command"].take();
    assert_eq!(lens["title"], "1 copy: lib/B.java:2 (100%, type 1)");
    let action = editor.ask("codeAction", "A.java", json!({ "range": range([4, 0], [4, 1]) }))[0].take();
    for command in [lens, action] {
        editor.request("workspace/executeCommand", command);
    }
    let shown = json!({ "uri": copy["uri"], "takeFocus": true, "selection": range([1, 0], [1, 0]) });
    assert_eq!(editor.told("window/showDocument"), [&shown; 2]);
    let id = editor.heard.last().unwrap()["id"].clone();
    editor.send(&json!({ "id": id, "error": { "code": -32601, "message": "unknown" } }).to_string());
    editor.request("shutdown", Value::Null);
    assert!(editor.told("window/showMessage")[0]["message"].to_string().contains("the copy is at lib/B.java:2"));
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn positions_follow_the_encoding_and_uris_the_editor() {
    let sandbox = Sandbox::new();
    let text = format!("\u{FEFF}/* é😀 */ {}", class(&["größe"]).replacen('\n', "", 1).replace('\n', "\r\n"));
    sandbox.write("my work/a b.java", &text);
    sandbox.write("my work/#é 100%.java", &text);
    #[cfg(unix)]
    std::os::unix::fs::symlink("my work", sandbox.path("a link")).unwrap();
    let root = if cfg!(unix) { "a link" } else { "my work" };
    for (encoding, start, end) in [("utf-8", 38, 50), ("utf-16", 33, 43), ("utf-32", 32, 42)] {
        let mut editor = Editor::start(&sandbox, root, json!({ "general": { "positionEncodings": ["x", encoding] } }));
        editor.open("a b.java", &text);
        let diagnostic = &editor.diagnostics("a b.java")[0];
        assert_eq!(diagnostic["range"], range([0, start], [0, end]));
        assert_eq!(diagnostic["relatedInformation"][0]["location"]["uri"], editor.uri("#é 100%.java"));
    }
}

#[test]
fn the_work_folder_is_shared_with_run_and_indexing_shows_progress() {
    let sandbox = two_copies();
    sandbox.write("cognate.toml", "threshold = 0.8\nwork = 'cache'\nformat = 'csv'\nseverity = 'hint'\n");
    let mut editor = with_a_open(&sandbox, json!({ "window": { "workDoneProgress": true } }));
    assert_eq!(editor.diagnostics("A.java")[0]["severity"], 4);
    let progress: Vec<_> = editor.told("$/progress").iter().map(|told| told["value"]["kind"].as_str()).collect();
    assert!(matches!(progress[..], [Some("begin"), Some("report"), .., Some("end")]), "{progress:?}");
    assert_eq!(sandbox.stages_written("run ."), ["query", "verify"]);

    let before = sandbox.files("cache", "");
    assert_eq!(copies(&mut with_a_open(&sandbox, json!({})), "A.java"), [1]);
    assert!(sandbox.files("cache", "") == before);
}

#[test]
fn a_changed_configuration_applies_and_a_wrong_one_is_shown() {
    let sandbox = two_copies();
    let mut editor = with_a_open(&sandbox, json!({}));
    for (configuration, expected) in [("min-lines = 20", 0), ("min-lines = 2", 1), ("min-linse = 20", 1)] {
        sandbox.write("cognate.toml", configuration);
        editor.saw("cognate.toml");
        assert_eq!(editor.diagnostics("A.java").len(), expected, "{configuration}");
    }
    let shown = editor.told("window/showMessage");
    assert!(shown.len() == 1 && shown[0]["message"].to_string().contains("did you mean `min-lines`"), "{shown:?}");
}

#[test]
fn an_empty_workspace_or_an_unusable_work_folder_is_served() {
    let sandbox = Sandbox::new();
    let mut editor = with_a_open(&sandbox, json!({}));
    editor.open("new/B.java", &class(&["alpha"]));
    assert_eq!(copies(&mut editor, "A.java"), [1]);

    let sandbox = two_copies();
    sandbox.write(".cognate", "a file");
    let mut editor = with_a_open(&sandbox, json!({}));
    assert_eq!(copies(&mut editor, "A.java"), [1]);
    assert!(editor.told("window/logMessage")[0]["message"].to_string().contains("without the work folder"));
}

#[test]
fn what_is_left_out_is_logged_once() {
    let sandbox = two_copies();
    sandbox.write("cognate.toml", "sources = ['lib', 'scr']");
    let mut editor = Editor::start(&sandbox, "", json!({}));
    editor.open("lib/B.java", &"a;".repeat(5000));
    editor.settle();
    editor.change("lib/B.java", json!({ "text": "b;".repeat(5000) }));
    editor.settle();
    let logged: Vec<String> = editor.told("window/logMessage").iter().map(|told| told.to_string()).collect();
    let count = |words| logged.iter().filter(|message| message.contains(words)).count();
    assert_eq!([count("scr does not exist"), count("--max-line-length")], [1, 1], "{logged:?}");
}

#[test]
fn without_a_folder_only_the_open_files_are_compared() {
    let sandbox = two_copies();
    let here = sandbox.path("");
    // The last is what Helix sends.
    let roots =
        [json!({}), json!({ "rootUri": null }), json!({ "rootUri": null, "workspaceFolders": [], "rootPath": here })];
    for parameters in roots {
        let mut editor = Editor::spawn_in(&sandbox, "", &here);
        editor.request("initialize", parameters.clone());
        editor.open("A.java", &class(&["alpha"]));
        assert!(editor.diagnostics("A.java").is_empty(), "{parameters}");
        editor.open("lib/B.java", &class(&["alpha"]));
        assert_eq!(copies(&mut editor, "A.java"), [1]);
        assert!(!sandbox.path(".cognate").exists());
    }
}

#[test]
fn an_old_editor_names_its_folder_by_path() {
    let sandbox = two_copies();
    let mut editor = Editor::spawn(&sandbox, "");
    editor.request("initialize", json!({ "rootPath": sandbox.path(""), "capabilities": {} }));
    editor.open("A.java", &class(&["alpha"]));
    assert_eq!(copies(&mut editor, "A.java"), [1]);
}

#[test]
fn ignored_files_stay_out_and_a_deleted_folder_goes() {
    let sandbox = two_copies();
    sandbox.write(".git/HEAD", "");
    sandbox.write(".gitignore", "build/\n");
    let mut editor = with_a_open(&sandbox, json!({}));
    sandbox.write("build/Saved.java", class(&["alpha"]));
    editor.saw("build/Saved.java");
    editor.open("build/Unsaved.java", &class(&["alpha"]));
    assert_eq!((copies(&mut editor, "A.java"), copies(&mut editor, "build/Unsaved.java")), (vec![1], vec![]));
    fs::remove_dir_all(sandbox.path("lib")).unwrap();
    editor.saw("lib");
    assert!(editor.diagnostics("A.java").is_empty());
}

fn promises_to_watch() -> Value {
    json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } })
}

#[test]
fn the_disk_is_followed_whether_or_not_the_editor_promises_to_watch_it() {
    for (capabilities, registrations) in [(json!({}), 0), (promises_to_watch(), 1)] {
        let sandbox = two_copies();
        let mut editor = with_a_open(&sandbox, capabilities);
        assert_eq!(copies(&mut editor, "A.java"), [1]);
        assert_eq!(editor.told("client/registerCapability").len(), registrations);
        fs::remove_file(sandbox.path("lib/B.java")).unwrap();
        editor.listen();
        assert!(editor.published("A.java").is_empty());
    }
}

#[test]
fn the_disk_is_followed_while_the_editor_is_never_quiet() {
    let sandbox = two_copies();
    let mut editor = with_a_open(&sandbox, json!({}));
    assert_eq!(copies(&mut editor, "A.java"), [1]);
    sandbox.write("lib/C.java", class(&["alpha"]));
    let start = Instant::now();
    while copies(&mut editor, "A.java") != [2] {
        assert!(start.elapsed() < Duration::from_secs(70), "the new copy was never seen");
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn a_look_at_the_disk_leaves_unchanged_documents_alone() {
    let sandbox = two_copies();
    let mut editor = with_a_open(&sandbox, promises_to_watch());
    editor.open("Unsaved.java", &class(&["gamma"]));
    editor.settle();
    editor.heard.clear();
    editor.notify("workspace/didChangeConfiguration", json!({}));
    editor.settle();
    assert_eq!(editor.heard, [Value::Null; 0]);
}

#[test]
fn a_near_copy_goes_amid_many_new_functions() {
    let sandbox = two_copies();
    sandbox.write("lib/B.java", class(&["alpha"]).replace("min", "max"));
    let mut editor = with_a_open(&sandbox, json!({}));
    assert_eq!(copies(&mut editor, "A.java"), [1]);
    let stems: Vec<String> = (0..300).map(|number| format!("n{number}")).collect();
    sandbox.write("lib/B.java", class(&stems.iter().map(String::as_str).collect::<Vec<_>>()));
    editor.saw("lib/B.java");
    assert!(editor.diagnostics("A.java").is_empty());
}

#[test]
fn thousands_of_new_copies_are_counted_and_few_are_named() {
    let sandbox = two_copies();
    let mut editor = with_a_open(&sandbox, json!({}));
    (0..1100).for_each(|number| sandbox.write(format!("many/C{number}.java"), class(&["alpha"; 2])));
    editor.saw("many");
    assert_eq!(copies(&mut editor, "A.java"), [2201]);
    assert_eq!(editor.published("A.java")[0]["relatedInformation"].as_array().unwrap().len(), 20);
    editor.change("A.java", json!({ "text": class(&["alpha"; 200]) }));
    assert_eq!(copies(&mut editor, "A.java"), [2400; 200]);
    assert_eq!(editor.published("A.java")[0]["relatedInformation"].as_array().unwrap().len(), 5);
}

#[test]
fn malformed_messages_are_answered_and_survived() {
    let sandbox = two_copies();
    let mut early = Editor::spawn(&sandbox, "");
    assert_eq!(early.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(early.exit(), Some(2));

    let mut editor = with_a_open(&sandbox, json!({}));
    editor.send("{\"method\": ");
    editor.send("[]");
    editor.send_bytes(b"\xff garbage\r\n\r\nContent-Length: 2\r\n\r\n{\"too\": \"short\"}");
    editor.notify("textDocument/didOpen", json!({ "textDocument": 7 }));
    editor.change("A.java", json!({ "range": "all" }));
    editor.change("A.java", json!({ "range": range([u32::MAX; 2], [90, 0]), "text": "void half(\"" }));
    editor.change("Closed.java", json!({ "text": "" }));
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/codeLens", json!([1]))["error"]["code"], -32602);
    let codes: Vec<_> = editor.heard.iter().filter_map(|message| message["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [-32700, -32600, -32700, -32700]);
    assert_eq!(copies(&mut editor, "A.java"), [1]);
}
