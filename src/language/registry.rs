//! Which language a file holds. [`Languages`] lists the built-in and the configured ones, and finds one by a path's
//! extension, by a `#!` line or by name.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::bytes::{DIALECTS, Dialect};
use super::custom::CustomLanguage;
use super::embedded::{CONTAINERS, Container};
use super::shebang;

/// The code that scans a language.
#[derive(Clone, Debug)]
pub(super) enum Backend {
    Bytes(&'static Dialect),
    Embedded(&'static Container),
    Custom(Arc<CustomLanguage>),
}

/// A language that can be scanned. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Language {
    name: Arc<str>,
    extensions: Arc<[String]>,
    backend: Backend,
}

impl Language {
    /// The name, in lower case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The extensions that select it, in lower case and without a dot.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// False for a custom language, which only works at file granularity.
    pub fn has_functions(&self) -> bool {
        !matches!(self.backend, Backend::Custom(_))
    }

    /// Whether line ends and indentation mean nothing in it, so that code can be laid out afresh.
    pub fn is_free_form(&self) -> bool {
        matches!(self.backend, Backend::Bytes(dialect) if dialect.is_c_like)
    }

    /// Whether its files may hold long lines of data, such as a notebook's images, and yet not be minified.
    pub fn holds_data(&self) -> bool {
        matches!(self.backend, Backend::Embedded(container) if container.holds_data)
    }

    pub(super) fn backend(&self) -> &Backend {
        &self.backend
    }
}

/// Every known language, and the extensions that select each.
#[derive(Clone, Debug)]
pub struct Languages {
    languages: Vec<Language>,
    /// Sorted extensions, each with its index in `languages`.
    by_extension: Vec<(String, usize)>,
}

impl Default for Languages {
    fn default() -> Self {
        let mut languages = Self { languages: Vec::new(), by_extension: Vec::new() };
        for &dialect in DIALECTS {
            languages.add(dialect.name, dialect.extensions, Backend::Bytes(dialect));
        }
        for container in CONTAINERS {
            languages.add(container.name, container.extensions, Backend::Embedded(container));
        }
        languages
    }
}

impl Languages {
    /// The built-in languages and the `custom` ones, with `extensions` (extension to language name) on top.
    pub fn new(extensions: &BTreeMap<String, String>, custom: &BTreeMap<String, CustomLanguage>) -> Result<Self> {
        let mut languages = Self::default();
        for (name, language) in custom {
            // A configuration may describe one of these itself, as it had to before they were read.
            if languages.by_name(name).is_some_and(|known| !matches!(known.backend, Backend::Embedded(_))) {
                bail!("there is already a language called {name:?}; give the custom language another name");
            }
            if let Err(fault) = language.validate() {
                bail!("in [languages.{name}], {fault}");
            }
            let own = language.extensions.iter().map(|extension| normalize(extension)).collect::<Result<Vec<_>>>()?;
            languages.add(name, &own, Backend::Custom(Arc::new(language.clone())));
        }
        for (extension, name) in extensions {
            let Some(index) = languages.position(name) else {
                let known = languages.iter().map(Language::name).collect::<Vec<_>>().join(", ");
                bail!("the extension {extension:?} is mapped to the unknown language {name:?}; use one of {known}");
            };
            languages.assign(normalize(extension)?, index);
        }
        Ok(languages)
    }

    /// The language that the path's extension selects, in any letter case.
    pub fn for_path(&self, path: &Path) -> Option<&Language> {
        let name = path.file_name()?.as_encoded_bytes();
        let extension = &name[memchr::memrchr(b'.', name)? + 1..];
        let lower_case = || extension.iter().map(u8::to_ascii_lowercase);
        let found = self.by_extension.binary_search_by(|(known, _)| known.bytes().cmp(lower_case())).ok()?;
        Some(&self.languages[self.by_extension[found].1])
    }

    /// The language that the `#!` line selects in a file that begins with `start`. 256 bytes of it are enough.
    pub fn for_shebang(&self, start: &[u8]) -> Option<&Language> {
        self.by_name(shebang::language_of(shebang::interpreter(start)?))
    }

    /// The language of this name, in any letter case.
    pub fn by_name(&self, name: &str) -> Option<&Language> {
        self.position(name).map(|index| &self.languages[index])
    }

