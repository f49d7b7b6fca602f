//! Templates are read by `check`, and fail no gate that was set up before they were.

use super::{around_the_passage, families};
use crate::support::Sandbox;

const CARD: &str = r#"<section class="card">
  <header class="card-top">
    <h2 class="title">Your order</h2>
    <a class="close" href="/orders">Back</a>
  </header>
  <div class="card-body">
    <ul class="items">
      <li class="item"><b>Total</b> <span class="price">VALUE</span></li>
    </ul>
    <button class="primary" type="submit">Pay</button>
  </div>
</section>
"#;

fn with_cards(extension: &str, text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    ["a", "b"].iter().for_each(|name| sandbox.write(format!("{name}.{extension}"), text));
    sandbox
}

#[test]
fn each_kind_of_template_is_read_by_check_and_not_by_run() {
    for (extension, value) in [
        ("html", "{{ order.total }}"),
        ("j2", "{% if paid %}0{% endif %}"),
        ("html.erb", "<%= order.total %>"),
        ("cshtml", "@Model.Total"),
        ("blade.php", "{!! $total !!}"),
        ("twig", "{{ total|round }}"),
        ("gohtml", "{{ .Total }}"),
        ("svelte", "{total}"),
    ] {
        let sandbox = with_cards(extension, &CARD.replace("VALUE", value));
        sandbox.write("main.js", around_the_passage(0));
        assert_eq!(families(&sandbox, "check"), [format!("a.{extension}:1-12 b.{extension}:1-12")]);
        for line in ["check --templates=false", "run . --granularity fragment"] {
            assert!(families(&sandbox, line).is_empty(), "{line} on {extension}");
        }
    }
    let sandbox = with_cards("vue", &format!("<template>\n{CARD}</template>\n"));
    assert_eq!(families(&sandbox, "check").len(), 1);
}

#[test]
fn a_theme_or_a_new_version_may_copy_a_page() {
    let sandbox = Sandbox::new();
    ["views/a.html", "views/a_v2.html", "Themes/dark/a.html", "Themes/dark/b.html"]
        .iter()
        .for_each(|path| sandbox.write(path, CARD));
    assert_eq!(families(&sandbox, "check"), ["Themes/dark/a.html:1-12 Themes/dark/b.html:1-12"]);
}

#[test]
fn so_may_a_page_that_is_shown_when_the_application_is_down() {
    let sandbox = Sandbox::new();
    for path in ["views/a.html", "views/top_500.html", "views/500.html", "proxy/http502.html"] {
        sandbox.write(path, CARD);
    }
    assert_eq!(families(&sandbox, "check"), ["views/a.html:1-12 views/top_500.html:1-12"]);
}

#[test]
fn source_that_is_left_unread_is_counted() {
    let sandbox = with_cards("html", CARD);
    sandbox.write("page.haml", "%p Hello\n");
    let summary = sandbox.ok("check");
    assert!(summary.contains("1 of 3 source files") && summary.contains("1 .haml"), "{summary}");
}

#[test]
fn a_gate_from_before_templates_passes_until_code_is_copied() {
    let sandbox = with_cards("html", CARD);
    sandbox.write("a.js", around_the_passage(0));
    sandbox.ok("check --templates=false --mergeable=false --baseline known.json --update-baseline");
    assert_eq!(sandbox.output("check --baseline known.json").status.code(), Some(1));

    // Release 0.2.0 wrote the same, but for this key.
    let baseline = std::fs::read_to_string(sandbox.path("known.json")).unwrap();
    sandbox.write("known.json", baseline.replace("  \"rules\": 2,\n", ""));
    assert!(sandbox.both("check --baseline known.json").1.contains("renew it with --update-baseline"));
    assert!(sandbox.both("check --fail-above 1").1.contains("0.00% as Cognate 0.2.0 counted"));

    sandbox.write("b.js", around_the_passage(1));
    for line in ["check --baseline known.json", "check --fail-above 1"] {
        assert_eq!(sandbox.output(line).status.code(), Some(1), "{line}");
    }
}
