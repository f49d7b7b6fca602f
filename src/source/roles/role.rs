//! The [`Role`]s that code can have.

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
}

impl Role {
    pub const ALL: [Self; 5] = [Self::Product, Self::Test, Self::Generated, Self::Vendored, Self::Example];

    pub fn name(self) -> &'static str {
        ["product", "test", "generated", "vendored", "example"][self as usize]
    }
}
