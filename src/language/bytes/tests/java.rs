use super::*;

#[test]
fn methods_and_constructors_start_at_their_annotations() {
    check_with_tree_sitter(
        "java",
        r#"package p;
@Deprecated(since = "9") public sealed class Shelf<T extends Comparable<T> & Cloneable> extends Base<T> permits Row {
    /** Not a part of the block. */
    «@Override @a.b.Names({"x", "}"}) public <U extends List<List<T>>> Map<U, int[]> sort(U... all) throws A, b.B {
        synchronized (all) { if (all.length > 0) { return null; } }
        return null;
    }»
    «Shelf() { this(1); }»
    «int legacy()[] { return new int[] {1, 2}; }»
    abstract void none();
    int[] table = {1, 2}, other = new int[] {3};
    static { load(Shelf.class); }
    { count++; }
    «synchronized void record(int record) {}»
}
interface Sized { int size(); «default boolean isEmpty() { return size() == 0; }» }
@interface Tagged { String[] names() default {"a"}; }
"#,
    );
}

#[test]
fn records_and_enum_bodies() {
    check_with_tree_sitter(
        "java",
        "record Range<T>(int low, int high) implements Span {
    «public Range { check(low); }»
    «Range(int low) { this(low, low); }»
}
enum Step {
    @Old(1) UP(1) { «int apply() { return 1; }» },
    FLAT, DOWN(-1) { «int apply() { return -1; }» }, OUT { «int apply() { return 0; }» };
    «Step(int by) {}»
    «int apply() { return 0; }»
}
enum Bare { ; «Bare() {}» }
",
    );
}

#[test]
fn methods_of_inner_classes_are_blocks_and_their_lambdas_are_not() {
    check_with_tree_sitter(
        "java",
        "class A {
    Runnable field = new Runnable() { «public void run() {}» }, other = null;
    «void outer() {
        class Local { «int inner() { return 1; }» }
        submit(new java.util.Task<>(1) { «void go() { each(x -> { use(x); }); }» }, 2);
        int n = switch (kind) { case 1 -> { yield 2; } default -> 3; };
        try (var in = open()) { read(in); } catch (A | B e) { log(e); }
    }»
}
",
    );
}

#[test]
fn a_module_is_no_function() {
    check_with_tree_sitter("java", "open module shop { requires java.base; }");
}

#[test]
fn names_are_the_declared_ones() {
    assert_eq!(names("java", "class A { @Size(3) <T> List<T> größe(int a) {} A() {} }"), ["größe", "A"]);
}

#[test]
fn literals() {
    let text = "s = \"\"\"\n  a \"{\" \\\"\"\" b\"\"\" + \"\" + \"\\\\\" + '\\'' + '\"' + 1_000L + 0x1.8p-3 + 1e+5f + .5 + 0xE+1;";
    let literals: Vec<_> = spellings("java", text).into_iter().skip(2).step_by(2).collect();
    let expected = ["\n  a \"{\" \\\"\"\" b", "", "\\\\", "\\'", "\"", "1_000L", "0x1.8p-3", "1e+5f", ".5", "0xE", "1"];
    assert_eq!(literals, expected);
}

#[test]
fn kinds_and_longest_operators() {
    use Kind::*;
    assert_eq!(
        tokens("java", "int a$>>>=-null::@\\u00e9t\u{a0}'c'\"s\"7"),
        [
            (Keyword, "int"),
            (Identifier, "a$"),
            (Operator, ">>>="),
            (Operator, "-"),
            (Constant, "null"),
            (Operator, "::"),
            (Operator, "@"),
            (Identifier, "\\u00e9t"),
            (Character, "c"),
            (String, "s"),
            (Number, "7"),
        ]
    );
}

#[test]
fn statement_blocks_leave_out_initialisers_and_class_bodies() {
    check_blocks(
        "java",
        "class A {
    static { if (a) { b(); } }
    «void f() {
        int[][] table = {{1}, {2}};
        for (int x : new int[] {1}) «{ if (x > 0) «{ g(); }» else «{}» }»
        run(() -> «{ h(); }», new B() { «void g() { do «{ i(); }» while (j); }» });
        switch (k) «{ case 1: «{ break; }» }»
        «{ int scoped; }»
    }»
}",
    );
}
