//! Finds the program among a submission's files, and names them as its compiler needs.

mod read;

use std::fmt;
use std::path::{Path, PathBuf};

use super::file::SourceFile;
use super::language::{self, C, CPP, Compilation, LANGUAGES, Language};

pub(crate) use read::{Author, check_size, decoded, files, is_authors_own, is_wanted};

/// Why some files are not a program.
#[derive(Clone, Debug)]
pub(crate) enum SourceError {
    /// Their author is at fault.
    Invalid(String),
    /// The machine is at fault.
    Io(String),
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Invalid(why) | Self::Io(why)) = self;
        f.write_str(why)
    }
}

impl std::error::Error for SourceError {}

/// The files of one program, in one language, named as its compiler needs them.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) language: &'static Language,
    pub(crate) files: Vec<SourceFile>,
    /// The path of the file where the program starts.
    pub(crate) main: PathBuf,
    /// What the author called that file.
    pub(crate) original_name: String,
}

impl Source {
    /// Finds the program among `files`. `language` overrides what a lone file's name says.
    pub(crate) fn new(
        files: Vec<SourceFile>,
        language: Option<&'static Language>,
    ) -> Result<Self, SourceError> {
        Self::starting_at(None, files, language)
    }

    /// Like [`Self::new`], but starts in the file or class `entrypoint` if that is given.
    pub(crate) fn starting_at(
        entrypoint: Option<&str>,
        mut files: Vec<SourceFile>,
        language: Option<&'static Language>,
    ) -> Result<Self, SourceError> {
        let original_names: Vec<String> = files
            .iter()
            .map(|file| file.path.display().to_string())
            .collect();
        if let (Some(language), [file]) = (language, &mut files[..]) {
            let name = Path::new("main").with_extension(language.extensions[0]);
            *file = decoded(name, std::mem::take(&mut file.content));
        }
        let (main, language) = match entrypoint.filter(|_| files.len() > 1) {
            Some(name) => find_entrypoint(&files, name)?,
            None => find_main(&files, language)?,
        };
        let is_alone = files
            .iter()
            .filter(|file| Language::of(file).is_some())
            .count()
            == 1;
        for index in 0..files.len() {
            let name = compilable_name(&files[index], is_alone);
            if files.iter().all(|other| other.path != name) {
                files[index].path = name;
            }
        }
        let original_name = original_names[main].clone();
        Ok(Self {
            language,
            main: files[main].path.clone(),
            files,
            original_name,
        })
    }

    /// A source of one file with this text.
    pub(crate) fn of_text(language: &'static Language, text: &str) -> Result<Self, SourceError> {
        Self::new(vec![decoded("main".into(), text.into())], Some(language))
    }

    /// The arguments that make its language's compiler build it.
    pub(crate) fn compiler_arguments(&self, flags: &[String]) -> Vec<String> {
        // The C++ compiler takes C files too.
        let takes = |language: &Language| {
            language == self.language || *language == C && *self.language == CPP
        };
        let is_taken = |file: &&SourceFile| Language::of(file).is_some_and(takes);
        (self.language.compile)(&Compilation {
            files: &self.files,
            code: self.files.iter().filter(is_taken).collect(),
            main: self.main_file(),
            flags,
        })
    }

    pub(crate) fn asks_for_python_2(&self) -> bool {
        let text = String::from_utf8_lossy(&self.main_file().content);
        text.lines()
            .next()
            .is_some_and(|line| line.starts_with("#!") && line.contains("python2"))
    }

    /// A copy whose main file has this text.
    pub(crate) fn with_main_text(&self, text: String) -> Self {
        let mut copy = self.clone();
        if let Some(main) = copy.files.iter_mut().find(|file| file.path == self.main) {
            main.content = text.into_bytes();
        }
        copy
    }

    pub(crate) fn main_file(&self) -> &SourceFile {
        self.files
            .iter()
            .find(|file| file.path == self.main)
            .unwrap_or(&self.files[0])
    }
}

fn find_entrypoint(
    files: &[SourceFile],
    name: &str,
) -> Result<(usize, &'static Language), SourceError> {
    let class = name.rsplit('.').next();
    let is_meant = |file: &SourceFile| {
        file.path == Path::new(name)
            || file.path.file_stem().and_then(|stem| stem.to_str()) == class
    };
    let mut meant = files.iter().enumerate().filter(|(_, file)| is_meant(file));
    meant
        .find_map(|(index, file)| Some((index, Language::of(file)?)))
        .ok_or_else(|| {
            SourceError::Invalid(format!(
                "no entrypoint {name} among {}",
                names(files.iter())
            ))
        })
}

