//! Whether two fragments agree in more than their structure.
//!
//! Fragments are matched with variables and literals blanked, and no model judges them. Two pages, or two forms, often
//! have one structure and nothing else in common. What tells a copy is that it kept its words.

use super::outline::Token;
use crate::results::worth::{Form, Overlap, Words};

/// Of the different words of the wordier side, the percentage that the other must have too.
fn needed(form: Form) -> usize {
    match form {
        Form::Logic | Form::Methods => 55,
        Form::Calls => 65,
        Form::Tree => 75,
        Form::Routine => 85,
        Form::Styles => 90,
    }
}

pub fn agree(form: Form, sides: [&[Token]; 2]) -> bool {
    // In code, renaming the variables changes nothing. In markup, what look like variables are tags and attributes.
    let counts = |token: &&Token| !token.is_a_variable() || matches!(form, Form::Tree | Form::Styles);
    let [a, b] = sides.map(|tokens| tokens.iter().filter(counts).filter_map(Token::word).collect::<Words>());
    let Overlap { shared, most } = a.overlap(&b);
    100 * shared >= needed(form) * most
}
