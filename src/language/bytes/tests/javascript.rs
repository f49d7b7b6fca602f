use super::*;

#[test]
fn every_form_of_function() {
    check_named(
        "javascript",
        "/** leading */
«export const
arrow = async () => {
  items.map(item => { use(«function named() {}») })
}»
let «one = () => 1», «two = function* () {}», three = 3
«exports.assigned = (function () {});»
a = «b['c'] = x => y => x ? y : 0»
class A extends mixin(B) {
  «static get getter() {}»
  «#field = () => {}»;
  «static {}»
  «@logged() async *[Symbol.iterator]() {}»
  «delete(a = {}) {}»
  «get() {}»
}
use({ «method() {}», '«key': () => {}», if: 1, «catch(e) {}» })
«export default
function () {}»
",
        &[
            "arrow", "named", "one", "two", "assigned", "c", "getter", "#field", "", "iterator", "delete", "get",
            "method", "key", "catch", "",
        ],
    );
}

#[test]
fn a_function_that_is_only_part_of_a_value_has_no_name_of_its_own() {
    check_functions(
        "javascript",
        "«function f() { a = function () {}.bind(b); c = d || (() => 1); e = f ? g => 1 : h => 2 }»",
    );
    check_functions("javascript", "e = f ? «g => 1» : «h => i ? 2 : 3», j");
}

#[test]
fn a_line_end_ends_a_body_only_where_nothing_can_follow() {
    check_functions("javascript", "«const a = b => b\n  .c()\n  + 1»\nd()\n«const e = () => {}»\n[1].map(f)");
}

#[test]
fn statement_blocks_are_told_from_objects() {
    check_blocks(
        "javascript",
        "«function f() {
  const a = { b: { c } }, { d } = a
  if (a) «{ each(x => «{ return { x } }») }» else «{}»
  switch (a) «{ case 1: «{ break }» default: }»
  try «{}» catch «{}» finally «{}»
}»
if (outside) {}",
    );
}

#[test]
fn a_slash_divides_or_opens_a_regular_expression() {
    check_words("javascript", "a = b / c / /[/]'/g.test(d) / e.in / 2", "a b c «[/]'» test d e in n:2");
    check_words("javascript", "if (a) /'/.test(b); c++ / d / e; return /=}/", "k:if a «'» test b c d e k:return «=}»");
}

#[test]
fn a_template_is_one_token_with_its_holes() {
    let content = "a ${`b ${{ c: '}`' }.c}`} ${d.replace(/['`]/g, '') /* ` */} \\` $";
    check_words("javascript", &format!("tag`{content}`; e"), &format!("tag «{content}» e"));
}

#[test]
fn words_and_numbers() {
    let text = "#!/bin/node\nnew A(0x1Fn, .5, null, this.#b, c?.default, d?.5:1)";
    check_words("javascript", text, "k:new t:A n:0x1Fn n:.5 c:null k:this #b c default d n:.5 n:1");
    check_words("javascript", "for (const of of get) async(of)", "k:for k:const of k:of get async of");
    check_words("javascript", "import a, { b as from } from 'c'", "k:import a b k:as from k:from «c»");
}

#[test]
fn the_text_of_an_element_is_not_code() {
    let text = "<p data-id='a\\' href=\"?b=1&c=2\">\n  it's // text\n  {b /* no */}&nbsp;<></></p>";
    check_words("javascript", text, "p data-id «a\\» href «?b=1&c=2» «it's // text» b «&nbsp;» p");
    check_named(
        "javascript",
        "render(<a b={c < d} onClick={«() => { e(<f>:)</f>) }»}>{g.map(«h => <i>'</i>»)}</a>)",
        &["onClick", "g.map"],
    );
}

#[test]
fn flow_annotations_are_read_as_types() {
    check_named(
        "javascript",
        "class A<+T> {
  «pick<U>(rows: $ReadOnlyArray<?U>, by: (row: U) => void): {| a: U |} | null {}»
  «static after() {}»
}
«const same = <T>(value: T): T => value;»",
        &["pick", "after", "same"],
    );
}
