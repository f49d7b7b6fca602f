//! Code that was not compared is mentioned.

use super::pairs;
use crate::support::{Sandbox, class, rows};

#[test]
fn marked_lines_are_counted_listed_and_can_be_read() {
    let (sandbox, code) = (Sandbox::new(), class(&["a"]));
    sandbox.write("src/A.java", &code);
    sandbox.write("src/B.java", format!("// CPD-OFF\n{code}// CPD-ON\n"));
    sandbox.write("src/C.java", format!("// jscpd:ignore-start\n{code}"));
    let summary = sandbox.ok("run src");
    assert!(summary.contains("Markers left out 23 lines, and 1 marker is never closed"), "{summary}");
    let listed = rows(&sandbox.ok("inspect .cognate/tokens --problems"));
    assert_eq!(listed.iter().map(|row| &*row[0]).collect::<Vec<_>>(), ["src/B.java", "src/C.java"]);
    assert_ne!(listed[0][1], listed[1][1], "the range that is never closed should stand out");
    assert_eq!([pairs(&sandbox, "src").len(), pairs(&sandbox, "src --no-markers").len()], [0, 3]);
}

#[test]
fn a_notable_share_in_another_language_is_named_by_its_extension() {
    let sandbox = Sandbox::new();
    (0..30).for_each(|file| sandbox.write(format!("src/F{file}.java"), "class F {}\n"));
    sandbox.write("src/notes.txt", "not code\n");
    sandbox.write("src/build.lua", "return 1\n");
    assert!(!sandbox.ok("run src --work few").contains(".lua"));
    (0..9).for_each(|file| sandbox.write(format!("src/f{file}.lua"), "return 1\n"));
    let summary = sandbox.ok("run src --work many");
    assert!(summary.contains("10 ") && summary.contains(".lua") && !summary.contains(".txt"), "{summary}");
}
