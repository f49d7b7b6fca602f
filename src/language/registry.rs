//! Which language a file holds. [`Languages`] lists the built-in and the configured ones, and finds one by a path's
//! extension, by a `#!` line or by name.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::bytes::{DIALECTS, Dialect};
use super::custom::{CustomLanguage, Syntax};
use super::embedded::{CONTAINERS, Container};
use super::markup::{self, TEMPLATES};
use super::shebang;
use super::shipped::{SHIPPED, Shipped};

/// The code that scans a language.
#[derive(Clone, Debug)]
pub(super) enum Backend {
    Bytes(&'static Dialect),
    Embedded(&'static Container),
    Custom(Arc<Syntax>),
    Markup(markup::Syntax),
}

/// A language that can be scanned. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Language {
    name: Arc<str>,
    extensions: Arc<[String]>,
    backend: Backend,
    is_shipped: bool,
}

impl Language {
    /// For text in no known language: words, numbers and signs, with no comments or strings.
    pub fn words() -> Self {
        let backend = Backend::Custom(Arc::new(Syntax::new(&CustomLanguage::default())));
        Self { name: "words".into(), extensions: Arc::new([]), backend, is_shipped: false }
    }

    /// The name, in lower case.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The extensions that select it, in lower case and without a dot.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// False for a described language or a template's, which has only a lexer.
    pub fn has_functions(&self) -> bool {
        matches!(self.backend, Backend::Bytes(_) | Backend::Embedded(_))
    }

    /// Whether it is HTML or one of its template languages.
    pub fn is_template(&self) -> bool {
        matches!(self.backend, Backend::Markup(_))
    }

    /// Whether line ends and indentation mean nothing in it, so that code can be laid out afresh.
    pub fn is_free_form(&self) -> bool {
        matches!(self.backend, Backend::Bytes(dialect) if dialect.is_c_like)
    }

    /// Whether its files may hold long lines of data, such as a notebook's images, and yet not be minified.
    pub fn holds_data(&self) -> bool {
        matches!(self.backend, Backend::Embedded(container) if container.holds_data)
    }

    /// Whether it is one of the descriptions that come with Cognate.
    #[cfg(test)]
    pub fn is_shipped(&self) -> bool {
        self.is_shipped
    }

    /// The tokens that begin an import or a package header, as its description lists them. A scanner has none.
    pub fn import_words(&self) -> &[String] {
        self.description().map_or(&[], |description| &description.imports)
    }

    /// Whether `token` is one of [`Self::import_words`], in any letter case that the language allows.
    pub fn is_import_word(&self, token: &str) -> bool {
        let ignores_case = self.description().is_some_and(|description| description.ignore_case);
        self.import_words().iter().any(|word| word == token || ignores_case && word.eq_ignore_ascii_case(token))
    }

    fn description(&self) -> Option<&CustomLanguage> {
        if let Backend::Custom(syntax) = &self.backend { Some(syntax.description()) } else { None }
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
    /// The programs that descriptions claim in a `#!` line, each with its index in `languages`.
    by_interpreter: BTreeMap<String, usize>,
}

impl Default for Languages {
    fn default() -> Self {
        let mut languages = Self::empty();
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
    /// The built-in languages and the `custom` ones, with `extensions` (extension to language name) on top. An
    /// extension may be mapped to a shipped language, which is then read in those files alone.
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
            let index = languages.add(name, &own, Backend::Custom(Arc::new(Syntax::new(language))));
            languages.by_interpreter.extend(language.interpreters.iter().map(|program| (program.clone(), index)));
        }
        for (extension, name) in extensions {
            let Some(index) = languages.position_or_add_shipped(name)? else {
                let known = languages.iter().map(Language::name).collect::<Vec<_>>().join(", ");
                bail!(
                    "the extension {extension:?} is mapped to the unknown language {name:?}; use one of {known}, \
                     or a shipped description: {}",
                    Shipped::names()
                );
            };
            languages.assign(normalize(extension)?, index);
        }
        Ok(languages)
    }

    /// The shipped languages alone, with all their extensions.
    #[cfg(test)]
    pub fn shipped() -> Result<Self> {
        Self::empty().with_all_shipped()
    }

    /// Turns on every shipped language, as [`Self::with_shipped`] does.
    pub fn with_all_shipped(self) -> Result<Self> {
        self.with_shipped(SHIPPED.iter().map(|shipped| shipped.name))
    }

