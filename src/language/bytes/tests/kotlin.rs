//! Kotlin.

use super::*;

#[test]
fn functions_and_members() {
    let text = "@file:Suppress(\"a\")
import a.b.*
«@Deprecated(
    \"b\",
)
private suspend fun <T : B> List<T>?.top(a: (Int) -> Unit = {}): Map<A, B>? where T : C { «fun local() {}» }»
class A<T>
@Inject constructor(val b: B) : C(), D by d {
    «init { a() }»
    «constructor(b: B) : this(b, 1) { c() }»
    abstract fun none()
    var property: Int
        «get() = 1»
        «private set(value) { field = value }»
    val short «get() = 2»
    companion object { «fun `with spaces`() {}» }
    enum class E(val a: Int) { ONE(1) { «override fun f() {}» }, TWO(2); «fun g() {}» }
    fun interface F { fun h() }
}
class G { «fun one() = 1» }";
    check_named("kotlin", text, &["top", "local", "", "", "", "", "", "`with spaces`", "f", "g", "one"]);
}

#[test]
fn an_expression_body_ends_where_it_can_be_whole() {
    let text = "«fun chain() = a
    .b()
    ?: c»
«fun infix() = a to
    value»
«fun branch() =
    if (a)
        b
    else
        c»
«fun typed() = a as List<B>?»
«fun caught() = try { a }
    catch (e: E) { b }»
«fun made() = object : A {
    «override fun inner() = b<C>()»
}»";
    check_named("kotlin", text, &["chain", "infix", "branch", "typed", "caught", "made", "inner"]);
}

#[test]
fn soft_keywords_are_names_elsewhere() {
    let text = "«fun import(finally: A) {
    var open by remember { false }
    Button(onClick = { open = true }) { final = 1 }
    set += get(1)
    when (val v = f()) { is Int if v > 0 -> data else -> catch { } }
}»
val last = value
«fun next() {}»";
    check_named("kotlin", text, &["import", "next"]);
    check_words("kotlin", "data class A(val data: B = open)", "k:data k:class A k:val data t:B open");
}

#[test]
fn lambdas_outside_functions() {
    let text = "«private val bound: F = { a { b } }»
«val anonymous = fun(a: A) = b»
val cached by lazy «{ c() }»
class Spec : DescribeSpec({
    describe(\"cart\") {
        it(\"adds up\") «{ d(1, 2, 3) }»
    }
    \"is empty\" «{ e(1, 2, 3) }»
})
if (a) { b } else { c }";
    check_named("kotlin", text, &["bound", "anonymous", "cached", "it \"adds up\"", "is empty"]);
}

#[test]
fn suites() {
    let text = "«fun f() {
    if (a) «{ b «{ c }» }» else «{ d }»
    when (e) «{ 1 -> «{ g }» }»
    do «{ h }» while (i)
    object { val j = 1 }
}»";
    check_blocks("kotlin", text);
}

#[test]
fn literals_and_labels() {
    let text = r#"val `a b`: C? = f("$d ${g("}", '"')}", '\'', 1uL, 1..2, null)"#;
    check_words("kotlin", text, r#"k:val `a b` t:C f «$d ${g("}", '"')}» ‹\'› n:1uL n:1 n:2 c:null"#);
    check_words("kotlin", r#"val a = """b\"""" /* c /* d */ */"#, r#"k:val a «b\"»"#);
    check_words("kotlin", r#"f($$"${ costs $${g("")}")"#, r#"f «${ costs $${g("")}»"#);
    let text = "l@ for (a in b) { if (a !is C) return@l this@D as? E else F::class }";
    check_words("kotlin", text, "l@ k:for a k:in b k:if a k:!is t:C k:return@ l k:this@ D k:as? t:E k:else F class");
    assert_eq!(spellings("kotlin", "a<B<C>>(d!!.e)").join(" "), "a < B < C > > ( d !! . e )");
}

#[test]
fn a_half_typed_line_costs_no_other_function() {
    let text = "class A {
    fun first() = a(\"b\")

    fun host() {
        items.forEach {
            …
        }
    }

    @Test
    private fun last() {
        val c = \"\"\"
            d
        \"\"\"
    }
}
";
    let lines = ["f(a,", "if (a) {", "}", ")", "a.", "x =", "fun", "x = \"a", "\"${a", "x = \"\"\"", "`a", "/* a"];
    check_half_typed("kotlin", text, &lines, &["first", "last"]);
    let members = "class A {\n    …\n    @Test\n    private fun last() {}\n}\n";
    check_half_typed("kotlin", members, &["fun", "fun a(b: B,", "fun a() =", "val a = b +", "val", "class"], &["last"]);
    let problem = scan("kotlin", &text.replace('…', "f(a,"), Granularity::Function).problem;
    assert_eq!(problem.unwrap(), "line 6: `(` has no partner");
}

#[test]
fn time_is_linear() {
    let nesting =
        ["{", "a<", "@A\n", "open\n", "fun() = ", "fun ", "object : ", "val a: ", "class A : B by ", "a { } "];
    let literals = ["\"${", "\"\"\"${", "/*", "$", "$$\"", "'a ", "\"${`"];
    check_repeated("kotlin", "fun f() {}", &[&nesting[..], &literals].concat());
}
