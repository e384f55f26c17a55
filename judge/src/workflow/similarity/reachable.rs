//! Finds the statements that a program can get to.

use super::statements::{Class, Code, Token};

/// Nothing that follows one of these in its block runs, unless it has a label.
const EXITS: [&str; 5] = ["break", "continue", "raise", "return", "throw"];

/// The indices of the reachable statements that are in no other, and of those in each statement.
pub(super) fn reachable(code: &Code<'_>) -> (Vec<usize>, Vec<Vec<usize>>) {
    let (all, is_off) = (&code.statements, switches_that_are_off(code));
    let (mut top, mut children) = (Vec::new(), vec![Vec::new(); all.len()]);
    let mut has_left = vec![false; all.len()];
    for (index, statement) in all.iter().enumerate() {
        let tokens = code.of(statement);
        let is_never_true = match condition(tokens)[..] {
            [only] => is_false(only) || is_off[only.symbol as usize],
            [left, ref signs @ .., right] => is_false_comparison(left, signs, right),
            [] => statement.has_body && tokens[0].mark() == b'#',
        };
        match statement.parent {
            _ if is_never_true => {}
            None => top.push(index),
            Some(parent) => {
                has_left[parent] &= !matches!(tokens[0].text, "case" | "default")
                    && tokens.get(1).is_none_or(|it| it.mark() != b':');
                children[parent].extend((!has_left[parent]).then_some(index));
                has_left[parent] |= !statement.has_body
                    && tokens[0].class == Class::Keyword
                    && EXITS.contains(&tokens[0].text);
            }
        }
    }
    (top, children)
}

/// The tokens of a short condition of `if` or `while`, without its parentheses.
fn condition<'a>(tokens: &'a [Token<'a>]) -> Vec<&'a Token<'a>> {
    const LONGEST: usize = 7;
    let has_one = tokens.len() <= LONGEST && matches!(tokens[0].text, "if" | "while");
    let own = tokens[1..].iter().take_while(|_| has_one);
    own.filter(|token| !matches!(token.mark(), b'(' | b')'))
        .collect()
}

/// For each symbol, whether it is a name like `DEBUG`, which is only ever set to false and tested.
fn switches_that_are_off(code: &Code<'_>) -> Vec<bool> {
    let [mut is_cleared, mut has_other_use] = [(); 2].map(|()| vec![false; code.symbols()]);
    for statement in &code.statements {
        match code.of(statement) {
            [.., name, Token { text: "=", .. }, value]
            | [_, Token { text: "define", .. }, name, value]
                if is_false(value) =>
            {
                is_cleared[name.symbol as usize] = true;
            }
            tokens if condition(tokens).len() == 1 => {}
            tokens => tokens
                .iter()
                .for_each(|token| has_other_use[token.symbol as usize] = true),
        }
    }
    is_cleared
        .iter()
        .zip(has_other_use)
        .map(|(&is_cleared, is_used)| is_cleared && !is_used)
        .collect()
}

fn is_false(token: &Token<'_>) -> bool {
    matches!(token.text, "0" | "false" | "False" | "None")
}

/// Whether two whole numbers are compared, as in `1 > 2`, and that is false.
fn is_false_comparison(left: &Token<'_>, signs: &[&Token<'_>], right: &Token<'_>) -> bool {
    let (Ok(left), Ok(right)) = (left.text.parse::<u64>(), right.text.parse()) else {
        return false;
    };
    match &*String::from_iter(signs.iter().map(|sign| sign.text)) {
        "==" => left != right,
        "!=" => left == right,
        "<" => left >= right,
        ">" => left <= right,
        _ => false,
    }
}
