//! What a file's text gives away of where it came from: a [`Clue`]. They are found while it is read, and stored.

use memchr::memmem;

use super::notice::Notice;
use super::paths::is_among;
use super::role::{Role, Verdict};

/// A licence may come before what is looked for.
const HEAD_BYTES: usize = 3000;
/// A link to a source map is on one of the last lines.
const TAIL_BYTES: usize = 300;
/// People break the lines of scripts and styles far sooner than this, on average.
const PACKED_LINE_BYTES: usize = 250;

/// A shorter file may have one long pattern or picture in it.
const LEAST_PACKED_LINES: usize = 20;
/// A short list of names has few spaces too.
const LEAST_SHORT_PACKED_LINES: usize = 200;
/// People write a space in every five bytes or so, and indent most lines.
const PACKED_BYTES_PER_SPACE: usize = 16;
const PACKED_LINES_PER_INDENT: usize = 10;
/// A team wraps its own small helpers as libraries too.
const LIBRARY_BYTES: usize = 4096;
/// An application splits its templates long before this. A larger page was saved or exported.
const DOCUMENT_BYTES: usize = 300_000;

/// The names are stored in datasets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    /// A header says, in any words, that a tool wrote the file.
    GeneratorHeader,
    /// The text is not in the language of its extension, as with Qt's translations in `.ts` files.
    OtherLanguage,
    Bundle,
    /// It is wrapped so that any module system can load it, as a published library is.
    UniversalModule,
    Migration,
    /// A page that is far longer than any that people keep up by hand.
    Document,
    /// It has what one known generator writes among its code.
    GeneratorMark,
    /// A whole page that no template engine fills in.
    StaticPage,
}

impl Clue {
    pub const ALL: [Self; 8] = [
        Self::GeneratorHeader,
        Self::OtherLanguage,
        Self::Bundle,
        Self::UniversalModule,
        Self::Migration,
        Self::Document,
        Self::GeneratorMark,
        Self::StaticPage,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::GeneratorHeader => "generator-header",
            Self::OtherLanguage => "other-language",
            Self::Bundle => "bundle",
            Self::UniversalModule => "universal-module",
            Self::Migration => "migration",
            Self::Document => "document",
            Self::GeneratorMark => "generator-mark",
            Self::StaticPage => "static-page",
        }
    }

    pub fn verdict(self) -> Verdict {
        match self {
            Self::GeneratorHeader => Verdict::new(Role::Generated, "its header"),
            Self::OtherLanguage => Verdict::new(Role::Generated, "it holds XML, whatever its extension says"),
            Self::Bundle => Verdict::new(Role::Generated, "a bundle, or the output of a compiler"),
            Self::UniversalModule => Verdict::new(Role::Vendored, "it is wrapped as a published library is"),
            Self::Migration => Verdict::new(Role::Migration, "a database migration, by its text"),
            Self::Document => Verdict::new(Role::Generated, "a page so long that it is a report or a manual"),
            Self::GeneratorMark => Verdict::new(Role::Generated, "a generator's mark in its code"),
            Self::StaticPage => Verdict::doubt("a whole page with no template code"),
        }
    }
}

/// All that one text gives away.
#[derive(Clone, Debug, Default)]
pub struct Clues {
    pub found: Vec<Clue>,
    pub notice: Option<Notice>,
}

impl Clues {
    /// `is_template` says that the language is markup, and may well be XML.
    pub fn in_text(text: &str, language: &str, is_template: bool) -> Self {
        let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
        let header = header(head);
        let is_for_browsers = matches!(language, "javascript" | "css");
        let has = |clue: &Clue| match clue {
            Clue::GeneratorHeader => speaks_of_a_generator(header) || (is_template && is_a_generated_page(head)),
            Clue::OtherLanguage => !is_template && language != "php" && is_xml(head),
            Clue::Bundle => is_for_browsers && is_a_bundle(text, head),
            Clue::UniversalModule => is_for_browsers && is_a_library(text, head),
            Clue::Migration => is_a_migration(head),
            Clue::Document => language == "html" && text.len() > DOCUMENT_BYTES,
            Clue::GeneratorMark => language == "java" && is_from_mybatis(head),
            Clue::StaticPage => language == "html" && is_a_static_page(text, head),
        };
        let notice = Notice::in_header(header).or_else(|| notice_after_the_preamble(&head[header.len()..]));
        Self { found: Clue::ALL.into_iter().filter(has).collect(), notice }
    }
}

fn has_any(text: &str, marks: &[&str]) -> bool {
    marks.iter().any(|mark| memmem::find(text.as_bytes(), mark.as_bytes()).is_some())
}

