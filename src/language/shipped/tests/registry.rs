//! Turning shipped languages on.

use std::collections::BTreeMap;
use std::path::Path;

use crate::language::{CustomLanguage, Language, Languages};

fn configured(extensions: &[(&str, &str)], tables: &str) -> Languages {
    let extensions = extensions.iter().map(|&(extension, name)| (extension.to_owned(), name.to_owned())).collect();
    Languages::new(&extensions, &toml::from_str::<BTreeMap<String, CustomLanguage>>(tables).unwrap()).unwrap()
}

fn for_path<'a>(languages: &'a Languages, path: &str) -> Option<&'a str> {
    languages.for_path(Path::new(path)).map(Language::name)
}

fn for_program<'a>(languages: &'a Languages, program: &str) -> Option<&'a str> {
    languages.for_shebang(format!("#!/usr/bin/env {program}\n").as_bytes()).map(Language::name)
}

#[test]
fn none_is_on_by_default() {
    let languages = configured(&[], "");
    assert!(!languages.iter().any(Language::is_shipped));
    assert_eq!((for_path(&languages, "a.lua"), for_program(&languages, "lua")), (None, None));
}

#[test]
fn a_mapping_turns_one_on_for_that_extension_alone() {
    let languages = configured(&[("t", "Perl")], "");
    assert_eq!((for_path(&languages, "a.t"), for_path(&languages, "a.pl")), (Some("perl"), None));
    assert_eq!(for_program(&languages, "perl"), None);

    let languages = languages.with_shipped(["perl", "PERL"]).unwrap();
    assert_eq!(languages.by_name("perl").unwrap().extensions(), ["t", "pl", "pm"]);
    assert_eq!((for_program(&languages, "perl5.36"), for_path(&languages, "a.lua")), (Some("perl"), None));
}

#[test]
fn interpreters_select_those_that_are_on() {
    let languages = Languages::default().with_all_shipped().unwrap();
    for (program, name) in
        [("sh", "shell"), ("bash", "shell"), ("Rscript", "r"), ("lua5.4", "lua"), ("node", "javascript")]
    {
        assert_eq!(for_program(&languages, program), Some(name));
    }
}

#[test]
fn the_users_names_extensions_and_interpreters_win() {
    let tables = "lua.extensions = ['luau']\nbash.extensions = ['sh']\nmine.interpreters = ['dash']";
    let languages = configured(&[("m", "c"), ("sql", "mysql")], tables).with_all_shipped().unwrap();
    assert!(!languages.by_name("lua").unwrap().is_shipped());
    let paths = ["a.lua", "a.luau", "a.sh", "a.zsh", "a.m", "a.sql"].map(|path| for_path(&languages, path));
    assert_eq!(paths, [None, Some("lua"), Some("bash"), Some("shell"), Some("c"), Some("mysql")]);
    let programs = ["bash", "dash", "sh"].map(|program| for_program(&languages, program));
    assert_eq!(programs, [Some("bash"), Some("mine"), Some("shell")]);
}

#[test]
fn an_unknown_name_lists_the_shipped_ones() {
    let message = Languages::default().with_shipped(["lua", "cobol"]).unwrap_err().to_string();
    assert!(message.contains("\"cobol\"") && message.contains("ada, clojure"), "{message}");
}

#[test]
fn no_two_languages_claim_a_name_or_an_extension() {
    let all = Languages::default().with_all_shipped().unwrap();
    for shipped in crate::language::shipped::SHIPPED {
        let language = all.by_name(shipped.name).unwrap();
        assert!(language.is_shipped() && !language.has_functions(), "{}", shipped.name);
        assert_eq!(language.extensions(), shipped.parse().unwrap().extensions, "{}", shipped.name);
    }
}

#[test]
fn import_words_follow_the_languages_letter_case() {
    let languages = Languages::default().with_all_shipped().unwrap();
    let is_import = |name, word| languages.by_name(name).unwrap().is_import_word(word);
    assert!(is_import("fortran", "USE") && is_import("scala", "import") && is_import("scss", "@use"));
    assert!(!is_import("scala", "Import") && !is_import("java", "import"));
}
