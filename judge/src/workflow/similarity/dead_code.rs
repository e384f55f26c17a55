//! Finds the statements that cannot matter: functions that nobody calls, variables that nobody reads,
//! code that is never reached, and the branches and loops that hold nothing else.

use super::names::{function_name, is_prototype, signature};
use super::reachable::reachable;
use super::statements::{Class, Code, Statement, Symbol, Token};

/// Functions that a runtime calls, even in a class that extends nothing.
const CALLED_FROM_OUTSIDE: [&str; 4] = ["equals", "hashCode", "main", "toString"];
const BRANCHES: [&str; 5] = ["elif", "else", "for", "if", "while"];
/// If fewer tokens than this would be left, the program is a library, and all of it counts.
const FEWEST_LIVE_TOKENS: usize = 40;

/// For each statement, whether it can matter. Names have no scope here, so some dead code is missed.
pub(super) fn live_statements(code: &Code<'_>, is_chosen: &[bool]) -> Vec<bool> {
    let all = &code.statements;
    let is_library = !all.iter().any(|statement| is_start(code, statement));
    let target = |statement| match function_name(code, statement) {
        Some(name) if is_library || may_be_called_back(code, statement, name.text) => None,
        Some(name) => Some(name.symbol),
        None if is_prototype(code, statement) => {
            signature(code.of(statement)).map(|name| name.symbol)
        }
        None => written_name(code, statement, is_chosen),
    };
    let targets = Vec::from_iter(all.iter().map(target));
    let (mut pending, mut children) = reachable(code);
    let mut writers = vec![Vec::new(); code.symbols()];
    let (mut is_live, mut is_read) = (vec![false; all.len()], vec![false; code.symbols()]);
    let is_empty = Vec::from_iter(children.iter().map(Vec::is_empty));
    // A statement is pending once it can be reached. It may then wait for its target to be read.
    while let Some(index) = pending.pop() {
        if let Some(name) = targets[index].filter(|&name| !is_read[name as usize]) {
            writers[name as usize].push(index);
            continue;
        }
        pending.append(&mut children[index]);
        // A branch or a loop is live once something in it is.
        let waits = !is_empty[index] && BRANCHES.contains(&code.of(&all[index])[0].text);
        let mut next = Some(index).filter(|_| !waits);
        while let Some(live) = next.filter(|&it| !is_live[it]) {
            is_live[live] = true;
            for symbol in code.mentions(&all[live]) {
                is_read[symbol as usize] = true;
                pending.append(&mut writers[symbol as usize]);
            }
            next = all[live].parent;
        }
    }
    let tokens = |is_counted: &dyn Fn(usize) -> bool| {
        (0..all.len())
            .filter(|&index| is_counted(index))
            .map(|index| all[index].tokens.len())
            .sum::<usize>()
    };
    let live = tokens(&|index| is_live[index]);
    if live < FEWEST_LIVE_TOKENS && tokens(&|_| true) > 4 * live {
        is_live.fill(true);
    }
    is_live
}

/// Whether a program starts here: in `main`, or in a call or a loop outside all functions.
fn is_start(code: &Code<'_>, statement: &Statement) -> bool {
    let tokens = code.of(statement);
    match function_name(code, statement) {
        Some(name) => name.text == "main",
        None if statement.parent.is_some() => false,
        None => {
            matches!(tokens[0].text, "for" | "if" | "try" | "while")
                || tokens.get(1).is_some_and(|it| it.mark() == b'(')
        }
    }
}

/// Whether a library may call a function, as it may any method of a class that extends one of its own.
fn may_be_called_back(code: &Code<'_>, head: &Statement, name: &str) -> bool {
    let has = |statement, words: &[&str]| {
        code.of(statement)
            .iter()
            .any(|token| words.contains(&token.text))
    };
    let class = head.parent.map(|parent| &code.statements[parent]);
    let is_derived =
        class.is_some_and(|class| has(class, &["extends", "implements", "new", "for"]));
    CALLED_FROM_OUTSIDE.contains(&name)
        || name.starts_with("__")
        || is_derived && !has(head, &["private", "static"])
}

/// The name that a statement does nothing but define or give a value to.
fn written_name(code: &Code<'_>, statement: &Statement, is_chosen: &[bool]) -> Option<Symbol> {
    let tokens = code.of(statement);
    if let [_, Token { text: "define", .. }, name, ..] = tokens {
        return Some(name.symbol);
    }
    let is_chosen = &is_chosen[statement.tokens.clone()];
    let equals = tokens.iter().position(|token| token.mark() == b'=');
    let (left, right) = tokens.split_at(equals.unwrap_or(tokens.len()));
    let mut own = (0..left.len()).filter(|&index| is_chosen[index]);
    let (Some(name), None) = (own.next(), own.next()) else {
        return None;
    };
    let calls = (left.len() + 1..tokens.len())
        .any(|index| is_chosen[index - 1] && tokens[index].mark() == b'(');
    let only_writes = !statement.has_body && is_written(left, right) && !calls;
    only_writes.then_some(left[name].symbol)
}

/// Whether a statement declares, assigns or counts up a variable. `right` starts at its first `=`.
fn is_written(left: &[Token<'_>], right: &[Token<'_>]) -> bool {
    let has_twice = |marks: &[u8]| {
        let mut pairs = left.windows(2);
        pairs.any(|pair| pair[0].mark() == pair[1].mark() && marks.contains(&pair[0].mark()))
    };
    let is_plain = |token: &Token<'_>| match token.class {
        Class::Mark => b"+-*/%&|^<>[]:".contains(&token.mark()),
        _ => !matches!(
            token.text,
            "assert" | "case" | "goto" | "raise" | "return" | "throw" | "yield"
        ),
    };
    let writes = match right {
        [_, next, ..] => next.mark() != b'=',
        _ => {
            left.len() > 1
                && (has_twice(b"+-")
                    || left[0].class == Class::Keyword
                    || left[left.len() - 1].class == Class::Name)
        }
    };
    writes && left.iter().all(is_plain) && !has_twice(b"<>")
}
