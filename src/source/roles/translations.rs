//! Knowing translations: by the folders that frameworks keep them in, and by one page standing in many languages.

use std::path::Path;

use foldhash::HashMap;

use super::paths::is_among;

/// Codes that are also the usual names of programming languages, such as `ts` and `cs`, are known by their regions alone.
const LANGUAGES: &str = "af ar az be bg bn bs ca cy da de el en eo es et eu fa fi fr ga gl he hi hr hu hy id is it \
    ja ka kk km ko lt lv mk mn ms nb nl nn no pl pt ro ru sk sl sq sr sv ta te th tr uk ur uz vi zh";
const PAGES: &str = "html htm erb twig cshtml j2 jinja hbs eex heex njk liquid tmpl tpl";
/// Several of the codes are common words, so it takes this many to tell.
const LEAST_LANGUAGES: usize = 4;
/// Code that is written for each country, such as its taxes, is the team's own. But a script that stands in this many
/// languages holds the texts of a library.
const LEAST_LANGUAGES_OF_A_SCRIPT: usize = 20;

/// As `de`, `pt-br` and `messages_fr` are. The name is in lower case.
pub fn is_a_locale(name: &str) -> bool {
    let words: Vec<&str> = name.split(['-', '_']).collect();
    match words[..] {
        [.., last] if is_among(last, LANGUAGES) => true,
        [.., language, region] => (is_among(language, LANGUAGES) || language == "cs") && matches!(region.len(), 2 | 4),
        _ => false,
    }
}

/// For each path, whether it is one of several pages or many scripts whose paths differ only in a locale.
pub fn are_translated_pages(paths: &[&Path]) -> Vec<bool> {
    let patterns: Vec<Vec<String>> = paths.iter().map(|path| without_locales(path)).collect();
    let mut counts: HashMap<&str, usize> = HashMap::default();
    for pattern in patterns.iter().flatten() {
        *counts.entry(pattern).or_default() += 1;
    }
    let is_translated = |(path, own): (&&Path, &Vec<String>)| {
        least_languages(path).is_some_and(|least| own.iter().any(|pattern| counts[&**pattern] >= least))
    };
    paths.iter().zip(&patterns).map(is_translated).collect()
}

/// `None` for a kind of file that is never taken for a translation.
fn least_languages(path: &Path) -> Option<usize> {
    match path.extension()?.to_str()? {
        "js" => Some(LEAST_LANGUAGES_OF_A_SCRIPT),
        extension => is_among(extension, PAGES).then_some(LEAST_LANGUAGES),
    }
}

/// The path once for each of its names that is a locale, with that name left out.
fn without_locales(path: &Path) -> Vec<String> {
    if least_languages(path).is_none() {
        return Vec::new();
    }
    let path = path.to_string_lossy().to_ascii_lowercase();
    let names: Vec<&str> = path.split(['/', '.']).collect();
    let starts_with_one = |name: &str| name.split(['-', '_']).next().is_some_and(|word| word.len() == 2);
    let places = (0..names.len()).filter(|&at| is_a_locale(names[at]) && starts_with_one(names[at]));
    places.map(|at| format!("{}*{}", names[..at].join("/"), names[at + 1..].join("/"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_in_four_languages_is_translated_and_code_for_four_countries_is_not() {
        let translated = |pattern: &str, locales: &str| {
            let paths: Vec<String> = locales.split(' ').map(|locale| pattern.replace('*', locale)).collect();
            let paths: Vec<&Path> = paths.iter().map(Path::new).collect();
            are_translated_pages(&paths).into_iter().filter(|&is_translated| is_translated).count()
        };
        assert_eq!(translated("help/*/syntax.html.erb", "de fr pt-BR ja shared"), 4);
        assert_eq!(translated("terms.*.html", "de fr zh_Hant ja"), 4);
        assert_eq!(translated("help/*/syntax.html", "de fr ja"), 0);
        assert_eq!(translated("tax/*/Vat.php", "de fr it es"), 0);
        assert_eq!(translated("tax/*.js", "de fr it es"), 0);
        let twenty = "af ar az be bg bn bs ca cy da de el en-gb eo es et eu fa fi fr";
        assert_eq!(translated("static/dates/*.js", twenty), 20);
        assert_eq!(translated("tax/*.php", twenty), 0);
        assert_eq!(translated("forms/*.html", "user_id team_id order_id cart_id"), 0);
    }
}
