//! The descriptions that come with Cognate. Each is a TOML file with the keys of a user's `[languages.NAME]` table, and
//! is parsed only when a run asks for it.

use anyhow::{Context, Result};

use super::custom::CustomLanguage;

#[cfg(test)]
mod tests;

/// A description that has not been parsed.
pub struct Shipped {
    pub name: &'static str,
    toml: &'static str,
}

macro_rules! descriptions {
    ($($name:literal),* $(,)?) => {
        &[$(Shipped { name: $name, toml: include_str!(concat!("descriptions/", $name, ".toml")) }),*]
    };
}

pub static SHIPPED: &[Shipped] = descriptions![
    "ada",
    "clojure",
    "css",
    "dart",
    "elixir",
    "elm",
    "erlang",
    "fortran",
    "fortran-fixed",
    "fsharp",
    "groovy",
    "haskell",
    "hcl",
    "julia",
    "less",
    "lua",
    "mysql",
    "objective-c",
    "ocaml",
    "pascal",
    "perl",
    "powershell",
    "protobuf",
    "r",
    "scala",
    "scss",
    "shell",
    "solidity",
    "sql",
    "verilog",
    "visual-basic",
    "zig",
];

impl Shipped {
    /// The one of this name, in any letter case.
    pub fn by_name(name: &str) -> Option<&'static Self> {
        SHIPPED.iter().find(|shipped| shipped.name.eq_ignore_ascii_case(name))
    }

    /// The names of all, for a message.
    pub fn names() -> String {
        SHIPPED.iter().map(|shipped| shipped.name).collect::<Vec<_>>().join(", ")
    }

    pub fn parse(&self) -> Result<CustomLanguage> {
        toml::from_str(self.toml).with_context(|| format!("cannot read the shipped description of {}", self.name))
    }
}
