use super::*;

const CLASSES: &str = r#"namespace shop::detail {
template <typename T, int N = (1 > 2), class U = std::vector<std::pair<T, T>>>
class Cart final : public Base<T>, private Other {
public:
    «Cart(int a, Options b = Options{}) noexcept : Base<T>{a}, items_{a, [] { return 1; }()}, size_(0) {}»
    «virtual ~Cart() { clear(); }»
    Cart(const Cart &) = default;
    «[[nodiscard]] auto size() const & -> std::array<int, 3> { return {}; }»
    «bool operator<(const Cart &other) const { return false; }»
    «int operator()(int a) { return a; }»
    «T &operator[](int a) { return items_[a]; }»
    «explicit operator std::vector<int>() const { return {}; }»
    «static void *operator new[](size_t size) { return nullptr; }»
    «friend void swap(Cart &a, Cart &b) { a.swap(b); }»
protected:
    «template <class V, std::enable_if_t<Fits<V>{}, int> = 0> std::function<void(int)> bind(V) { return {}; }»
    std::function<int(int)> callback_{«[](int a) { return a; }»};
    int size_{0}, bits_ : 3;
    enum class Mode : int { A = f(1) };
};
«template <> void put<std::pair<int, int>>(int a) {}»
«Shop::Shop() try : open_(true) { start(); } catch (const Error &) { stop(); } catch (...) {}»
auto twice = «[](int a) -> int { return 2 * a; }»;
«template <class T> requires requires(T a) { a.b(); } && Small<T> void need(T a) requires (sizeof(T) > 1) {}»
template <class T> concept Small = requires(T a) { { a.size() } -> Number; };
}
extern "C" { «int plain() { struct Local { «int get() { return 1; }» }; return Local{}.get(); }» }
«extern "C" void single() {}»
"#;

#[test]
fn templates_operators_and_initialiser_lists() {
    check_with_tree_sitter("cpp", CLASSES);
}

#[test]
fn a_cpp_header_scanned_as_c_gives_the_same_result() {
    let text = bare(CLASSES);
    assert_eq!(scan("c", &text, Granularity::Block), scan("cpp", &text, Granularity::Block));
}

#[test]
fn names_are_unqualified() {
    let text =
        "A::A(int) : b(1) {} A::~A() {} std::function<void(int)> n::A<T>::get() {} template <> void put<int>() {}
        bool operator==(A, A) {} C operator\"\"if(long double) {}";
    assert_eq!(names("cpp", text), ["A", "A", "get", "put", "operator", "operator"]);
}

#[test]
fn macros_in_classes_and_namespaces() {
    check_functions(
        "cpp",
        "namespace std VISIBILITY(default) {
class EXPORT DEPRECATED(\"old\") Window : public Widget {
    Q_OBJECT
    Q_PROPERTY(int size READ size)
public slots:
    «void show() const NOEXCEPT_IF(true) OVERRIDE { paint(); }»
    int count GUARDED_BY(lock){0};
};
«TEST(Window, Opens) { EXPECT_TRUE(open()); }»
}",
    );
}

#[test]
fn raw_strings_and_digit_separators() {
    let text = "a(R\"x(one )\" {\n two)x\", u8R\"(\\)\", LR\"()\", 1'000'000, 0xff'ffu, U'{', FOOR\"(\")";
    let expected = ["one )\" {\n two", "\\", "", "1'000'000", "0xff'ffu", "{", "FOOR"];
    assert_eq!(spellings("cpp", text).into_iter().skip(2).step_by(2).take(7).collect::<Vec<_>>(), expected);
}

#[test]
fn statement_blocks_include_lambdas_but_not_braced_values() {
    check_blocks(
        "cpp",
        "«void f() {
    std::vector<int> all{1, 2};
    auto g = [&](int a) mutable «{ return Point{a, a}; }»;
    each(all, [](int a) «{ if constexpr (big) «{ use({a}); }» }»);
    try «{ g(1); }» catch (...) «{}»
    return {1};
}»",
    );
}