/// The comments that a text starts with, and the lines among them that only open a file.
fn header(head: &str) -> &str {
    const BLOCKS: [(&str, &str); 8] = [
        ("/*", "*/"),
        ("<!--", "-->"),
        ("\"\"\"", "\"\"\""),
        ("'''", "'''"),
        ("(*", "*)"),
        ("{-", "-}"),
        ("{#", "#}"),
        ("@*", "*@"),
    ];
    const LINES: [&str; 12] =
        ["//", "# ", "#!", "##", "#\n", "--", ";", "%", "' ", "<?", "'use strict", "\"use strict"];
    let mut rest = head;
    loop {
        rest = rest.trim_start();
        let block = BLOCKS.iter().find_map(|(open, close)| Some((rest.strip_prefix(open)?, *close)));
        let line = || LINES.iter().any(|start| rest.starts_with(start)).then_some((rest, "\n"));
        let Some((inside, close)) = block.or_else(line) else { return &head[..head.len() - rest.len()] };
        rest = memmem::find(inside.as_bytes(), close.as_bytes()).map_or("", |end| &inside[end + close.len()..]);
    }
}

/// In Java and PHP, a notice may follow the line that names the package. `rest` starts where the first comments end.
fn notice_after_the_preamble(rest: &str) -> Option<Notice> {
    let (first_line, rest) = rest.split_once('\n')?;
    let is_a_preamble = ["package ", "namespace ", "require_once"].iter().any(|start| first_line.starts_with(start));
    if is_a_preamble { Notice::in_header(header(rest)) } else { None }
}

/// A header may also speak of what the code generates, so the words must be about the file itself.
fn speaks_of_a_generator(header: &str) -> bool {
    const WARNINGS: [&str; 7] = [
        "do not edit",
        "do not modify",
        "don't edit",
        "don't modify",
        "not be edited",
        "will be overwritten",
        "will be lost",
    ];
    if !has_any(header, &["enerat", "ENERAT", "utomatically", "UTOMATICALLY"]) {
        return false;
    }
    let lower = header.to_ascii_lowercase();
    has_any(&lower, &WARNINGS) || header.lines().any(says_it_is_generated)
}

fn says_it_is_generated(line: &str) -> bool {
    const FILES: &str = "file code class module source sources contents stub stubs";
    const FILLERS: &str = "this the these is are was were has have been a an auto automatically machine mechanically \
        programmatically note warning notice important attention";
    const SEQUELS: &str = "by from with using via on at code file source class";
    let words: Vec<&str> =
        line.split(|next: char| !next.is_ascii_alphabetic()).filter(|word| !word.is_empty()).collect();
    let lower: Vec<String> = words.iter().map(|word| word.to_ascii_lowercase()).collect();
    let Some(at) = lower.iter().position(|word| is_among(word, "generated autogenerated")) else { return false };
    let before = &lower[..at];
    let is_about_the_file = before.iter().all(|word| is_among(word, FILES) || is_among(word, FILLERS));
    let is_automatic = lower[at] == "autogenerated" || before.last().is_some_and(|word| is_among(word, "auto machine"));
    // A line that starts in lower case with "generated by" is the middle of some sentence.
    let starts_a_sentence = words[0].starts_with(char::is_uppercase) || is_automatic;
    let is_complete = lower.get(at + 1).is_none_or(|next| is_among(next, SEQUELS) || is_among(next, FILLERS));
    is_about_the_file && is_complete && (starts_a_sentence || before.iter().any(|word| is_among(word, FILES)))
}

/// A template has a placeholder or its own product's name there, so only the documentation tools count.
fn is_a_generated_page(head: &str) -> bool {
    const MARKS: [&str; 9] = [
        "<!-- Generated by",
        // An editor for emails gives its exports such classes.
        ".nl2go",
        // MJML starts its emails so.
        "#outlook a { padding:0; }",
        "content=\"Doxygen",
        "content=\"javadoc",
        "content=\"Docutils",
        "content=\"rustdoc",
        "content=\"pandoc",
        "content=\"Hugo ",
    ];
    has_any(head, &MARKS)
}

fn is_from_mybatis(head: &str) -> bool {
    has_any(head, &["@mbg.generated", "@mbggenerated", "List<Criteria> oredCriteria;"])
}

fn is_a_static_page(text: &str, head: &str) -> bool {
    // Those of Jinja, Handlebars, ERB, PHP, FreeMarker, Smarty, Thymeleaf, Vue, AngularJS and server-side includes.
    const TEMPLATE_CODE: [&str; 11] = ["{{", "{%", "<%", "<?php", "${", "<#", "{$", " th:", " v-", " ng-", "<!--#"];
    has_any(head, &["<html", "<HTML"]) && !has_any(text, &TEMPLATE_CODE)
}

fn is_xml(head: &str) -> bool {
    ["<?xml", "<!DOCTYPE TS", "<TS "].iter().any(|start| head.trim_start().starts_with(start))
}

fn is_a_library(text: &str, head: &str) -> bool {
    // Minifiers keep a comment that starts so, which is why libraries put their banners in one.
    let has_a_banner = head.starts_with("//!") || head.starts_with("/*!");
    (text.len() > LIBRARY_BYTES || has_a_banner) && has_any(head, &["define.amd"])
}

