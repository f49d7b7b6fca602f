//! A [`Source`] is a generated JavaScript file, read without the product's scanner.
//!
//! That is easy, as the generator puts a space between any two tokens and starts only variables with `v`.

use std::ops::Range;

const KEYWORDS: [&str; 11] =
    ["catch", "const", "else", "function", "if", "import", "let", "return", "try", "while", "for"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Keyword,
    Name,
    Literal,
    Operator,
}

pub struct Token {
    /// A string keeps its quotes, so it equals no name.
    pub text: String,
    pub kind: Kind,
    pub line: usize,
}

pub struct Function {
    pub name: String,
    pub tokens: Range<usize>,
}

pub struct Source {
    pub path: String,
    pub text: String,
    pub tokens: Vec<Token>,
    /// Each from its opening token to its closing one, in order of their ends.
    pub brackets: Vec<Range<usize>>,
    pub functions: Vec<Function>,
}

fn kind(text: &str) -> Kind {
    match text.as_bytes()[0] {
        _ if KEYWORDS.contains(&text) => Kind::Keyword,
        b'"' | b'0'..=b'9' => Kind::Literal,
        first if first.is_ascii_alphabetic() => Kind::Name,
        _ => Kind::Operator,
    }
}

impl Source {
    pub fn read(path: String, text: String) -> Self {
        let mut tokens = Vec::new();
        for (line, code) in (1..).zip(text.lines()) {
            let words = code.split_whitespace().take_while(|word| *word != "//");
            tokens.extend(words.map(|word| Token { text: word.to_owned(), kind: kind(word), line }));
        }
        let (mut open, mut brackets) = (Vec::new(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.text.as_str() {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => brackets.push(open.pop().unwrap()..at + 1),
                _ => {}
            }
        }
        let end_of_bracket = |start: usize| brackets.iter().find(|bracket| bracket.start == start).unwrap().end;
        let functions = (0..tokens.len())
            .filter(|&at| tokens[at].text == "function")
            .map(|at| Function {
                name: tokens[at + 1].text.clone(),
                tokens: at..end_of_bracket(end_of_bracket(at + 2)),
            })
            .collect();
        Self { path, text, tokens, brackets, functions }
    }

    pub fn texts(&self, tokens: &Range<usize>) -> Vec<&str> {
        self.tokens[tokens.clone()].iter().map(|token| token.text.as_str()).collect()
    }

    pub fn count(&self, tokens: &Range<usize>, kind: Kind) -> usize {
        self.tokens[tokens.clone()].iter().filter(|token| token.kind == kind).count()
    }

    /// The first and the last.
    pub fn lines(&self, tokens: &Range<usize>) -> (usize, usize) {
        (self.tokens[tokens.start].line, self.tokens[tokens.end - 1].line)
    }

    /// The bracket that is open just before a token.
    pub fn innermost_bracket(&self, at: usize) -> Option<&str> {
        let bracket = self.brackets.iter().find(|bracket| bracket.start < at && at < bracket.end)?;
        Some(&self.tokens[bracket.start].text)
    }

    /// The name of the function that holds half of these tokens, or none.
    pub fn holder(&self, tokens: &Range<usize>) -> &str {
        let holds_half =
            |function: &&Function| 2 * tokens.clone().filter(|at| function.tokens.contains(at)).count() >= tokens.len();
        self.functions.iter().find(holds_half).map_or("", |function| &function.name)
    }

    /// What `--match shape` makes of a token.
    pub fn shape(&self, at: usize) -> &str {
        let is_list_item = || {
            let neighbours = [&self.tokens[at - 1].text, &self.tokens[at + 1].text].map(String::as_str);
            matches!(self.innermost_bracket(at), Some("[" | "{"))
                && matches!(neighbours, ["[" | "{" | "," | ":", "," | ":" | "]" | "}"])
        };
        match &self.tokens[at] {
            Token { kind: Kind::Name, text, .. } if text.starts_with('v') => "<variable>",
            Token { kind: Kind::Literal, .. } if !is_list_item() => "<literal>",
            token => &token.text,
        }
    }
}
