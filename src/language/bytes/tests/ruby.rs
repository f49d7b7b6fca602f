//! Ruby.

use super::*;

#[test]
fn methods() {
    let text = "class A < B
  «def self.single(a, b = {}) a end»
  «private def setter=(value) @value = value end»
  «def <=>(other); end»
  «def []=(key, value)
    super
  rescue KeyError
    retry
  end»
  class << self
    «def end; self.class.end; end»
  end
  «def outer
    «def inner; end»
  end»
end";
    check_named("ruby", text, &["single", "setter=", "<=>", "[]=", "end", "outer", "inner"]);
}

#[test]
fn endless_methods_end_with_their_statements() {
    let text = "«def todo = raise NotImplementedError, later»
«def sum(a) = a.
  map { _1 }
  .sum»
«def ==(other) = id == other.id» if comparable
«def pick =
  if a then b else c end»";
    check_named("ruby", text, &["todo", "sum", "==", "pick"]);
}

#[test]
fn modifiers_labels_and_symbols_open_nothing() {
    let text = "«def a
  return if b
  c unless d while e
  f(if: :end, class: g.begin) rescue nil
  h = if i then j end
  while k do l end
  for m in n do o end
  p in {q:}
  alias if unless
end»
«def z; end»";
    check_named("ruby", text, &["a", "z"]);
}

#[test]
fn a_block_spans_its_call() {
    let text = "«define_method(:made) do later end»
«BOUND = -> { 1 }»
handler = «lambda { |a| a.each { b } }»
scope :recent, «->(a) { where(a) }»
«validate :name, if: «proc { a }» do b; c; d; e end»
«::Rails.app.routes
  .draw do a end»";
    let names = ["define_method \"made\"", "BOUND", "handler", "scope \"recent\"", "validate \"name\"", "proc", "draw"];
    check_named("ruby", text, &names);
}

#[test]
fn examples_are_blocks_and_their_groups_are_not() {
    let text = "RSpec.describe Cart do
  «let(:cart) { Cart.new }»
  «let (:empty) { [] }»
  context 'when empty' do
    «it \"adds up\" do
      «expect { cart.total }».not_to raise_error
    end»
  end
end";
    check_named("ruby", text, &["let \"cart\"", "let", "it \"adds up\"", "expect"]);
}

#[test]
fn suites() {
    let text = "«def a
  items.each «do |item|
    if item
      «use item»
    elsif b «then c»
    «else d»
    end
  end»
  while e «do f end»
  case g
  when 1
    «h «{ i }» + 1»
  end
  «begin j; «ensure k» end»
rescue E
  «retry»
end»";
    check_blocks("ruby", text);
}

#[test]
fn literals() {
    let text = r#"f %q(a (b)), %w[c d], /e#{1}/i, :g, :"h i", ?j, k: 3r"#;
    check_words("ruby", text, "f «a (b)» «c d» «e#{1}» «g» «h i» ‹j› k n:3r");
    check_words("ruby", r##""a #{b("}") { '"' }} c" + '#{' + `d`"##, r##"«a #{b("}") { '"' }} c» «#{» «d»"##);
    check_words("ruby", "=begin\na\n=end\n@b = $c.d? \\\n  || nil || $'", "@b $c d? c:nil $'");
    check_words("ruby", "f(:[]=>1.5e-3, :a= => :b?)\n__END__\n it's \n", "f «[]» n:1.5e-3 «a=» «b?» __END__ «it's»");
    check_words("ruby", "class A::B < C; D; rescue E, F => g; end", "k:class t:A t:B t:C D k:rescue t:E t:F g k:end");
}

#[test]
fn spacing_tells_operators_from_literals() {
    check_words("ruby", "a / b; c /2\nd % e; f ? g : h; i <<j\nk.l /m/", "a b c n:2 d e f g h i j k l «m»");
    assert_eq!(spellings("ruby", "a!=b; c&.d ||= e { || f }").join(" "), "a != b ; c &. d ||= e { | | f }");
}

#[test]
fn heredocs() {
    check_words("ruby", "f(<<~A, <<'B', 1)\n  c #{d}\nA\nB\n", "f n:1 «  c #{d}» «»");
    check_words("ruby", "<<-' A'\nA\n  A\nb", "«A» b");
    check_words("ruby", "puts <<eos\n eos\neos\na", "puts « eos» a");
    check_words("ruby", "f \"#{<<-A}\", b\n  c\n  A\n", "f «#{<<-A}» b «  c»");
    check_functions("ruby", "«def a\n  <<~T\n    #{<<~T}\n      end\n    T\n    def\n  T\nend»\n«def b; end»");
}

#[test]
fn lines_of_code() {
    let text = "# a\nb = <<~C # d\n  e\n\n  C\n\n=begin\nf\n=end\n\"g\n\n#{h # i\n}\"\n";
    assert_eq!(scan("ruby", text, Granularity::File).code_lines, 6);
}

const AROUND: &str = "class A
  def first
    a(\"b\", 'c')
  end

  def host
    items.each do |item|
      …
      use item
    end
  end

  private def last(a)
    b = if a
          \"c/#{d}\"
        end
    Struct.new(:e) do 'f' end
    <<~SQL
      g
    SQL
  end
end
";

#[test]
fn a_half_typed_line_costs_no_other_method() {
    let lines = ["f(a,", "[1,", "x = {a:", "if a", "f do |a|", "end", ")", "}", "a.", "x =", "def", "def a(", "class"];
    check_half_typed("ruby", AROUND, &lines, &["first", "last"]);
    let literals = ["x = \"a", "x = 'a", "\"#{a", "x = /a", "%w[a", "x = <<~SQL", "x = <<~OTHER"];
    check_half_typed("ruby", AROUND, &literals, &["first", "last"]);
}

#[test]
fn a_fault_is_named_with_its_line() {
    let problem = |line| scan("ruby", &AROUND.replace('…', line), Granularity::Function).problem;
    assert_eq!(problem(""), None);
    assert_eq!(problem("if a").unwrap(), "line 8: `if` has no partner");
    assert_eq!(problem("end").unwrap(), "line 8: `end` has no partner");
    assert_eq!(problem("x = \"a").unwrap(), "line 8: a quote is never closed");
}

#[test]
fn time_is_linear() {
    let nesting = ["if a\n", "a do ", "(", "end ", "def a = ", "a.b { }.", "-> { "];
    let literals = ["\"#{", "%w(", "a /b ", "a <<b ", "f <<~A\n", "<<A\n#{", "\"#{<<A}\" ", "=begin\n", "' #\n"];
    check_repeated("ruby", "def f; end", &[&nesting[..], &literals].concat());
}
