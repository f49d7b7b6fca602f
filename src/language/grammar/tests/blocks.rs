//! The blocks of each language's forms of function and statement.

use super::*;

/// Compares the functions, and then the blocks that block granularity adds, each as `name:start-end`.
#[track_caller]
fn check(language: &str, text: &str, functions: &str, suites: &str) {
    let blocks = |granularity| {
        let (out, _) = scan(language, text, granularity);
        assert_eq!(out.problem, None);
        let shown = out.blocks.iter().map(|block| {
            let name = block.name_token.map_or("", |name| spelling(text, &out.tokens[name as usize]));
            (block.first_token..block.end_token, format!("{name}:{}-{}", block.start_line, block.end_line))
        });
        shown.collect::<Vec<_>>()
    };
    let (found, mut added) = (blocks(Granularity::Function), blocks(Granularity::Block));
    assert!(found.iter().all(|function| added.contains(function)));
    added.retain(|block| !found.contains(block));
    let list = |blocks: Vec<(_, String)>| blocks.into_iter().map(|(_, shown)| shown).collect::<Vec<_>>().join(" ");
    assert_eq!((list(found).as_str(), list(added).as_str()), (functions, suites));
}

#[test]
fn python() {
    let text = r#"# leading
@decorated
async def outer():
    def inner(): pass
    if a:
        key = lambda b: b
    # trailing
class C:
    def text(self):
        """
        words
        """
"#;
    check("python", text, "outer:2-6 inner:4-4 text:9-12", ":6-6");
}

#[test]
fn go() {
    let text = "package p
func external()
func (r *R[T]) Method() {
    local := func() {}
    defer func() {
    }()
    switch { case a: }
} // trailing
var bound = func() {}
var table = T{Run: func() {}}
";
    check("go", text, "Method:3-8 local:4-4 bound:9-9 Run:10-10", ":5-6 :7-7");
}

#[test]
fn rust() {
    let text = "#[derive(Debug)]
struct S;
/// leading
#[inline]
/// between
#[must_use]
pub async fn outer() {
    fn inner() {}
    let closure = || { match a {
    } };
}
trait T { fn none(); fn provided() {} }
static L: Lazy = Lazy::new(|| {});
";
    check("rust", text, "outer:4-11 inner:8-8 provided:12-12 :13-13", ":9-10 :9-10");
}

#[test]
fn kotlin() {
    let text = "class A {
    init { a() }
    constructor(b: B) : this() { c() }
    @Test
    fun <T> List<T>.extension() {
        val local = { d() }
        when (e) {
            else -> f()
        }
    }
    abstract fun none()
    fun short() =
        1
    var property: Int
        get() = 1
        private set
    val bound = { g() }
}
";
    check("kotlin", text, ":2-2 :3-3 extension:4-10 short:12-13 :15-15 bound:17-17", ":6-6 :7-9");
}

#[test]
fn php() {
    let text = "<?php
#[Attribute]
function &outer() {
    $local = function () { };
    if ($a):
        b();
    endif;
}
abstract class C {
    abstract function none();
    public static function method() {}
    public int $hooked { get => 1; }
}
$bound = fn() => 1;
";
    check("php", text, "outer:2-8 method:11-11 get:12-12 $bound:14-14", ":4-4 :5-6");
}

#[test]
fn ruby() {
    let text = "class A
  def self.single
    items.each do |item|
      if item
        use item
      end
    end
  rescue E
    retry
  end
  private def setter=(value) = value
  def <=>(other); end
  define_method(:made) do
    later { 1 }
  end
  BOUND = -> { 1 }
end
";
    check("ruby", text, "single:2-10 setter=:11-11 <=>:12-12 :13-15 BOUND:16-16", ":3-7 :5-5 :9-9 :14-14");
}

#[test]
fn swift() {
    let text = "class A {
    @objc
    public func method() throws {
        if a {
            b { $0 }
        } else { c() }
    }
    init?() { }
    deinit { }
    subscript(i: Int) -> Int { 1 }
    var computed: Int {
        get { 1 }
    }
    var observed = 1 { didSet { d() } }
    var stored = 1
    lazy var made: B = { B() }()
    static func == (a: A, b: A) -> Bool { true }
}
protocol P {
    func none()
}
";
    let functions = "method:2-7 :8-8 :9-9 :10-10 computed:11-13 observed:14-14 made:16-16 ==:17-17";
    check("swift", text, functions, ":4-6 :5-5 :6-6 :12-12 :14-14");
}

#[test]
fn rust_inside_macros() {
    let text = r#"macro_rules! implement {
    ($name:ident, fn $not:ident) => {
        impl T for $name {
            type F = fn(u8) -> u8;
            fn none();
            #[inline]
            pub(crate) extern "C" fn $name(a: [u8; 2]) -> u8 where A: B, C: D {
                fn inner() { "}" }
            }
        }
    };
}
cfg_if! { if #[cfg(unix)] { fn plain() {} } }
"#;
    check("rust", text, "$name:6-9 inner:8-8 plain:13-13", "");
}

#[test]
fn kotlin_that_the_grammar_alone_rejects() {
    let text = "@Module(name = B.NAME)
public class A<T>
@JvmOverloads
public constructor(
    private val b: B? = null,
) : C() {
    fun kind(dynamic: D): Int {
        return dynamic.type
    }
}

@Suppress(\"DEPRECATION\")
internal fun Window.first(on: Boolean) {
    show(on)
}

@Suppress(\"DEPRECATION\")
private fun Window.second() {
    hide()
}
";
    check("kotlin", text, "kind:7-9 first:12-15 second:17-20", "");
}

#[test]
fn swift_that_the_grammar_alone_rejects() {
    let text = "func handle() {
    switch name {
    #if os(iOS) // not a token
    case A.b:
        return ()
    #endif
    default: break
    }
}
";
    check("swift", text, "handle:1-9", ":2-8");
    let (out, _) = scan("swift", text, Granularity::File);
    let words: Vec<_> = out.tokens.iter().map(|token| spelling(text, token)).collect();
    assert!(words.join(" ").contains("{ # if os ( iOS ) case A . b : return ( ) # endif default"), "{words:?}");
}
