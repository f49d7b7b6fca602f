//! The words that flags take for the crate's own types, and their help.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::dataset::Origin;
use crate::formats::Format;
use crate::language::Granularity;
use crate::results::{Grouping, Scope};
use crate::similarity::{MatchMode, Measure};

macro_rules! choices {
    ($($type:ty { $($variant:ident = $name:literal: $help:literal,)+ })+) => {$(
        #[doc(hidden)]
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name).help($help)),+
                })
            }
        }
    )+};
}

choices! {
    Origin {
        Source = "source": "Source code: files, folders, globs and archives",
        Table = "table": "Parquet or JSON Lines, with a file in each row",
        Sourcerercc = "sourcerercc": "SourcererCC's token files, plain or compressed",
    }
    Granularity {
        Function = "function": "Methods, constructors and free functions",
        Block = "block": "Functions, and the statements within braces or an indented suite inside them",
        File = "file": "Whole files",
        Fragment = "fragment": "Runs of statements, wherever they start and end",
        FunctionAndFragment = "function,fragment": "Both, without the fragments that only repeat a pair of functions",
    }
    Measure {
        Overlap = "overlap": "Shared tokens over the larger size",
        Jaccard = "jaccard": "Shared tokens over the size of the union",
        Cosine = "cosine": "Shared tokens over the geometric mean of the sizes",
    }
    Grouping {
        Chain = "chain": "All the blocks that pairs connect",
        Family = "family": "A representative, and blocks that are each a clone of it",
    }
    Scope {
        All = "all": "Anywhere",
        Intra = "intra": "In one project",
        Inter = "inter": "In two projects",
    }
}

impl ValueEnum for MatchMode {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.about().name).help(self.about().help))
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}