    /// Turns on the shipped languages of these names. They take no name, extension or interpreter that is in use.
    pub fn with_shipped(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        for name in names {
            let name = name.as_ref();
            if Shipped::by_name(name).is_none() {
                bail!("no description is shipped for {name:?}; use one of {}", Shipped::names());
            }
            let Some(index) = self.position_or_add_shipped(name)? else { continue };
            let language = self.languages[index].clone();
            let Some(description) = language.description().filter(|_| language.is_shipped) else { continue };
            for extension in &description.extensions {
                if self.by_extension.binary_search_by(|(known, _)| known.cmp(extension)).is_err() {
                    self.assign(extension.clone(), index);
                }
            }
            for program in &description.interpreters {
                if self.for_interpreter(program).is_none() {
                    self.by_interpreter.insert(program.clone(), index);
                }
            }
        }
        Ok(self)
    }

    /// Turns on HTML and its template languages. They take no name or extension that is in use.
    pub fn with_templates(mut self) -> Self {
        for template in TEMPLATES {
            let is_free = |extension: &&str| self.for_extension(extension.as_bytes()).is_none();
            let extensions: Vec<&str> = template.extensions.iter().copied().filter(is_free).collect();
            if self.position(template.name).is_none() {
                self.add(template.name, &extensions, Backend::Markup(template.syntax));
            }
        }
        self
    }

    /// The language that the path's extension selects, in any letter case.
    pub fn for_path(&self, path: &Path) -> Option<&Language> {
        let name = path.file_name()?.as_encoded_bytes();
        let mut extensions = memchr::memrchr_iter(b'.', name).map(|dot| &name[dot + 1..]);
        let last = extensions.next()?;
        // `.blade.php` is not `.php`.
        extensions.next().and_then(|double| self.for_extension(double)).or_else(|| self.for_extension(last))
    }

    fn for_extension(&self, extension: &[u8]) -> Option<&Language> {
        let lower_case = || extension.iter().map(u8::to_ascii_lowercase);
        let found = self.by_extension.binary_search_by(|(known, _)| known.bytes().cmp(lower_case())).ok()?;
        Some(&self.languages[self.by_extension[found].1])
    }

    /// The language that the `#!` line selects in a file that begins with `start`. 256 bytes of it are enough.
    pub fn for_shebang(&self, start: &[u8]) -> Option<&Language> {
        self.for_interpreter(shebang::interpreter(start)?)
    }

    /// The language of this name, in any letter case.
    pub fn by_name(&self, name: &str) -> Option<&Language> {
        self.position(name).map(|index| &self.languages[index])
    }

    /// The language that a data set calls so: by our name, by GitHub's, or by an extension.
    pub fn by_label(&self, label: &str) -> Option<&Language> {
        let label = label.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        let name = match label.as_str() {
            "c++" => "cpp",
            "c#" | "c-sharp" => "csharp",
            "f#" | "f-sharp" => "fsharp",
            "golang" => "go",
            "jupyter-notebook" => "jupyter",
            "protocol-buffer" => "protobuf",
            "systemverilog" => "verilog",
            other => other,
        };
        self.by_name(name).or_else(|| self.for_path(Path::new(&format!(".{name}"))))
    }

    /// The built-in languages, then the custom ones, then the shipped ones that are on.
    pub fn iter(&self) -> impl Iterator<Item = &Language> {
        self.languages.iter()
    }

    fn empty() -> Self {
        Self { languages: Vec::new(), by_extension: Vec::new(), by_interpreter: BTreeMap::new() }
    }

    fn for_interpreter(&self, program: &str) -> Option<&Language> {
        match self.by_interpreter.get(program) {
            Some(&index) => Some(&self.languages[index]),
            // A shipped language may be here only for an extension that is mapped to it.
            None => self.by_name(shebang::language_of(program)).filter(|language| !language.is_shipped),
        }
    }

    /// Finds a language, or else adds the shipped one of that name without its extensions.
    fn position_or_add_shipped(&mut self, name: &str) -> Result<Option<usize>> {
        let (None, Some(shipped)) = (self.position(name), Shipped::by_name(name)) else {
            return Ok(self.position(name));
        };
        let index = self.add(name, &[] as &[&str], Backend::Custom(Arc::new(Syntax::new(&shipped.parse()?))));
        self.languages[index].is_shipped = true;
        Ok(Some(index))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.languages.iter().position(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// Replaces any language of the same name, and gives its index.
    fn add(&mut self, name: &str, extensions: &[impl AsRef<str>], backend: Backend) -> usize {
        let index = self.position(name).unwrap_or(self.languages.len());
        let language =
            Language { name: name.to_ascii_lowercase().into(), extensions: Arc::new([]), backend, is_shipped: false };
        self.by_extension.retain(|&(_, owner)| owner != index);
        self.languages.splice(index..self.languages.len().min(index + 1), [language]);
        for extension in extensions {
            self.assign(extension.as_ref().to_owned(), index);
        }
        index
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
