//! A [`Sign`] is what a token is to the rules that sort statements. One table serves every language.

use crate::language::Kind;
use crate::source::is_among;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Name,
    /// A name such as `setTitle`, or `--colour` in a style sheet. A run of such calls is a list of properties.
    Setter,
    /// A function that loads a module, such as `require`.
    Loader,
    /// A tag that draws, such as `path`.
    Graphic,
    /// A tag that is one entry of a list of data, such as `option`.
    Entry,
    /// A tag that is never closed, such as `input`.
    Void,
    /// The tag `style`.
    Sheet,
    Literal,
    /// `if`, `for`, `catch` and the like, and the clauses of a query.
    Branch,
    /// `case`, which is a row of a table as often as it is logic.
    Case,
    /// `return`, `await` and other keywords that an expression follows.
    Leader,
    /// `do` and others that statements follow.
    Opener,
    New,
    /// `def`, `class` and other keywords that start a declaration.
    Definer,
    /// `const`, `let` and the like.
    Binder,
    /// SQL's `insert` and `values`.
    Insertion,
    Keyword,
    OpenParen,
    OpenSquare,
    OpenBrace,
    /// `{{` and the like, in markup.
    OpenIsland,
    Close,
    Less,
    Greater,
    /// `</`
    EndTag,
    /// `/>`
    EmptyTag,
    Assign,
    Dot,
    Comma,
    Colon,
    Semicolon,
    At,
    Arrow,
    /// `*` and `&`, which may also be part of a type.
    Pointer,
    /// An operator that decides or computes.
    Computing,
    Other,
}

const BRANCHES: &str = "if elif elsif elseif else unless guard for foreach while until loop switch match try catch except \
    rescue finally cond select where join having";
const GRAPHICS: &str = "svg Svg path Path circle Circle rect Rect ellipse polygon polyline line g defs stop mask clipPath \
    linearGradient radialGradient";

impl Sign {
    pub fn of(kind: Kind, text: &str) -> Self {
        match kind {
            Kind::Number | Kind::String | Kind::Character | Kind::Constant => Self::Literal,
            Kind::Operator => Self::of_operator(text),
            // In a template, the name of a tag is a keyword.
            Kind::Keyword if text == "style" => Self::Sheet,
            Kind::Keyword => {
                Self::of_special_name(text).unwrap_or_else(|| Self::of_keyword(&text.to_ascii_lowercase()))
            }
            Kind::Identifier | Kind::TypeName => Self::of_special_name(text).unwrap_or(Self::Name),
        }
    }

    fn of_special_name(text: &str) -> Option<Self> {
        let after_set = text.strip_prefix("set").or_else(|| text.strip_prefix("Set"));
        Some(match text {
            "require" | "require_relative" | "require_once" | "import" | "@import" | "import_module" | "__import__"
            | "loadfile" | "dofile" | "library" => Self::Loader,
            "option" | "meta" | "link" => Self::Entry,
            "input" | "img" | "br" | "hr" | "source" | "col" | "DOCTYPE" | "doctype" => Self::Void,
            "setState" | "setTimeout" | "setInterval" | "setImmediate" => return None,
            _ if text.starts_with("--") => Self::Setter,
            _ if after_set.is_some_and(|rest| rest.starts_with(|next: char| next.is_uppercase() || next == '_')) => {
                Self::Setter
            }
            _ if text.len() <= "linearGradient".len() && is_among(text, GRAPHICS) => Self::Graphic,
            _ => return None,
        })
    }

    fn of_keyword(lower: &str) -> Self {
        match lower {
            "case" | "when" | "default" => Self::Case,
            "return" | "await" | "yield" | "throw" | "raise" | "go" | "in" | "and" | "or" | "not" | "echo"
            | "assert" | "delete" => Self::Leader,
            "do" | "then" | "defer" => Self::Opener,
            "new" => Self::New,
            "def" | "defp" | "defmodule" | "fun" | "func" | "fn" | "function" | "sub" | "class" | "struct"
            | "interface" | "enum" | "trait" | "typedef" | "get" | "create" | "alter" => Self::Definer,
            "const" | "let" | "var" | "val" | "export" => Self::Binder,
            "insert" | "values" => Self::Insertion,
            _ if is_among(lower, BRANCHES) => Self::Branch,
            _ => Self::Keyword,
        }
    }

    fn of_operator(text: &str) -> Self {
        match text {
            "(" => Self::OpenParen,
            "[" | "#[" => Self::OpenSquare,
            "{" => Self::OpenBrace,
            "{{" | "{%" | "{!!" | "<%" | "<?" => Self::OpenIsland,
            ")" | "]" | "}" | "}}" | "%}" | "!!}" | "%>" | "?>" => Self::Close,
            "<" | "<!" => Self::Less,
            ">" => Self::Greater,
            "</" => Self::EndTag,
            "/>" => Self::EmptyTag,
            "=" | ":=" | "<-" => Self::Assign,
            "." | "->" | "?." | "&." | "?->" | "::" => Self::Dot,
            "," => Self::Comma,
            ":" => Self::Colon,
            ";" => Self::Semicolon,
            "@" => Self::At,
            "=>" => Self::Arrow,
            "*" | "&" => Self::Pointer,
            "==" | "===" | "!=" | "!==" | "<=" | ">=" | "&&" | "||" | "+" | "-" | "/" | "%" | "+=" | "-=" | "*="
            | "/=" | "|=" | "&=" | "++" | "--" | "<<" | "^" | "|>" => Self::Computing,
            _ => Self::Other,
        }
    }

    pub fn is_name(self) -> bool {
        matches!(
            self,
            Self::Name | Self::Setter | Self::Loader | Self::Graphic | Self::Entry | Self::Void | Self::Sheet
        )
    }
}

/// The few ways in which a language changes the rules.
#[derive(Clone, Copy)]
pub struct Habits {
    /// Whether its functions are known. Without them, any statement may be inside one.
    pub has_functions: bool,
    /// Whether `<` can start a tag in its code.
    pub has_jsx: bool,
    /// Whether `Name {` can open a value, as in `Point { x: 1 }`.
    pub has_named_values: bool,
    /// Whether `a.b` is a call, as it is where calls need no brackets and fields are private.
    pub has_bare_calls: bool,
    /// Whether it only describes, as a style sheet does.
    pub is_declarative: bool,
}

impl Habits {
    pub fn of(language: &str, has_functions: bool) -> Self {
        Self {
            has_functions,
            has_jsx: matches!(language, "javascript" | "tsx"),
            has_named_values: matches!(language, "go" | "rust" | "csharp" | "zig"),
            has_bare_calls: language == "ruby",
            is_declarative: matches!(language, "css" | "scss" | "less" | "hcl"),
        }
    }
}
