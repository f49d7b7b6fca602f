//! The list of match modes. A [`MatchMode`] is one of them, known by its name.

use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::mode::Mode;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct MatchMode(&'static dyn Mode);

impl MatchMode {
    /// The first is the default.
    pub const ALL: &[Self] = &[
        Self(&super::tokens::Tokens),
        Self(&super::shape::Shape),
        Self(&super::scored::Scored),
        #[cfg(test)]
        Self(&super::toy::Operators),
    ];
}

impl Default for MatchMode {
    fn default() -> Self {
        Self::ALL[0]
    }
}

impl Deref for MatchMode {
    type Target = dyn Mode;

    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl PartialEq for MatchMode {
    fn eq(&self, other: &Self) -> bool {
        self.about().name == other.about().name
    }
}

impl fmt::Debug for MatchMode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.about().name)
    }
}

impl TryFrom<String> for MatchMode {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|mode| mode.about().name == name);
        found.copied().ok_or_else(|| format!("no match mode is called {name:?}; give one of {:?}", Self::ALL))
    }
}

impl From<MatchMode> for String {
    fn from(mode: MatchMode) -> Self {
        mode.about().name.to_owned()
    }
}
