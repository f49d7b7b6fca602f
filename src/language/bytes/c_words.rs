//! The reserved words of C and C++. A `.h` file may hold either language, so C needs to know those of C++.

use super::draft::Draft;
use super::tag::Tag;
use super::vocabulary::Spellings;
use crate::language::scan::Kind;

pub const C_WORDS: &[Spellings] = &[
    (Tag::Specifier, "auto bool char double float int long short signed unsigned void _Bool _Complex"),
    (Tag::Specifier, "const constexpr extern inline register restrict static thread_local typedef volatile"),
    (Tag::Specifier, "_Noreturn _Thread_local __inline __inline__ __restrict __restrict__ __volatile__"),
    (Tag::Attribute, "alignas asm typeof _Alignas _Atomic __asm __asm__ __attribute__ __declspec __typeof__"),
    (Tag::Class, "struct union"),
    (Tag::Enum, "enum"),
    (Tag::Control, "for if switch while"),
    (Tag::Else, "do else"),
    (Tag::Keyword, "alignof break case continue default goto return sizeof static_assert"),
    (Tag::Keyword, "_Alignof _Generic _Static_assert"),
    (Tag::Value, "true false nullptr"),
    (Tag::Symbol, ".* ->* <=>"),
];

/// The words that C++ reserves and C does not.
pub const CPP_WORDS: &[Spellings] = &[
    (Tag::Specifier, "char8_t char16_t char32_t wchar_t consteval constinit explicit friend mutable typename virtual"),
    (Tag::Access, "public protected private"),
    (Tag::Class, "class"),
    (Tag::Namespace, "namespace"),
    (Tag::Template, "template"),
    (Tag::Requires, "requires"),
    (Tag::Operator, "operator"),
    (Tag::Attribute, "decltype noexcept throw export"),
    (Tag::Control, "catch"),
    (Tag::Try, "try"),
    // C functions do go by these names.
    (Tag::New, "new delete this"),
    (Tag::Keyword, "concept using typeid co_await co_return co_yield"),
    (Tag::Keyword, "const_cast dynamic_cast reinterpret_cast static_cast"),
];

/// If a file scanned as C shows itself to be C++, as many a `.h` file does, makes keywords of C++'s reserved words.
pub fn reserve_words_if_cpp(draft: &mut Draft) {
    let tags = &*draft.tags;
    let shifted = |by| tags.get(by..).unwrap_or_default();
    // No early exit and no short circuit, so that the loop compiles to vector instructions.
    let is_cpp = tags.iter().zip(shifted(1)).zip(shifted(2)).fold(false, |is_cpp, ((&first, &second), &third)| {
        let named = second == Tag::Name;
        is_cpp
            | (first == Tag::Name) & (second == Tag::DoubleColon) & (third == Tag::Name)
            | (first == Tag::Template) & (second == Tag::Less)
            | (first == Tag::Namespace) & named & (third == Tag::OpenBrace)
            | (first == Tag::Access) & (second == Tag::Colon) & (third >= Tag::Name)
    });
    if is_cpp {
        for (token, &tag) in draft.tokens.iter_mut().zip(tags) {
            if token.kind == Kind::Identifier && tag != Tag::Name {
                token.kind = Kind::Keyword;
            }
        }
    }
}
