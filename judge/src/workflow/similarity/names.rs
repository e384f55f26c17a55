//! Tells the names that an author chose from those of libraries, which a copier cannot change.

use super::statements::{Class, Code, Statement, Token};

/// Keywords after which a name is used, and not declared.
const BEFORE_A_USE: [&str; 16] = [
    "and",
    "assert",
    "case",
    "elif",
    "else",
    "extends",
    "if",
    "implements",
    "in",
    "new",
    "not",
    "or",
    "return",
    "throws",
    "while",
    "with",
];

/// For each symbol, whether it is a name that the author chose. Such a name is declared somewhere,
/// so it is enough to find one place that is no call, member, type or qualifier.
pub(super) fn chosen_names(code: &Code<'_>) -> Vec<bool> {
    let mut is_chosen = vec![false; code.symbols()];
    for statement in &code.statements {
        let tokens = code.of(statement);
        for (index, token) in tokens.iter().enumerate() {
            if token.class == Class::Name && !is_chosen[token.symbol as usize] {
                is_chosen[token.symbol as usize] = !could_be_a_librarys(tokens, index);
            }
        }
        if let Some(name) = function_name(code, statement) {
            is_chosen[name.symbol as usize] = true;
        }
    }
    is_chosen
}

fn could_be_a_librarys(tokens: &[Token<'_>], index: usize) -> bool {
    let mark = |offset: isize| {
        let token = index
            .checked_add_signed(offset)
            .and_then(|at| tokens.get(at));
        token.map_or(0, Token::mark)
    };
    let follows_a_type = tokens[..index].last().is_some_and(|before| {
        before.class == Class::Name
            || before.class == Class::Keyword && !BEFORE_A_USE.contains(&before.text)
    });
    let is_member =
        mark(-1) == b'.' || [mark(-2), mark(-1)] == *b"->" || [mark(-2), mark(-1)] == *b"::";
    let is_type = tokens
        .get(index + 1)
        .is_some_and(|next| next.class == Class::Name);
    let is_declared_type = tokens[..index]
        .last()
        .is_some_and(|before| matches!(before.text, "class" | "struct" | "define"));
    match [mark(1), mark(2)] {
        _ if is_declared_type => false,
        [b'=', next] if next != b'=' => false,
        _ if is_member || is_type => true,
        [b'(', _] => !follows_a_type && mark(-1) != b'>',
        [b'.' | b'!', _] | [b':', b':'] | [b'<', _] | [b'>', b'>'] | [b'[', b']'] => {
            mark(2) != b']' || !follows_a_type && mark(-1) != b'*'
        }
        _ => false,
    }
}

/// The name of the function that a statement is the head of.
pub(super) fn function_name<'a>(code: &Code<'a>, statement: &Statement) -> Option<Token<'a>> {
    let tokens = code.of(statement);
    let open = tokens.iter().position(|token| token.mark() == b'(')?;
    let (name, before) = tokens[..open].split_last()?;
    let is_expression = before.iter().any(|token| {
        matches!(token.mark(), b'=' | b'.')
            || token.class == Class::Keyword
                && (BEFORE_A_USE.contains(&token.text)
                    || matches!(token.text, "class" | "for" | "match"))
    });
    let opens = tokens.iter().filter(|token| token.mark() == b'(').count();
    let is_closed = opens == tokens.iter().filter(|token| token.mark() == b')').count();
    (statement.has_body && name.class == Class::Name && !is_expression && is_closed)
        .then_some(*name)
}
