//! Code in components and notebooks is compared with code in plain files.

use serde_json::json;

use super::{blocks, pairs};
use crate::support::Sandbox;

const JAVASCRIPT: &str = "function restock(shelves, floor) {
  const short = shelves.filter((shelf) => shelf.count < floor);
  for (const shelf of short) {
    orders.push({ item: shelf.item, count: floor - shelf.count, note: `for ${shelf.name}` });
  }
  return short.length;
}
";

const PYTHON: &str = r#"def restock(shelves, floor):
    short = [shelf for shelf in shelves if shelf.count < floor]
    for shelf in short:
        orders.append({"item": shelf.item, "count": floor - shelf.count})
        print("ordered\t\"%s\"\n" % shelf.item)
    return len(short)
"#;

#[test]
fn a_function_pairs_across_components_and_modules() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.astro", format!("---\n{JAVASCRIPT}---\n<p>It's stocked</p>\n"));
    sandbox.write("src/b.js", JAVASCRIPT);
    sandbox.write("src/c.svelte", format!("<script>\n{JAVASCRIPT}</script>\n{{#if short}}<p/>{{/if}}\n"));
    sandbox.write("src/d.vue", format!("<template><p/></template>\n<script lang=\"ts\">\n{JAVASCRIPT}</script>\n"));
    assert_eq!(pairs(&sandbox, "src --strict --threshold 1").len(), 6);
}

#[test]
fn a_notebook_with_an_image_holds_an_exact_copy() {
    let outputs = json!([{"output_type": "display_data", "data": {"image/png": "A".repeat(200_000)}}]);
    let cell =
        json!({"cell_type": "code", "outputs": outputs, "source": PYTHON.split_inclusive('\n').collect::<Vec<_>>()});
    let notebook = format!("{:#}", json!({"cells": [cell]}));
    let first_line = 1 + notebook.lines().position(|line| line.contains("def restock")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("src/a.ipynb", &notebook);
    sandbox.write("src/b.py", PYTHON);
    assert_eq!(pairs(&sandbox, "src --strict --threshold 1").len(), 1);
    assert!(blocks(&sandbox)[0].contains(&first_line.to_string()), "{:?}", blocks(&sandbox));
    assert!(sandbox.ok("report -f html").contains("shelves"));
}
