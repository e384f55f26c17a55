//! Reads the judge's own source, and checks that its imports run one way.

use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use walkdir::WalkDir;

/// The modules inside the crate and inside two of its layers, lowest first. Each may import only
/// those before it. docs/architecture.md has the picture.
const ORDERS: [(&str, &str); 3] = [
    (
        "crate",
        "system report program check task grade workflow output judge site cli",
    ),
    (
        "crate::program",
        "code_page lexer file_name file language source checktestdata settings installation interruption sanitizer toolchain prebuilt host runnable run build prebuild compile batch",
    ),
    (
        "crate::workflow",
        "infer stress sheet lms gradebook mutate verify assignment class similarity harden",
    ),
];

/// The path of each module of the library that has a file, with that file's text.
fn modules() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = WalkDir::new(&root).sort_by_file_name().into_iter();
    let module = |path: &Path| {
        let name = path.strip_prefix(&root).ok()?.to_str()?;
        let name = name.strip_suffix(".rs")?.trim_end_matches("/mod");
        let module = format!("crate::{}", name.replace('/', "::"));
        (name != "lib" && name != "main").then(|| (module, fs::read_to_string(path).unwrap()))
    };
    Vec::from_iter(files.filter_map(|file| module(file.unwrap().path())))
}

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

/// Each path in the code that starts with `crate` or `super`, in full. That covers `use` lines,
/// paths in expressions, and the arguments of macros.
fn imports(module: &str, code: &[TokenTree]) -> Vec<String> {
    let mut found = Vec::new();
    for (index, token) in code.iter().enumerate() {
        match (&code[..index], token) {
            ([.., TokenTree::Ident(word), name], TokenTree::Group(body)) if word == "mod" => {
                let inner = format!("{module}::{name}");
                found.extend(imports(&inner, &tokens(body.stream())));
            }
            (_, TokenTree::Group(group)) => found.extend(imports(module, &tokens(group.stream()))),
            ([.., before, _, _], _) if before.to_string() == "super" => {}
            // A lone word is the visibility in `pub(crate)`.
            (_, TokenTree::Ident(word))
                if (word == "crate" || word == "super") && code.len() > 1 =>
            {
                found.extend(expand(module, &code[index..]));
            }
            _ => {}
        }
    }
    found
}

/// The path that `code` starts with, continued from `base`. Braces make several paths of it.
fn expand(base: &str, code: &[TokenTree]) -> Vec<String> {
    let path = match code.first() {
        None => return Vec::new(),
        Some(TokenTree::Group(list)) => {
            let list = tokens(list.stream());
            let items = list.split(|token| token.to_string() == ",");
            return items.flat_map(|item| expand(base, item)).collect();
        }
        Some(word) => match word.to_string().as_str() {
            "crate" => "crate".to_owned(),
            "super" => base.rsplit_once("::").unwrap().0.to_owned(),
            name => format!("{base}::{name}"),
        },
    };
    match code {
        [_, colon, _, rest @ ..] if colon.to_string() == ":" => expand(&path, rest),
        _ => vec![path],
    }
}

/// The part of `path` that comes straight after `parent`, if the path leads through it.
fn child<'a>(path: &'a str, parent: &str) -> Option<&'a str> {
    let rest = path.strip_prefix(parent)?.strip_prefix("::")?;
    rest.split("::").next()
}

/// The imports of a module that go up. Taking a name from the parent counts too, because the
/// parent may have it from any of its modules.
fn upward_imports(module: &str, text: &str) -> Vec<String> {
    let goes_up = |import: &String| {
        ORDERS.iter().any(|(parent, order)| {
            let (Some(from), Some(to)) = (child(module, parent), child(import, parent)) else {
                return false;
            };
            let mut lower = order.split(' ').take_while(|&name| name != from);
            from != to && !lower.any(|name| name == to)
        })
    };
    let all = imports(module, &tokens(text.parse().unwrap())).into_iter();
    let described = |import| format!("{module} imports {import}");
    all.filter(goes_up).map(described).collect()
}

#[test]
fn no_import_goes_up() {
    let modules = modules().into_iter();
    let upward = modules.flat_map(|(module, text)| upward_imports(&module, &text));
    assert_eq!(Vec::from_iter(upward), [""; 0]);
}

#[test]
fn an_import_that_goes_up_is_found_however_it_is_written() {
    for (code, import) in [
        ("use crate::grade::Timing;", "grade::Timing"),
        ("use crate::{system::{a, b}, cli::*};", "cli::*"),
        ("use super::super::task as lower;", "task"),
        ("use super::run::Runner;", "program::run::Runner"),
        ("use super::Runner;", "program::Runner"),
        ("use crate::Judge;", "Judge"),
        ("pub(crate) fn f() { dbg!(crate::cli::x()) }", "cli::x"),
        ("mod tests { use super::super::run; }", "program::run"),
    ] {
        let found = upward_imports("crate::program::host", code);
        let expected = format!("crate::program::host imports crate::{import}");
        assert_eq!(found, [expected], "{code}");
    }
}

#[test]
fn every_module_has_its_place_in_the_order() {
    let modules = modules();
    for (parent, order) in ORDERS {
        let mut present = Vec::from_iter(modules.iter().filter_map(|one| child(&one.0, parent)));
        let mut ordered = Vec::from_iter(order.split(' '));
        present.sort();
        present.dedup();
        ordered.sort();
        assert_eq!(present, ordered, "in {parent}");
    }
    assert!(ORDERS[0].1.split(' ').count() <= 14);
}

#[test]
fn the_judge_has_one_impl() {
    let modules = modules();
    let impls = modules
        .iter()
        .flat_map(|(module, text)| text.matches("impl Judge {").map(move |_| module));
    assert_eq!(Vec::from_iter(impls), ["crate::judge"]);
}
