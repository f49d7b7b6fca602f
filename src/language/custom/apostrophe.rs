//! Telling an apostrophe from a quote.
//!
//! Files hold prose in places that no description knows, such as the comments of a preprocessor. An apostrophe there
//! would open a string, and the code from there to the next quote would be lost.

use super::reader::Reader;
use super::words::is_word_character;

/// What follows the apostrophe in `don't`, `shop's` and the like.
const ENDINGS: [&str; 7] = ["s", "t", "d", "m", "re", "ve", "ll"];

/// Whether the `'` at `at` stands inside an English word.
pub fn is_in_a_contraction(text: &str, at: usize) -> bool {
    let before = &text[..at];
    let stem = &before[before.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).len()..];
    // One letter is more likely the prefix of a string, and `-F's` an option with its value.
    let is_a_word = (stem.len() > 1 || stem == "I") && !before[..at - stem.len()].ends_with('-');
    let ends_the_word = |ending: &&str| {
        text[at + 1..].strip_prefix(ending).is_some_and(|rest| rest.starts_with([' ', '\t', '\n', '.', ',', '!', '?']))
    };
    is_a_word && ENDINGS.iter().any(ends_the_word)
}

/// Whether the string from `start` to `end` is more likely the code between a stray `'` and the next real string.
pub fn is_stray(reader: &Reader, start: usize, end: usize) -> bool {
    let text = reader.text;
    let ends_at_an_opening = text[end..].starts_with(is_word_character);
    let starts_at_a_word = text[..start].ends_with(is_word_character);
    let is_in_doubt = match reader.has_stray_quote {
        true => ends_at_an_opening || starts_at_a_word,
        // Two stray quotes leave none open, so this needs both signs, or a plural such as `users' orders` at both ends.
        false => starts_at_a_word && (ends_at_an_opening || (is_a_plural(text, start) && is_a_plural(text, end - 1))),
    };
    is_in_doubt && text[start..end].contains('\n')
}

fn is_a_plural(text: &str, at: usize) -> bool {
    text[..at].ends_with('s') && text.get(at + 1..).is_some_and(|rest| rest.starts_with(' '))
}

#[cfg(test)]
mod tests {
    use crate::language::{Granularity, Languages, ScanOptions, Scanner};

    #[test]
    fn the_code_after_a_stray_apostrophe_is_read() {
        let (languages, mut scanner) = (Languages::shipped().unwrap(), Scanner::default());
        let options = ScanOptions { granularity: Granularity::File, ..ScanOptions::default() };
        for (language, prose) in [("sql", "don't\n"), ("sql", "the users' orders\n"), ("shell", "echo it's late\n")] {
            for rest in ["first second\n", "first second 'text' third\n"] {
                let text = format!("{prose}{rest}");
                let scan = scanner.scan(languages.by_name(language).unwrap(), &text, &options);
                let words: Vec<&str> = scan.tokens.iter().map(|&token| scan.spelling(token, &text)).collect();
                assert!(words.contains(&"second"), "{text}: {words:?}");
            }
        }
    }
}
