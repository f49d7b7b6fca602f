//! Which lambdas are blocks, and what they are called.

use super::*;
use crate::language::scan::Edition;

const SUITE: &str = "describe('Shelf', () => {
  let shelf;
  beforeEach(«() => { shelf = new Shelf(); }»);
  describe.each([1, 2])('of %i', size => {
    it('holds   books', «async () => { await waitFor(«() => { expect(shelf.size).toBe(size); }»); }»);
  });
  «function helper() { return [1].map(one => one); }»
});";

#[test]
fn callbacks_are_blocks_at_any_depth_and_their_groups_are_not() {
    check_named("javascript", SUITE, &["beforeEach", "it \"holds books\"", "waitFor", "helper"]);
}

#[test]
fn the_first_edition_has_only_the_outermost_lambda() {
    let (text, options) = (bare(SUITE), ScanOptions { edition: Edition::First, ..ScanOptions::default() });
    let scan = scan_with("javascript", &text, &options);
    let shown: Vec<_> = scan.blocks.iter().map(|block| (block.start_line, scan.name(block, &text))).collect();
    assert_eq!(shown, [(1, "".into()), (7, "helper".into())]);
    assert_eq!(scan_with("java", "class A { F f = () -> {}; }", &options).blocks, []);
}

#[test]
fn a_function_that_is_called_at_once_is_a_block_only_for_code_of_its_own() {
    let route =
        "app.get('/a', «(request, response) => { response.send(find(request.params.id, 1, 2, 3, 4, 5, 6)); }»);";
    for (before, after) in
        [("(function () {", "})();"), ("(() => {", "}).call(this)"), ("define([], function () {", "})")]
    {
        check_named("javascript", &format!("{before} {route} {route} {route} {after}"), &["app.get \"/a\""; 3]);
    }
    check_named(
        "javascript",
        "const total = («() => { let sum = 0; rows.forEach(«row => sum++»); return sum; }»)()",
        &["total", "rows.forEach"],
    );
}

#[test]
fn a_handler_with_one_callback_is_no_wrapper() {
    let marked = "app.get('/a', «r => db.query('b', «(error, rows) => { if (error) { throw error; } send(rows, 1, 2, 3, 4, 5, 6, 7); }»)»)";
    check_named("javascript", marked, &["app.get \"/a\"", "db.query \"b\""]);
}

#[test]
fn a_passed_lambda_without_a_string_takes_the_name_of_the_result() {
    check_named(
        "tsx",
        "const Row: FC<P> = React.memo<P>(«props => <tr />»); later(«() => {}»); [«() => {}»]",
        &["Row", "later", ""],
    );
}

#[test]
fn a_long_title_is_cut() {
    let name = &names("javascript", &format!("it(`{}`, () => {{}})", "é\n".repeat(100)))[0];
    assert_eq!(*name, format!("it \"{}…\"", ["é"; 33].join(" ")));
}

#[test]
fn a_lambda_owns_its_body_at_block_granularity() {
    check_blocks("javascript", "it('a', «() => { if (b) «{ c(«() => {}») }» }»)");
    check_blocks("java", "class A { F f = «() -> { if (b) «{ c(() -> «{}»); }» }»; static { if (d) {} } }");
}

#[test]
fn java() {
    check_named(
        "java",
        "class A {
    static final Function<B, C> F = «b -> { return b.map(c -> c); }», G = «(b) -> new HashMap<K, V>(b)»;
    F h = flag ? «x -> «y -> 1»» : null;
    int n = switch (kind) { case X, Y -> 1; case Z z -> 2; case P(int q) -> 3; default -> 4; };
    static { register(\"name\", «() -> {}»); }
    «void method() { run(() -> {}); }»
}",
        &["F", "G", "", "", "register \"name\"", "method"],
    );
}

#[test]
fn csharp() {
    check_named(
        "csharp",
        "app.MapGet(\"/a\", «async (B b) => { await b.Save(); }»);
var n = kind switch { X => 1, Y y when y.Z => 2, _ => 3 };
class A {
    Func<int, int> twice = «x => 2 * x», other = «delegate(int x) { return x; }»;
    «int Size => items.Count(item => item.Ok);»
}",
        &["app.MapGet \"/a\"", "twice", "other", "Size"],
    );
}

#[test]
fn cpp() {
    check_named(
        "cpp",
        "auto less = «[](const T& a, const T& b) mutable -> std::pair<A, B> { return {a, b}; }»;
static bool done = add(\"name\", «[&] { run(); }»);
int table[][2] = { [0] = {1, 2}, [1] {3, 4} };
«void f() { auto g = [] { h(); }; }»",
        &["less", "add \"name\"", "f"],
    );
}
