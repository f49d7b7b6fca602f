use super::*;

#[test]
fn members_with_bodies() {
    check_with_tree_sitter(
        "csharp",
        r#"using System;
[assembly: Title("x")]
namespace Shop {
#region Members
[Serializable] public partial class Cart<T> : Base<T>, ICart where T : class, new() {
    «[Obsolete("}"), Pure] public async Task<(int, string)> Load<U>(U key, int n = 1) where U : struct { return (1, ""); }»
    «public Cart(int size) : base(size, x => { return x; }) { }»
    «~Cart() { Close(); }»
    «public (int a, int b) Pair() => (1, 2);»
    «public static Cart<T> operator >>(Cart<T> a, int b) { return a; }»
    «public static implicit operator int(Cart<T> a) => 0;»
    «void ICart.Clear() { }»
    «public new string ToString() { return ""; }»
    public abstract void None();
    public int Auto { get; private set; } = new Size(1) { Width = 2 }.Width;
    public int Size { «get { return size; }» «[Pure] private set => size = value;» }
    «public int Twice => Size switch { 0 => 0, Size(1) => 1, _ => 2 };»
    public T this[int at] { «get => items[at];» }
    «public T this[string key] => Find(x => x == key);»
    public event Action Changed { «add { }» «remove { }» }
    enum Mode { A = 1 }
}
#endregion
public record Point(int X, int Y) : Shape(X) { «public int Sum() => X + Y;» }
}
"#,
    );
}

#[test]
fn local_functions_are_blocks_and_lambdas_are_not() {
    check_with_tree_sitter(
        "csharp",
        "var top = new Options(1) { Size = 2 };
«static int Top(int a) => a;»
class A {
    «void Outer() {
        «int Add(int a, int b) { return a + b; }»
        «static async Task<T> Wait<T>(T a) where T : class => a;»
        var made = new Item(1) { Name = Make(() => { «void Deep() { }» }) };
        Run(async (a) => { await a; });
        try { } catch (Error e) when (e.Fatal) { }
        using (var file = Open()) { lock (file) { } }
        if (made is Item(1) { Name: null }) { return; }
        switch (top) { case 1: «void Labelled() { }» break; }
    }»
}
",
    );
}

#[test]
fn names_of_accessors_and_properties() {
    let text = "class A { List<T> I.Get<T>() {} int B { get {} } int C => 1; int this[int a] => a; void @class() {} }";
    assert_eq!(names("csharp", text), ["Get", "get", "C", "this", "@class"]);
}

#[test]
fn each_form_of_string_is_one_token() {
    let forms = [
        (r#"@""#, "C:\\ \"\"{\"\"\n\\", r#"""#),
        (r#"@""#, r#""""#, r#"""#),
        (r#"$""#, r#"{{ {(a ? "}" : $"{b['"']}\"")} {when:hh'h} {global::C.D} \""#, r#"""#),
        (r#"$@""#, "{a}\\\n\"\"{b}\\", r#"""#),
        (r#"@$""#, r#"{F(@"\")}"#, r#"""#),
        (r#"""""#, "\n a \"\" { \\\n ", r#"""""#),
        (r#"$$"""""#, r#"{{a}} """ {"#, r#""""""#),
        (r#"""#, "", r#"""#),
    ];
    for (opener, content, closer) in forms {
        let text = format!("a={opener}{content}{closer};");
        assert_eq!(tokens("csharp", &text)[2..], [(Kind::String, content), (Kind::Operator, ";")], "{text}");
    }
}

#[test]
fn numbers_and_operators() {
    let expected = ["1", ".", "Max", "1", "..", "2", "1.5m", "a", "?.", "b", "??=", "c"];
    assert_eq!(spellings("csharp", "1.Max 1..2 1.5m a?.b??=c"), expected);
}

#[test]
fn regions_and_conditional_arms() {
    check_functions("csharp", "class A {\n#region Don't /* mind \"this {\n«void F() {}»\n#endregion */\n}");
    check_functions(
        "csharp",
        "class A {\n#if NET\n«public void F(Span<int> a) {\n#else\npublic void F(int[] a) {\n#endif\n}»
#if false\nvoid G() {\n#endif\n«void H() {}»\n}",
    );
}

#[test]
fn statement_blocks_leave_out_initialisers_and_patterns() {
    check_blocks(
        "csharp",
        "class A { int P { «get { unchecked «{ return 1; }» }» } «void F() {
    var a = new B { C = { 1, 2 }, D = new[] { 3 } };
    foreach (var x in a) «{ Run(() => «{ G(); }»); }»
    var b = a switch { { C: { } } => 1, _ => 2 };
    try «{ }» catch (E e) when (e.F) «{ }» catch «{ }» finally «{ }»
}» }",
    );
}
