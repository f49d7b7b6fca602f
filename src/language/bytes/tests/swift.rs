//! Swift.

use super::*;

#[test]
fn functions_and_properties() {
    let text = "import struct A.B
final class A<T>: B where T: C {
    «@available(iOS 13.4, *)
    public class func method<U>(for a: inout [A: B]?, b: @escaping () -> Void = {}) async throws(E) -> some P
    where U == T
    {
        «func local() {}»
    }»
    «init?() { self.init(()) }»
    «deinit { }»
    «subscript(i: Int) -> Int { 1 }»
    «var computed: Set<Set<Int>>? { get { nil } }»
    «private(set) var observed = f(1) { didSet { d() } }»
    var stored = 1
    «static func <*> (a: A, b: A) -> Bool { true }»
}
protocol P {
    func none()
    var required: Int { get set }
    subscript(i: Int) -> Int { get }
}
actor Q { «nonisolated func `default`() {}» }";
    check_named("swift", text, &["method", "local", "", "", "", "computed", "observed", "<*>", "`default`"]);
}

#[test]
fn closures_outside_functions() {
    let text = "«lazy var made: B = { c { d } }()»
«let bound = { (a: A) -> B in c }»
describe(\"cart\") {
    it(\"adds up\") «{ e() }»
}
if let a: A = b, c.contains «{ $0 }» { d } else { e }
guard let f = g.first «{ $0 }» else { exit(1) }
defer { h() }";
    check_named("swift", text, &["made", "bound", "it \"adds up\"", "c.contains", "f"]);
}

#[test]
fn directives_may_stand_anywhere() {
    let text = "#if os(iOS) && !DEBUG // not a token
«@objc
#endif
func handle() {
    switch name {
    #if canImport(A)
    case .a: return ()
    #endif
    default: break
    }
}»";
    check_named("swift", text, &["handle"]);
    assert_eq!(spellings("swift", "#if a && b(c)\n#endif").join(" "), "# if a & & b ( c ) # endif");
}

#[test]
fn suites() {
    let text = "«func f() {
    for a in b «{ c «{ d }» }»
    do «{ try e() }» catch «{ g }»
    switch h «{ case let .i(j): break }»
}»
«var k: Int { get «{ 1 }» set(value) «{ }» }»";
    check_blocks("swift", text);
}

#[test]
fn literals() {
    let text = r###"f("a\(b(")"))", ##"d"#"##, #"\"#, #/e/#, /g+/, nil)"###;
    check_words("swift", text, r##"f «a\(b(")"))» «d"#» «\» «e» «g+» c:nil"##);
    let text = "let a: B? = \"\"\"\n\"c\"\n\"\"\" /* d /* e */ */ + 0x1p2";
    check_words("swift", text, "k:let a t:B «\n\"c\"\n» n:0x1p2");
    check_words("swift", "a.reduce(1, /) / b.0.1 / #line", "a reduce n:1 b n:0 n:1 k:#line");
}

#[test]
fn keywords_and_operators() {
    check_words(
        "swift",
        "a.default(in: open) { [weak self] in b as? C }",
        "a default in open k:weak self k:in b k:as? t:C",
    );
    let text = "a!.b?.c ?? d &+ e ~= F<G<H>>(0..<1)";
    assert_eq!(spellings("swift", text).join(" "), "a ! . b ? . c ?? d &+ e ~= F < G < H > > ( 0 ..< 1 )");
}

#[test]
fn a_half_typed_line_costs_no_other_function() {
    let text = "class A {
    func first() { a(\"b\") }

    func host() {
        items.forEach {
            …
        }
    }

    @objc
    private func last() {
        let c = \"\"\"
            d
            \"\"\"
    }
}
";
    let lines = ["f(a,", "if a {", "}", ")", "a.", "x =", "func", "x = \"a", "\"\\(a", "x = \"\"\"", "#\"a", "/* a"];
    check_half_typed("swift", text, &lines, &["first", "last"]);
    let members = "class A {\n    …\n    @objc\n    private func last() {}\n}\n";
    check_half_typed(
        "swift",
        members,
        &["func", "func a(b: B,", "func a() ->", "let a = b +", "var a:", "var"],
        &["last"],
    );
    let problem = scan("swift", &text.replace('…', "x = \"a"), Granularity::Function).problem;
    assert_eq!(problem.unwrap(), "line 6: a quote is never closed");
}

#[test]
fn time_is_linear() {
    let nesting = ["{", "a<", "@A\n", "open\n", "var a: ", "func a() -> ", "if a { } else ", "#if (", "#if a ", "+"];
    let literals = ["\"\\(", "\"\"\"\n\\(", "/*", "#", "#\"", "####\"", "(/a ", "#error ", "#/"];
    check_repeated("swift", "func f() {}", &[&nesting[..], &literals].concat());
}
