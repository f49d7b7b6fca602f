//! `cognate check`, on synthetic code.

mod advice;
mod changes;
mod copies;
mod doubts;
mod families;
mod findings;
mod priority;
mod provenance;
mod roles;
mod templates;

use std::process::Command;

use serde_json::Value;

use crate::support::Sandbox;

fn git(sandbox: &Sandbox, line: &str) {
    ask_git(sandbox, line);
}

/// Gives what Git printed.
fn ask_git(sandbox: &Sandbox, line: &str) -> String {
    let mut git = Command::new("git");
    git.current_dir(sandbox.path("")).args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"]);
    let output = git.args(["-c", "commit.gpgsign=false"]).args(line.split(' ')).output().unwrap();
    assert!(output.status.success(), "git {line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn groups(sandbox: &Sandbox, line: &str) -> Vec<Value> {
    let mut report: Value = serde_json::from_str(&sandbox.ok(&format!("{line} -f json"))).unwrap();
    serde_json::from_value(report["groups"].take()).unwrap()
}

/// Each family as its members, such as `a.js:2-9 b.js:4-11`, in order of place.
fn families(sandbox: &Sandbox, line: &str) -> Vec<String> {
    let place = |block: &Value| {
        format!("{}:{}-{}", block["path"].as_str().unwrap().trim_start_matches("./"), block["start"], block["end"])
    };
    let members = |group: &Value| {
        let mut places: Vec<String> = group["blocks"].as_array().unwrap().iter().map(place).collect();
        places.sort();
        places.join(" ")
    };
    groups(sandbox, line).iter().map(members).collect()
}

/// Eight lines of JavaScript logic, of over 50 tokens.
const PASSAGE: &str = "  let total = 0;
  for (const item of cart.items) {
    if (item.count > limits.bulk && item.price > 0) {
      total += discounted(item.price, item.count) * rates.of(item.kind);
    }
    audit.note(item.name, total);
  }
  receipt.print(Math.round(total * 100) / 100);
";

/// A function that has the passage on lines 14 to 21, and otherwise is like no other.
fn around_the_passage(number: usize) -> String {
    let own = |sign: &str| -> String {
        (0..12).map(|line| format!("  shelf{number}.f{number}x{line} {sign} bin{number}.g{number}x{line};\n")).collect()
    };
    format!("function step{number}(cart) {{\n{}{PASSAGE}{}}}\n", own("="), own("+="))
}
