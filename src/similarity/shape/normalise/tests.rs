//! Each case marks with `·` every name that is blanked, with `§` every literal that stays, and with `¦` the header's end.

use std::collections::BTreeMap;

use super::*;
use crate::corpus::lexeme;
use crate::language::{Languages, ScanOptions, Scanner};

/// Checks the shape of the first function in `marked`.
#[track_caller]
fn check(language: &str, marked: &str) {
    let text = marked.replace(['·', '§', '¦'], "");
    let languages = Languages::new(&BTreeMap::new(), &BTreeMap::new()).unwrap();
    let mut scanner = Scanner::default();
    let scan = scanner.scan(languages.by_name(language).unwrap(), &text, &ScanOptions::default());
    assert_eq!(scan.problem, None);
    let block = scan.blocks[0];
    let tokens = &scan.tokens[block.first_token as usize..block.end_token as usize];

    let (mut normaliser, mut dictionary) = (Normaliser::default(), Vec::new());
    let mut rows = Vec::new();
    for token in tokens {
        let entry = (token.kind, &text[token.start as usize..token.end as usize]);
        let row = dictionary.iter().position(|known| *known == entry).unwrap_or(dictionary.len());
        if row == dictionary.len() {
            dictionary.push(entry);
            normaliser.define(lexeme(entry.0), entry.1, &mut std::iter::once(row as u32));
        }
        rows.push(row as u32);
    }
    let mut shape = Vec::new();
    normaliser.encode(&rows, block.name_token.map(|name| (name - block.first_token) as usize), &mut shape);

    let mut found = text.clone();
    for (token, &symbol) in tokens.iter().zip(&shape).rev() {
        let mark = match symbol {
            HEADER_END => "¦",
            VARIABLE => "·",
            _ if symbol != LITERAL && role(lexeme(token.kind), "") == Literal => "§",
            _ => "",
        };
        found.insert_str(token.start as usize, mark);
    }
    assert!(found == marked, "found:\n{found}\nexpected:\n{marked}");
}

#[test]
fn java_keeps_calls_members_types_constants_and_annotations() {
    check(
        "java",
        r#"class A { @Override @nonnull public <T> List<T> ·copy(final Map<String, T> ·from, int[] ·sizes, node ·n¦) {
            for (node ·each : ·from.values()) { ·total += ·sizes[·i] * MAX_SIZE + this.count; }
            if (·a < ·b && ·c > ·d) return ·copy(·from, null, 'c');
            if (·n instanceof leaf) ·n = new branch[2];
            return ·other.copy((node) ·n, "text", Sample::parse);
        } }"#,
    );
}

#[test]
fn c_keeps_types_that_are_not_capitalised() {
    check(
        "c",
        "static inline status_t *·find(table_t *·table, const key_t **·keys, u32 ·count, struct node *·n¦) {
            entry_t *·entry = (entry_t *)·table->first, *·last;
            u8 ·bytes[4];
            u32 ·spare ·__maybe_unused;
            for (size_t ·i = 0; ·i < ·count; ·i++) ·sum += (u64)·bytes[·i] * ·scale;
            for (entry_t *·e = ·entry; ·e; ·e = ·e->next) use(·a * ·b, ·a & ·b, ·a && ·b);
            if (·count) ·total = ·width * ·height;
            goto ·done;
        ·done:
            return ·find(·table, NULL, sizeof(struct node));
        }",
    );
}

#[test]
fn cpp_keeps_scopes_templates_and_reference_types() {
    check(
        "cpp",
        "void widget::·draw(const canvas &·on, vector<point> ·points, canvas &&·spare¦) {
            std::vector<int> ·sizes;
            brush &·tip = static_cast<brush *>(·tool)->tip;
            ·out << ·a << std::endl;
        }",
    );
}

#[test]
fn csharp_keeps_properties_and_blanks_fields_with_an_underscore() {
    check(
        "csharp",
        "class A { [Fact] public int ·Sum(IList<int> ·items¦) {
            foreach (Item ·item in ·items) { ·_total += ·item?.size ?? Limit; }
            return ·Sum(·items);
        } }",
    );
}

