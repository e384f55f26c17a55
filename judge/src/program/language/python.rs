//! Python 3.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Compilation, Files, Language, Launch, path_text, strings};
use crate::program::file::SourceFile;
use crate::program::file_name::{remoteness, stem};
use crate::program::lexer::{self, Syntax};
use crate::system::output_of;

pub(crate) static PYTHON: Language = Language {
    id: "python",
    name: "Python",
    extensions: &["py", "py3"],
    syntax: Syntax::PYTHON,
    compilers: &["python3", "pypy3"],
    install: "`sudo apt install python3`, or see https://www.python.org",
    locate: |found| {
        let own_path = output_of(
            found,
            &["-I", "-S", "-c", "import sys; print(sys.executable)"],
        )?;
        own_path
            .lines()
            .map(PathBuf::from)
            .find(|real| real.is_file())
    },
    flags: &[],
    standards: &[],
    can_start,
    dependencies,
    arrange,
    compile,
    is_product: |_| true,
    entry: |files| match files
        .others
        .iter()
        .any(|file| file.path == Path::new(LAUNCHER))
    {
        true => LAUNCHER.to_owned(),
        false => path_text(&files.main().path),
    },
    run,
    overhead_mib: 0,
    out_of_memory: &["MemoryError"],
    thread_crash: &["Exception in thread ", "Exception ignored in thread "],
    smoke_test: "pass\n",
};

/// A script that checks the syntax of each file named, without running it.
const CHECK_SYNTAX: &str = "\
import sys
sys.tracebacklimit = 0
for name in sys.argv[1:]:
    compile(open(name, 'rb').read(), name, 'exec')
";

/// Lifts the limit of 4,300 digits on integers that are read, printed or written in a source.
const LONG_INTEGERS: &str = "-Xint_max_str_digits=0";

/// The file that starts a program whose modules lie in several folders or form a package.
const LAUNCHER: &str = ".launcher.py";
/// The launcher's text, after a line that sets `main`, `module` and `folders`. The project's folders
/// come last in the search path, so that they hide nothing of the standard library.
const LAUNCH: &str = "\
import os, runpy, sys
top = os.path.dirname(__file__)
main = os.path.join(top, main)
sys.path[0] = os.path.dirname(main)
sys.path += [os.path.join(top, folder) for folder in folders]
if module:
    runpy.run_module(module, run_name='__main__', alter_sys=True)
else:
    runpy.run_path(main, run_name='__main__')
";

/// Whether a file does anything when it is run, besides defining things.
fn can_start(file: &SourceFile) -> bool {
    let code = lexer::strip_comments_and_literals(&file.text(), Syntax::PYTHON);
    code.lines()
        .any(|line| match line.split([' ', ':', '(']).next() {
            Some("if" | "for" | "while" | "try" | "with") => true,
            Some("def" | "async" | "class" | "from") => false,
            _ => !line.starts_with([' ', '\t', '@', ')']) && line.contains('('),
        })
}

/// The dotted names that a line may import: for `from a import b`, both `a` and `a.b`.
fn imported_by(line: &str) -> Vec<String> {
    let names = |list: &str| {
        let items = list
            .split(';')
            .next()
            .unwrap_or(list)
            .split([',', '(', ')']);
        Vec::from_iter(items.filter_map(|item| Some(item.split_whitespace().next()?.to_owned())))
    };
    match line
        .strip_prefix("from ")
        .and_then(|rest| rest.split_once(" import"))
    {
        Some((package, list)) => {
            let inner = names(list)
                .into_iter()
                .map(|name| format!("{package}.{name}"));
            inner.chain([package.to_owned()]).collect()
        }
        None => line.strip_prefix("import ").map(names).unwrap_or_default(),
    }
}

/// What a file imports. With `even_indented`, that includes what it may never get to.
fn imports(file: &SourceFile, even_indented: bool) -> Vec<String> {
    let code = lexer::strip_comments_and_literals(&file.text(), Syntax::PYTHON);
    let lines = code.lines().map(|line| {
        if even_indented {
            line.trim_start()
        } else {
            line
        }
    });
    lines.flat_map(imported_by).collect()
}

fn is_python(file: &SourceFile) -> bool {
    Language::of(file) == Some(&PYTHON)
}

