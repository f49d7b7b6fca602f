//! Recovery from brackets that do not balance in Python, where a keyword such as `def` or `return` cannot stand inside
//! any. A bracket that is open at one is to blame.

use crate::language::bytes::draft::Draft;
use crate::language::bytes::faults::{Fault, FaultKind};
use crate::language::bytes::tag::Tag;

/// Retags the brackets that have no partner as plain punctuation, and records each as a fault.
pub fn retag(draft: &mut Draft) {
    use Tag::*;
    let (mut open, mut unpaired) = (Vec::new(), Vec::new());
    for (token, &tag) in draft.tags.iter().enumerate() {
        match tag {
            OpenBrace | OpenParen | OpenSquare => open.push(token),
            CloseBrace | CloseParen | CloseSquare
                if open.pop_if(|&mut inner| tag.closes(draft.tags[inner])).is_none() =>
            {
                unpaired.push(token);
            }
            Function | Class | Keyword | Else => unpaired.append(&mut open),
            _ => {}
        }
    }
    unpaired.append(&mut open);
    unpaired.sort_unstable();
    for token in unpaired {
        // As a semicolon it starts no statement, so its indentation ends no function.
        draft.tags[token] = Semicolon;
        draft.faults.push(Fault { offset: draft.tokens[token].start as usize, kind: FaultKind::UnpairedBracket });
    }
}
