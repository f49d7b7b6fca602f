//! The [`Role`]s that code can have, and the [`Verdict`] that gives a file one.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

/// The numbers are stored in datasets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    #[default]
    Product,
    Test,
    Generated,
    Vendored,
    Example,
    Migration,
}

impl Role {
    pub const ALL: [Self; 6] =
        [Self::Product, Self::Test, Self::Generated, Self::Vendored, Self::Example, Self::Migration];

    pub fn name(self) -> &'static str {
        ["product", "test", "generated", "vendored", "example", "migration"][self as usize]
    }
}

/// Which rules give roles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Conventions {
    #[default]
    All,
    /// Only the common names and the fixed marks, by which release 0.2.0 went. A gate that passed then must still pass.
    Basic,
}

/// A role, with why a file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub role: Role,
    /// A phrase about the file, such as "its name".
    pub reason: Cow<'static, str>,
    /// Whether it counts as product code although the reason suggests that it is not the team's own.
    pub is_doubtful: bool,
}

impl Verdict {
    /// That of a file of which nothing suggests a role.
    pub const PRODUCT: Self =
        Self { role: Role::Product, reason: Cow::Borrowed("nothing suggests another role"), is_doubtful: false };

    pub fn new(role: Role, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { role, reason: reason.into(), is_doubtful: false }
    }

    pub fn doubt(reason: impl Into<Cow<'static, str>>) -> Self {
        Self { role: Role::Product, reason: reason.into(), is_doubtful: true }
    }
}
