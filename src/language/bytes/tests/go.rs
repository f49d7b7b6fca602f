use super::*;

#[test]
fn every_form_of_function() {
    check_named(
        "go",
        "package p
func external()
type Handler func(a int) struct{ b func() }
«func (r *R[T]) Method[U any](a, b U) (n int, err error) {
    «local := func() {}»
    «r.field = func() interface{ M() } { return nil }»
    called := func() int { return 1 }()
    defer func() {}()
    all := []func(){func() {}}
}» // trailing
«func Curried() func(int) func() { return nil }»
«var bound = func() {}»
var (
    plain func()
    «grouped Handler = func() {}»
)
var table = T{«Run: func() {}», Other: wrap(\"x\", «func() {}»)}
",
        &["Method", "local", "field", "Curried", "bound", "grouped", "Run", "wrap \"x\""],
    );
}

#[test]
fn statement_blocks_are_told_from_composite_literals() {
    check_blocks(
        "go",
        "«func f() {
    a := T{B: []C{{1}, {2}}}
    for _, b := range []int{1, 2} «{ go func() «{}»() }»
    if c := (T{}); c.ok «{}» else «{}»
    switch d := e.(type) «{ case []T: «{}» }»
    select «{}»
}»",
    );
}

#[test]
fn literals_and_type_names() {
    let text = "var a []byte = f(`b\\`, \"\\\"\", '\\'', 0x1p-2i, nil)\n";
    check_words("go", text, r#"k:var a t:byte f «b\» «\"» ‹\'› n:0x1p-2i c:nil"#);
    check_words("go", "func f(a, b p.t, c ...u) (v, w)", "k:func f a b p t:t c t:u t:v t:w");
    check_words("go", "a = make(map[k]v, n); b = c.(d); e = g[h]", "a make k:map t:k t:v n b c t:d e g h");
    check_functions("go", "«func f() { p, q := new(limit + 1), new(\"x\") }»");
}