#[test]
fn go_blanks_a_name_before_its_type_and_before_the_next_line() {
    check(
        "go",
        "package p
        func (·s *server) ·handle(·ctx ·context.Context, ·a, ·b int, ·w *·http.Request, ·n node¦) (·err error) {
            var ·count int
            ·x := ·a
            ·y := ·x * ·b
            ·z = ·y
            if ·ok {
                ·s.seen = append(·s.seen, item{})
            }
            for ·_, ·v := range ·list {
                ·fmt.Println(·v)
            }
            return ·err
        }",
    );
}

#[test]
fn python_blanks_a_name_at_the_end_of_a_line() {
    check(
        "python",
        "@cached
def ·load(·self, ·path: str, ·limit: node = None¦) -> tree:
    ·a = ·path
    ·b, ·c = ·a, ·limit
    ·d = ·b if ·c else ·a
    ·self.size = ·d * ·c
    ·e = open(·path, ·mode=READ)
    return ·e
",
    );
}

#[test]
fn ruby_keeps_calls_without_parentheses_and_fields() {
    check(
        "ruby",
        "def ·save(·record, ·options¦)
  puts 'saving'
  validate ·record
  ·copy = ·record
  ·size = ·copy.size
  raise Invalid unless ·size
  @items.each do |·item|
    ·total = ·item
  end
  notify :saved, ·copy
  ·size
end",
    );
}

#[test]
fn php_blanks_every_variable() {
    check(
        "php",
        "<?php function ·render(page ·$Page, ·$call¦) {
            ·$text = 'a' . ·$Page . ·$call(·$Page->title) . $this->footer;
            return strlen(·$text) + self::$count + LIMIT;
        }",
    );
}

#[test]
fn rust_keeps_macros_and_paths() {
    check(
        "rust",
        "fn ·total(·items: &[item], ·scale: f64¦) -> Option<u32> {
            let ·sum = ·items.iter().map(|·item| ·item.size * ·scale).sum();
            if ·sum != ·limit { println!(\"{}\", ·sum); }
            Some(mem::take(vec![·sum]))
        }",
    );
}

#[test]
fn javascript_and_typescript_need_no_semicolons() {
    let body = "{
        const ·first = ·items
        ·count = ·first
        ·other = ·items.map(·item => ·item.size)
        return new thing(·count)
    }";
    check("javascript", &format!("function ·sum(·items¦) {body}"));
    check("typescript", &format!("function ·sum(·items: list<item>¦): total {body}"));
}

#[test]
fn kotlin_and_swift_keep_calls_with_a_trailing_lambda() {
    check(
        "kotlin",
        "fun ·sum(·items: List<item>¦): Int {
            launch { work(·items) }
            val ·first = ·items
            ·count = ·first
            return ·count
        }",
    );
    check(
        "swift",
        "func ·sum(of ·items: [item]¦) -> Int {
            perform { work(·items) }
            if ·ready { ·count = ·first }
            return ·count
        }",
    );
}

#[test]
fn literals_stay_in_tables_only() {
    check(
        "java",
        r#"class A { Object[][] ·rows(¦) {
            int[] ·one = { 1 }, ·many = { §1, §2, -3, 4 + 5, '§c' };
            use(1, 2, "three", ·one[0]);
            return new Object[][] { { "§key", "§its value" }, { null, true } };
        } }"#,
    );
    check("python", "def ·rows(¦):\n    return {'§a': 1, '§b': [§2, §3]}, ·x[1:], (4, 5)\n");
    check("php", "<?php function ·rows(¦) { return ['§a' => 1, §2 => 'b']; }");
}

#[test]
fn a_header_ends_with_the_parameters_or_else_with_the_name() {
    check("rust", "fn ·apply<T: Copy>(·f: fn(T), ·x: T¦) { f(·x) }");
    check("ruby", "def ¦reset\n  clear(·cache)\nend");
    check("javascript", "const ¦twice = (·x) => double(·x)");
}