    /// The built-in languages, then the custom ones.
    pub fn iter(&self) -> impl Iterator<Item = &Language> {
        self.languages.iter()
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.languages.iter().position(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// Replaces any language of the same name.
    fn add(&mut self, name: &str, extensions: &[impl AsRef<str>], backend: Backend) {
        let index = self.position(name).unwrap_or(self.languages.len());
        let language = Language { name: name.to_ascii_lowercase().into(), extensions: Arc::new([]), backend };
        self.by_extension.retain(|&(_, owner)| owner != index);
        self.languages.splice(index..self.languages.len().min(index + 1), [language]);
        for extension in extensions {
            self.assign(extension.as_ref().to_owned(), index);
        }
    }

    /// Gives an extension to one language, taking it from the one that had it.
    fn assign(&mut self, extension: String, index: usize) {
        match self.by_extension.binary_search_by(|(known, _)| known.cmp(&extension)) {
            Ok(found) => {
                let former = &mut self.languages[std::mem::replace(&mut self.by_extension[found].1, index)];
                former.extensions = former.extensions.iter().filter(|kept| **kept != extension).cloned().collect();
            }
            Err(place) => self.by_extension.insert(place, (extension.clone(), index)),
        }
        let language = &mut self.languages[index];
        language.extensions = language.extensions.iter().cloned().chain([extension]).collect();
    }
}

fn normalize(extension: &str) -> Result<String> {
    let bare = extension.strip_prefix('.').unwrap_or(extension);
    if bare.is_empty() || bare.contains(['.', '/', '*']) {
        bail!("{extension:?} is not a file extension; give only what follows a file name's last dot, such as \"inc\"");
    }
    Ok(bare.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_extension(extension: &str, name: &str) -> Result<Languages> {
        Languages::new(&BTreeMap::from([(extension.to_owned(), name.to_owned())]), &BTreeMap::new())
    }

    fn name_for<'a>(languages: &'a Languages, path: &str) -> Option<&'a str> {
        languages.for_path(Path::new(path)).map(Language::name)
    }

    #[test]
    fn extensions_match_in_any_letter_case() {
        let languages = Languages::default();
        assert_eq!(name_for(&languages, "src/Main.JAVA"), Some("java"));
        assert_eq!(name_for(&languages, "a.b/list.tab.c"), Some("c"));
        assert_eq!(name_for(&languages, "a.java/README"), None);
        assert_eq!(name_for(&languages, "java"), None);
    }

    #[test]
    fn a_mapped_extension_moves_to_its_new_language() {
        let languages = with_extension(".H", "Cpp").unwrap();
        assert_eq!(name_for(&languages, "list.h"), Some("cpp"));
        assert_eq!(languages.by_name("c").unwrap().extensions(), ["c"]);
        assert!(languages.by_name("cpp").unwrap().extensions().contains(&"h".to_owned()));
    }

    fn with_custom(name: &str, extension: &str) -> Result<Languages> {
        let language = CustomLanguage { extensions: vec![extension.to_owned()], ..CustomLanguage::default() };
        Languages::new(&BTreeMap::new(), &BTreeMap::from([(name.to_owned(), language)]))
    }

    #[test]
    fn a_shebang_selects_a_built_in_or_custom_language() {
        let languages = with_custom("lua", "lua").unwrap();
        let name = |start: &str| languages.for_shebang(start.as_bytes()).map(Language::name);
        assert_eq!(name("#!/usr/bin/env node\n"), Some("javascript"));
        assert_eq!(name("#!/usr/bin/lua5.4\n"), Some("lua"));
        assert_eq!(name("#!/bin/sh\n"), None);
    }

    #[test]
    fn a_custom_language_may_replace_a_container_but_no_scanner() {
        let languages = with_custom("Vue", "nvue").unwrap();
        assert!(!languages.by_name("vue").unwrap().has_functions());
        assert_eq!((name_for(&languages, "a.nvue"), name_for(&languages, "a.vue")), (Some("vue"), None));
        assert!(with_custom("ruby", "ru").unwrap_err().to_string().contains("already a language"));
    }

    #[test]
    fn an_unknown_language_lists_the_known_ones() {
        let message = with_extension("inc", "cobol").unwrap_err().to_string();
        assert!(message.contains("\"cobol\"") && message.contains("java, c, cpp, csharp"), "{message}");
    }

    #[test]
    fn an_extension_that_could_never_match_is_refused() {
        for extension in ["", ".", "*.inc", "d.ts"] {
            assert!(with_extension(extension, "c").unwrap_err().to_string().contains("is not a file extension"));
        }
    }
}
