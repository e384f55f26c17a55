//! Tells the names that an author chose from those of libraries, which a copier cannot change.

use super::statements::{Class, Code, Statement, Token};

/// Keywords after which a name is used, and not declared.
const BEFORE_A_USE: [&str; 18] = [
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
    "raise",
    "return",
    "throw",
    "throws",
    "while",
    "with",
];

/// For each token, whether it is a name that the author chose. Such a name is declared somewhere, so
/// it is enough to find one place that is no call, member, type or qualifier.
pub(super) fn chosen_names(code: &Code<'_>) -> Vec<bool> {
    // A local variable called `size` does not make `.size()` the author's.
    let [mut is_chosen, mut is_chosen_member] = [(); 2].map(|()| vec![false; code.symbols()]);
    for (statement, function) in code.statements.iter().zip(functions(code)) {
        let (tokens, defined) = (code.of(statement), function_name(code, statement));
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, it)| it.class == Class::Name)
        {
            let is_defined = defined.is_some_and(|name| name.start == token.start);
            if is_defined || !could_be_a_librarys(tokens, index) {
                is_chosen[token.symbol as usize] = true;
                is_chosen_member[token.symbol as usize] |=
                    is_defined || function.is_none() || is_member(&tokens[..index]);
            }
        }
    }
    let tokens = code.tokens.iter().enumerate();
    Vec::from_iter(
        tokens.map(|(index, token)| match is_member(&code.tokens[..index]) {
            true => is_chosen_member[token.symbol as usize],
            false => is_chosen[token.symbol as usize],
        }),
    )
}

/// For each statement, the index of the head of the function that it is in.
pub(super) fn functions(code: &Code<'_>) -> Vec<Option<usize>> {
    let mut heads = Vec::new();
    for (index, statement) in code.statements.iter().enumerate() {
        let own = function_name(code, statement).map(|_| index);
        heads.push(own.or_else(|| heads[statement.parent?]));
    }
    heads
}

/// Whether the name after these tokens is a member. After `..` it is the end of a range.
fn is_member(before: &[Token<'_>]) -> bool {
    let [.., earlier, last] = before else {
        return false;
    };
    match [earlier.mark(), last.mark()] {
        [b'-', b'>'] | [b':', b':'] => true,
        [earlier, last] => last == b'.' && earlier != b'.',
    }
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
    let is_type = tokens
        .get(index + 1)
        .is_some_and(|next| next.class == Class::Name);
    let is_declared_type = tokens[..index]
        .last()
        .is_some_and(|before| matches!(before.text, "class" | "struct" | "define"));
    match [mark(1), mark(2)] {
        _ if is_declared_type => false,
        [b'=', next] if next != b'=' => false,
        _ if is_type || is_member(&tokens[..index]) => true,
        [b'(', _] => !follows_a_type && mark(-1) != b'>',
        [b'.' | b'!', _] | [b':', b':'] | [b'<', _] | [b'>', b'>'] | [b'[', b']'] => {
            mark(2) != b']' || !follows_a_type && mark(-1) != b'*'
        }
        _ => false,
    }
}

/// The name of the function that a statement is the head of.
pub(super) fn function_name<'a>(code: &Code<'a>, statement: &Statement) -> Option<Token<'a>> {
    statement.has_body.then(|| signature(code.of(statement)))?
}

/// Whether a statement declares a function that is defined elsewhere.
pub(super) fn is_prototype(code: &Code<'_>, statement: &Statement) -> bool {
    let is_after_a_type = |name: Token<'_>| name.start > code.of(statement)[0].start;
    !statement.has_body
        && statement.parent.is_none()
        && signature(code.of(statement)).is_some_and(is_after_a_type)
}

/// The name before the first parenthesis, unless that is part of an expression.
pub(super) fn signature<'a>(tokens: &[Token<'a>]) -> Option<Token<'a>> {
    let open = tokens.iter().position(|token| token.mark() == b'(')?;
    let (name, before) = tokens[..open].split_last()?;
    let shows_an_expression = |token: &Token<'_>| match token.class {
        Class::Keyword => {
            BEFORE_A_USE.contains(&token.text) || matches!(token.text, "class" | "for" | "match")
        }
        _ => matches!(token.mark(), b'=' | b'.'),
    };
    let count = |mark| tokens.iter().filter(|token| token.mark() == mark).count();
    let is_signature = name.class == Class::Name
        && !before.iter().any(shows_an_expression)
        && count(b'(') == count(b')');
    is_signature.then_some(*name)
}
