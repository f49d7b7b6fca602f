//! Datasets of every format version in `tests/datasets` open whole, and serve every command that reads them.

use std::path::{Path, PathBuf};

use crate::support::{Sandbox, rows};

fn samples_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/datasets")
}

/// A sandbox that holds a copy of a sample.
fn sample(version: &Path) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.files(version.to_str().unwrap(), "").into_iter().for_each(|(path, bytes)| sandbox.write(path, bytes));
    sandbox
}

fn samples() -> Vec<Sandbox> {
    let entries = std::fs::read_dir(samples_folder()).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_dir()).map(|version| sample(&version)).collect()
}

/// The columns that every release has.
fn pairs(csv: &str) -> Vec<Vec<String>> {
    rows(csv).into_iter().map(|row| row[..10].to_vec()).collect()
}

#[test]
fn the_current_version_has_a_sample() {
    let version =
        |sandbox: &Sandbox| sandbox.ok("inspect tokens").lines().next().unwrap().split(", ").nth(1).map(str::to_owned);
    let current = Sandbox::with_corpus(1, 3);
    current.ok("tokenize src -o tokens");
    assert!(samples().iter().any(|sample| version(sample) == version(&current)));
}

#[test]
fn every_stage_carries_on_from_a_stored_dataset() {
    let stages = [("rank", "ranks"), ("index", "index"), ("query", "candidates"), ("verify", "clones")];
    for (sandbox, mode) in samples().iter().flat_map(|sandbox| [(sandbox, "tokens"), (sandbox, "shape")]) {
        let expected = pairs(&std::fs::read_to_string(sandbox.path(format!("by-{mode}/pairs.csv"))).unwrap());
        assert!(expected.len() >= 3);
        for first in 0..=stages.len() {
            let mut input =
                first.checked_sub(1).map_or("tokens".to_owned(), |last| format!("by-{mode}/{}", stages[last].1));
            sandbox.ok(&format!("inspect {input} --check"));
            for (stage, output) in &stages[first..] {
                let (output, option) = (format!("{mode}{first}/{output}"), format!("--match {mode}"));
                sandbox.ok(&format!("{stage} {input} -o {output} {}", if *stage == "rank" { &option } else { "" }));
                input = output;
            }
            assert_eq!(pairs(&sandbox.ok(&format!("report {input} -f csv"))), expected, "{mode}, from stage {first}");
        }
    }
}

/// This fails if words, trigrams or signatures come to be hashed in another way than the stored ones were.
#[test]
fn new_code_is_found_in_a_stored_index() {
    for (sandbox, mode) in samples().iter().flat_map(|sandbox| [(sandbox, "tokens"), (sandbox, "shape")]) {
        sandbox.write("new/Copy.java", std::fs::read(sandbox.path("shop/billing/Quotes.java")).unwrap());
        for line in [format!("run new --against by-{mode}/index"), format!("search by-{mode}/index new/Copy.java")] {
            let mut found: Vec<_> =
                rows(&sandbox.ok(&format!("{line} -f csv"))).iter().map(|row| row[3].clone()).collect();
            found.sort();
            assert_eq!(found, ["shop/billing/Invoices.java", "shop/billing/Quotes.java"], "{line}");
        }
    }
}

#[test]
fn an_index_of_the_first_release_asks_to_be_rebuilt() {
    let sandbox = sample(&samples_folder().join("v1"));
    for line in ["run shop --against by-tokens/index", "search by-tokens/index shop/billing/Quotes.java"] {
        assert!(sandbox.both(line).1.contains("made by Cognate 0.1.0"), "{line}");
    }
}

/// This fails if statements or anchors come to be made in another way than the stored ones were.
#[test]
fn stored_fragments_are_reported_and_searched() {
    for sandbox in ["v2", "v3"].map(|version| sample(&samples_folder().join(version))) {
        let expected = pairs(&std::fs::read_to_string(sandbox.path("fragments/pairs.csv")).unwrap());
        assert_eq!(pairs(&sandbox.ok("report fragments/clones -f csv")), expected);
        sandbox.write("new/Copy.java", std::fs::read(sandbox.path("shop/inventory/StockExport.java")).unwrap());
        let found = pairs(&sandbox.ok("search fragments/index new/Copy.java -f csv"));
        assert!(found.iter().any(|row| row[3] == "shop/billing/Invoices.java"), "{found:?}");
    }
}

/// That release hashed a docstring with its function, and took a `describe` for one block.
#[test]
fn a_baseline_of_the_first_release_excuses_its_clones_and_no_others() {
    let function = r#"def NAME(items):
    """The price of the items, with the discount for large orders."""
    price = 0
    for item in items:
        if item.price > 10 and item.count > 2:
            price += item.price * item.count * 0.9
        else:
            price += item.price * item.count
    return round(price * 100) / 100
"#;
    let suite = r#"describe("NAME", () => {
  it("adds up", () => {
    const cart = new Cart(shelf, customer);
    cart.add(shelf.take("tea"), 2);
    cart.add(shelf.take("jam"), 3);
    expect(cart.items.length).toBe(2);
    expect(cart.total(customer.currency)).toBe(17);
  });
});
"#;
    let sandbox = Sandbox::new();
    sandbox.write("baseline.json", std::fs::read(samples_folder().join("v1/baseline.json")).unwrap());
    sandbox.write("prices.py", ["total", "estimate"].map(|name| function.replace("NAME", name)).concat());
    sandbox.write("cart.js", ["a cart", "a basket"].map(|name| suite.replace("NAME", name)).concat());
    assert!(sandbox.ok("run . --baseline baseline.json").contains("No new clones"));

    sandbox.write("Cart.vue", format!("<script>\n{suite}</script>\n"));
    let output = sandbox.output("run . --baseline baseline.json");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("Cart.vue:3"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("0.1.0, which could not read 1 cloned function"));
}
