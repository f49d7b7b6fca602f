//! The template languages, and the delimiters that set their code and comments apart from the markup.

/// What a template language has besides the [`ISLANDS`], which all of them are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Plain,
    /// `@if (…)`, `@Model.Name` and `@{ … }`, as in Razor and Blade.
    AtSigns,
    /// `{name}` and `{#if …}`, as in Svelte and Astro.
    Braces,
}

#[derive(Debug)]
pub struct Template {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    pub syntax: Syntax,
}

/// Django's, Jinja's, Go's and Angular's templates are mostly plain `.html` files.
pub static TEMPLATES: &[Template] = &[
    Template { name: "blade", extensions: &["blade.php"], syntax: Syntax::AtSigns },
    Template { name: "eex", extensions: &["eex", "heex", "leex"], syntax: Syntax::Braces },
    Template { name: "erb", extensions: &["erb", "rhtml", "ejs", "jsp"], syntax: Syntax::Plain },
    Template { name: "go-template", extensions: &["gohtml", "gotmpl", "tmpl", "tpl"], syntax: Syntax::Plain },
    Template { name: "handlebars", extensions: &["hbs", "handlebars", "mustache"], syntax: Syntax::Plain },
    Template { name: "html", extensions: &["html", "htm", "xhtml"], syntax: Syntax::Plain },
    Template {
        name: "jinja",
        extensions: &["j2", "jinja", "jinja2", "djhtml", "njk", "liquid"],
        syntax: Syntax::Plain,
    },
    Template { name: "razor", extensions: &["cshtml", "razor"], syntax: Syntax::AtSigns },
    Template { name: "twig", extensions: &["twig"], syntax: Syntax::Plain },
];

/// Whether the files of a language are read only if templates are. Blade's are otherwise taken for PHP.
pub fn is_template_only(language: &str) -> bool {
    language != "blade" && TEMPLATES.iter().any(|template| template.name == language)
}

/// A stretch of code or a comment, between two fixed delimiters.
pub struct Island {
    pub open: &'static str,
    pub close: &'static str,
    pub is_comment: bool,
}

const fn comment(open: &'static str, close: &'static str) -> Island {
    Island { open, close, is_comment: true }
}

const fn code(open: &'static str, close: &'static str) -> Island {
    Island { open, close, is_comment: false }
}

/// The first that fits counts, so a longer opening comes before one that it starts with.
pub const ISLANDS: [Island; 17] = [
    comment("<!--", "-->"),
    comment("{{--", "--}}"),
    comment("{{!--", "--}}"),
    comment("{{!", "}}"),
    comment("{{/*", "}}"),
    comment("{{- /*", "}}"),
    comment("{% comment", "endcomment %}"),
    comment("{#", "#}"),
    comment("<%#", "%>"),
    comment("<%--", "--%>"),
    comment("<%!--", "--%>"),
    comment("@*", "*@"),
    code("{{", "}}"),
    code("{%", "%}"),
    code("{!!", "!!}"),
    code("<%", "%>"),
    code("<?", "?>"),
];

impl Syntax {
    pub fn has(self, island: &Island) -> bool {
        match island.open {
            "@*" => self == Self::AtSigns,
            // There, these are an expression that starts with a bracket, and a block such as `{#if`.
            open if open.starts_with('{') => self != Self::Braces,
            _ => true,
        }
    }
}
