//! Copies that lie in callbacks, or that differ only in their docstrings.

use super::{pairs, problems};
use crate::support::Sandbox;

const STATEMENTS: &str = "
    shelf = stock.find(book.isbn, 2);
    shelf.count = shelf.count - order.copies * (1 + spare);
    history.add(shelf.label, order.copies, clock.now());
    notify(order.reader, shelf.count, limit + 3);
";

fn python(name: &str, docstring: &str, statements: &str) -> String {
    format!("def {name}(book, order):\n    \'\'\'{docstring}\'\'\'{statements}    return shelf\n")
}

#[test]
fn a_copied_callback_is_one_pair_with_a_name() {
    for (file, before, after, name) in [
        ("js", "describe('Shelf', () => { it('lends', async () => {", "}); });", "it \"lends\""),
        ("ts", "(function () { app.put('/lend', (order: Order) => {", "}); })();", "app.put \"/lend\""),
        ("java", "class A { Consumer<Order> lend = order -> {", "}; }", "lend"),
        ("cs", "app.MapPut(\"/lend\", (Order order) => {", "});", "app.MapPut \"/lend\""),
        ("cpp", "auto lend = [](Order order) {", "};", "lend"),
    ] {
        let sandbox = Sandbox::new();
        for copy in ["a", "b"] {
            sandbox.write(format!("src/{copy}.{file}"), format!("{before}{STATEMENTS}{after}\n"));
        }
        let found = pairs(&sandbox, "src --strict");
        assert_eq!(found.iter().map(|pair| &pair[8..10]).collect::<Vec<_>>(), [[name, name]], "{file}");
    }
}

#[test]
fn a_docstring_neither_hides_a_copy_nor_makes_one() {
    let (sandbox, prose) = (Sandbox::new(), (0..200).map(|word| format!("word{word} ")).collect::<String>());
    let other = "
    with open(book, 'w') as sink:
        for row in sorted(order, key=len):
            print(*row, sep=';', file=sink)
    assert not [cell for cell in row if cell is None]
";
    sandbox.write("src/a.py", python("lend", &prose, STATEMENTS));
    sandbox.write("src/b.py", python("lend", "Short.", STATEMENTS));
    sandbox.write("src/c.py", python("save", &prose, other));
    for mode in ["tokens", "shape"] {
        let found = pairs(&sandbox, &format!("src --match {mode}"));
        let shown: Vec<_> = found.iter().map(|pair| [&pair[0], &pair[3], &pair[6]]).collect();
        assert_eq!(shown, [["src/a.py", "src/b.py", "1.0000"]], "{mode}");
    }
}

#[test]
fn an_unclosed_bracket_is_reported_and_costs_no_function() {
    let (sandbox, function) = (Sandbox::new(), python("lend", "", STATEMENTS));
    sandbox.write("src/a.py", &function);
    sandbox.write("src/b.py", format!("sizes = [1,\n\n{function}"));
    assert_eq!(pairs(&sandbox, "src").len(), 1);
    assert_eq!(problems(&sandbox), ["src/b.py partial"]);
}