/// The index and the language of the file where the program starts.
fn find_main(
    files: &[SourceFile],
    only: Option<&Language>,
) -> Result<(usize, &'static Language), SourceError> {
    let code: Vec<(usize, &'static Language)> = (0..files.len())
        .filter_map(|index| Some((index, Language::of(&files[index])?)))
        .filter(|(_, language)| only.is_none_or(|only| only == *language))
        .collect();
    let is_called_main = |&(index, _): &(usize, _)| {
        let stem = files[index]
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        stem.trim_matches('_').eq_ignore_ascii_case("main")
    };
    let list = |some: &[(usize, _)]| names(some.iter().map(|&(index, _)| &files[index]));
    match code[..] {
        [] => return Err(SourceError::Invalid(no_code(files))),
        [only] => return Ok(only),
        _ => {}
    }
    let mut starts = code.clone();
    starts.retain(|&(index, _)| can_start(&files[index], files));
    let called_main: Vec<_> = starts.iter().copied().filter(is_called_main).collect();
    match (&starts[..], &called_main[..]) {
        (&[only], _) | (_, &[only]) => Ok(only),
        ([], _) => Err(SourceError::Invalid(format!(
            "no main program among {}",
            list(&code)
        ))),
        _ => Err(SourceError::Invalid(format!(
            "several possible main programs: {}; keep one, or call one main",
            list(&starts)
        ))),
    }
}

/// Whether a program could start in `file`, which is one of `files`.
pub(crate) fn can_start(file: &SourceFile, files: &[SourceFile]) -> bool {
    let own = Language::of(file);
    let same_language = files.iter().filter(|other| Language::of(other) == own);
    own.is_some_and(|language| (language.can_start)(file, &Vec::from_iter(same_language)))
}

fn no_code(files: &[SourceFile]) -> String {
    let known: Vec<_> = LANGUAGES
        .iter()
        .map(|language| format!("{} (.{})", language.name, language.extensions[0]))
        .collect();
    let found = match files
        .iter()
        .find_map(|file| Some((file, language::foreign(&file.path)?)))
    {
        Some((file, name)) => format!("unsupported language: {} is {name}", file.path.display()),
        None if files.is_empty() => "no source file".to_owned(),
        None => format!(
            "no source file in a known language among {}",
            names(files.iter())
        ),
    };
    format!("{found}; the judge takes {}", known.join(", "))
}

fn names<'a>(files: impl ExactSizeIterator<Item = &'a SourceFile>) -> String {
    const SHOWN: usize = 6;
    let more = if files.len() > SHOWN { ", ..." } else { "" };
    let shown: Vec<_> = files
        .take(SHOWN)
        .map(|file| file.path.display().to_string())
        .collect();
    shown.join(", ") + more
}

/// The name that a file is compiled under. A lone file is renamed, because its own name could only
/// do harm: Python would import a `heapq.py` in place of its library's.
fn compilable_name(file: &SourceFile, is_alone: bool) -> PathBuf {
    let Some(language) = Language::of(file) else {
        return file.path.clone();
    };
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    let (mut stem, mut extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    if extension.eq_ignore_ascii_case("txt") {
        (stem, extension) = stem.rsplit_once('.').unwrap_or((stem, ""));
    }
    if is_alone || extension == "py3" || !language.extensions.contains(&extension) {
        extension = language.extensions[0];
    }
    let stem = (language.required_stem)(file)
        .unwrap_or_else(|| if is_alone { "main" } else { stem }.to_owned());
    file.path.with_file_name(format!("{stem}.{extension}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn main_of(files: &[(&str, &str)]) -> String {
        let files = files
            .iter()
            .map(|&(name, text)| decoded(name.into(), text.into()));
        match Source::new(files.collect(), None) {
            Ok(source) => format!("{} as {}", source.original_name, source.main.display()),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_lone_file_gets_the_name_that_its_compiler_needs() {
        assert_eq!(main_of(&[("-my sol.CPP", "")]), "-my sol.CPP as main.cpp");
        assert_eq!(main_of(&[("heapq.py.txt", "")]), "heapq.py.txt as main.py");
        assert_eq!(main_of(&[("A.C", "#include <stdio.h>")]), "A.C as main.c");
        assert_eq!(main_of(&[("a.C", "std::cin")]), "a.C as main.cpp");
        assert_eq!(
            main_of(&[("Main-1.java", "public class Foo {}")]),
            "Main-1.java as Foo.java"
        );
    }

    #[test]
    fn the_program_is_found_among_several_files() {
        assert_eq!(
            main_of(&[("a.c", "// main()"), ("b.c", "int main() {}")]),
            "b.c as b.c"
        );
        assert_eq!(
            main_of(&[("kmp.py", ""), ("run.py", "from kmp import f")]),
            "run.py as run.py"
        );
        assert_eq!(
            main_of(&[("gen.py", ""), ("main.cc", "int main(){}")]),
            "main.cc as main.cc"
        );
    }

    #[test]
    fn what_is_no_program_is_named() {
        assert!(
            main_of(&[("a.py", ""), ("b.py", "")])
                .starts_with("several possible main programs: a.py, b.py")
        );
        assert!(main_of(&[("a.c", ""), ("b.c", "")]).starts_with("no main program among a.c, b.c"));
        assert!(main_of(&[("a.kt", "")]).starts_with("unsupported language: a.kt is Kotlin"));
        assert!(main_of(&[]).starts_with("no source file"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_bytes_make_a_source_whose_files_stay_in_its_folder(
            noise in prop::collection::vec(any::<u8>(), 0..40),
            words in "((public|class|package|void|main|import|[(){};./\"'é])[ \n]?){0,20}",
        ) {
            for language in LANGUAGES {
                let file = decoded("x".into(), [words.as_bytes(), &noise].concat());
                let source = Source::new(vec![file], Some(language)).unwrap();
                prop_assert_eq!(source.main.components().count(), 1);
                prop_assert!(!(language.entry)(source.main_file()).is_empty());
            }
        }
    }
}