fn is_a_bundle(text: &str, head: &str) -> bool {
    const LOADERS: [&str; 6] =
        ["__webpack_", "webpackJsonp", "webpackChunk", "parcelRequire", "var __defProp = ", "var __awaiter = "];
    let tail = &text[text.floor_char_boundary(text.len().saturating_sub(TAIL_BYTES))..];
    let lines = 1 + memchr::memchr_iter(b'\n', text.as_bytes()).count();
    // Rolldown starts each module with its path.
    let region = head.lines().next().and_then(|line| line.strip_prefix("//#region "));
    has_any(head, &LOADERS)
        || region.is_some_and(|path| path.ends_with(".ts") || path.ends_with(".js"))
        || has_any(tail, &["# sourceMappingURL="])
        || text.len() > PACKED_LINE_BYTES * lines.max(LEAST_PACKED_LINES)
        || is_packed_into_short_lines(text, lines)
}

/// A minifier may be told to break its lines. It still neither indents nor leaves a space that it can do without.
fn is_packed_into_short_lines(text: &str, lines: usize) -> bool {
    let indented = || text.lines().filter(|line| line.starts_with([' ', '\t'])).count();
    let spaces = || memchr::memchr2_iter(b' ', b'\t', text.as_bytes()).count();
    lines >= LEAST_SHORT_PACKED_LINES
        && spaces() * PACKED_BYTES_PER_SPACE < text.len()
        && indented() * PACKED_LINES_PER_INDENT < lines
}

fn is_a_migration(head: &str) -> bool {
    // Those of Rails, Django, Laravel, Doctrine, Phinx, Entity Framework, Ecto, TypeORM and Goose.
    const MARKS: [&str; 10] = [
        "< ActiveRecord::Migration",
        "(migrations.Migration):",
        " extends Migration\n",
        " extends Migration {",
        " extends AbstractMigration\n",
        "(MigrationBuilder migrationBuilder)",
        "use Ecto.Migration\n",
        " implements MigrationInterface {",
        "\ndown_revision",
        "-- +goose Up",
    ];
    has_any(head, &["igration", "revision", "goose"]) && has_any(head, &MARKS)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clues(text: &str, language: &str) -> Vec<Clue> {
        Clues::in_text(text, language, false).found
    }

    #[test]
    fn a_header_is_known_in_any_words_and_a_mention_is_not() {
        for header in [
            "// GENERATED CODE - DO NOT MODIFY BY HAND\n",
            "/*\n  This class was automatically generated using a tool.\n */\n",
            "#!/bin/sh\n# autogenerated\n",
            "\"\"\"Generated protocol buffer code. Don't edit.\"\"\"\n",
            "<?php\n// NOTE: this file is auto generated by a tool\n",
            "/* Generated by a tool 1.2 */\n",
            "// Created automatically. Changes will be lost.\n",
        ] {
            assert_eq!(clues(&format!("{header}code()\n"), "java"), [Clue::GeneratorHeader], "{header}");
        }
        for text in [
            "// Parses the ids that are\n// generated by the server.\ncode()\n",
            "// This module generates reports.\n",
            "// Generated ids are unique.\n",
            "code()\n// Generated by the server.\n",
        ] {
            assert_eq!(clues(text, "java"), [], "{text}");
        }
    }

    #[test]
    fn content_can_contradict_an_extension_or_show_a_tool() {
        assert_eq!(clues("<?xml version=\"1.0\"?>\n<TS>", "typescript"), [Clue::OtherLanguage]);
        assert_eq!(clues("<?xml version=\"1.0\"?>\n<?php a() ?>", "php"), []);
        assert_eq!(clues("a()\n//# sourceMappingURL=a.js.map\n", "javascript"), [Clue::Bundle]);
        assert_eq!(clues(&"<p>A finding</p>\n".repeat(20_000), "html"), [Clue::Document]);
        assert_eq!(clues(&"<p>A finding</p>\n".repeat(10_000), "html"), []);
        let email = "<style>\n  #outlook a { padding:0; }\n</style>\n";
        assert_eq!(Clues::in_text(email, "handlebars", true).found, [Clue::GeneratorHeader]);
        let export = "<style>\n  .nl2go_preheader { display: none; }\n</style>\n";
        assert_eq!(Clues::in_text(export, "html", true).found, [Clue::GeneratorHeader]);
        let wrapped = "if (define.amd) define(factory);\n";
        assert_eq!(clues(wrapped, "javascript"), []);
        assert_eq!(clues(&format!("//! A calendar's texts\n{wrapped}"), "javascript"), [Clue::UniversalModule]);
        let packed = "function f(e){return e.items.map(t=>t.price*rates[t.kind])};\n";
        assert_eq!(clues(&packed.repeat(300), "javascript"), [Clue::Bundle]);
        assert_eq!(clues(&format!("\t{packed}").repeat(300), "javascript"), []);
        assert_eq!(clues(&"export const price = (item) => item.price;\n".repeat(300), "javascript"), []);
        assert_eq!(clues("class A < ActiveRecord::Migration[7.1]\nend\n", "ruby"), [Clue::Migration]);
    }
}