/// A file uses the modules that it is sure to import.
fn dependencies(files: &[SourceFile]) -> Vec<Vec<usize>> {
    let mut modules = HashMap::<_, Vec<_>>::new();
    for (index, file) in files.iter().enumerate().filter(|(_, file)| is_python(file)) {
        let module = match stem(&file.path).as_str() {
            "__init__" => file.path.parent().unwrap_or(&file.path).to_owned(),
            _ => file.path.with_extension(""),
        };
        modules
            .entry(stem(&module))
            .or_default()
            .push((index, module));
    }
    let resolve = |from: &Path, name: &str| {
        let path = PathBuf::from_iter(name.split('.'));
        // Anywhere else, a file of this name may lose to a module of the standard library.
        let is_found = |module: &PathBuf| {
            let mut folders = from.ancestors().skip(1);
            match path.iter().count() > 1 || name.starts_with('.') {
                true => folders.any(|folder| folder.join(&path) == *module),
                false => from.with_file_name(&path) == *module,
            }
        };
        let found = modules.get(name.rsplit('.').next()?)?.iter();
        let found = found.filter(|(_, module)| is_found(module));
        Some(found.min_by_key(|(_, module)| remoteness(from, module))?.0)
    };
    let of = |file: &SourceFile| {
        let names = is_python(file)
            .then(|| imports(file, false))
            .unwrap_or_default();
        Vec::from_iter(names.iter().filter_map(|name| resolve(&file.path, name)))
    };
    files.iter().map(of).collect()
}

/// Lets a program import what it could in an editor, which searches the whole project.
fn arrange(files: &mut Files) {
    if files.all().filter(|file| is_python(file)).count() == 1 {
        return;
    }
    let names = imports(files.main(), true);
    let is_in_package = names.iter().any(|name| name.starts_with('.'));
    if let Some(package) = missing_package(files, &names) {
        files
            .all_mut()
            .for_each(|file| file.path = package.join(&file.path));
    }
    let main = &files.main().path;
    let code = files.all().filter(|file| is_python(file));
    let mut folders = Vec::from_iter(code.flat_map(|file| file.path.ancestors().skip(1)));
    folders.sort_by_cached_key(|&folder| (remoteness(main, &folder.join("_")), folder));
    folders.dedup();
    if folders.len() > 1 {
        let module = main.with_extension("");
        let parts = module.iter().map(|part| part.to_string_lossy());
        let mut parts = Vec::from_iter(parts.rev().take_while(|part| !part.contains('.')));
        parts.reverse();
        let module = if is_in_package {
            parts.join(".")
        } else {
            String::new()
        };
        // Python reads JSON's strings and lists as its own.
        let values = serde_json::json!([main, module, folders]);
        let content = format!("main, module, folders = {values}\n{LAUNCH}");
        files.others.push(SourceFile::new(LAUNCHER, content));
    }
}

/// The folder that the files must be in for these imports, if they were handed in without it.
fn missing_package(files: &Files, names: &[String]) -> Option<PathBuf> {
    let has = |path: &Path| {
        let module = path.with_extension("py");
        files
            .all()
            .any(|file| file.path == module || file.path.starts_with(path))
    };
    let is_at_top = files.main().path.parent() == Some(Path::new(""));
    names.iter().find_map(|name| {
        if name.starts_with('.') {
            return is_at_top.then(|| "package".into());
        }
        let parts = Vec::from_iter(name.split('.'));
        let is_name = |part: &&str| !part.is_empty() && !part.contains('/');
        let first_own = parts.iter().position(|part| has(part.as_ref()))?;
        let is_elsewhere = || {
            files
                .all()
                .any(|file| file.path.iter().any(|part| part == parts[0]))
        };
        let is_missing = first_own > 0 && parts.iter().all(is_name) && !is_elsewhere();
        is_missing.then(|| parts[..first_own].iter().collect())
    })
}

fn compile(source: &Compilation<'_>) -> Vec<String> {
    let mut command = strings(&[
        source.compiler,
        "-I",
        "-S",
        LONG_INTEGERS,
        "-c",
        CHECK_SYNTAX,
    ]);
    command.extend(source.files.used.iter().map(SourceFile::argument));
    command
}

fn run(launch: &Launch<'_>) -> Vec<String> {
    let mut command = vec![path_text(launch.compiler)];
    command.extend(strings(&["-B", "-s", "-X", "utf8", LONG_INTEGERS]));
    command.extend_from_slice(launch.run_flags);
    command.push(path_text(&launch.folder.join(launch.entry)));
    command
}
