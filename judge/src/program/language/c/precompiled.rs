//! Precompiled headers for C++.
//!
//! A file gets one only if it starts by including all of its headers itself, before any other code.
//! The standard lets such headers come in any order, so the compiler sees the same program, and a
//! forgotten `#include` is still missed.

use crate::program::file::SourceFile;
use crate::program::language::{Compilation, INPUTS, Prebuild};

/// The sets of headers that may be precompiled, best first, each with the number of builds that
/// repay it. The list is fixed, so that no source can fill the cache.
const SETS: [(&[&str], usize); 3] = [
    (&["bits/stdc++.h"], 4),
    (&["iostream", "vector", "algorithm"], 4),
    (&["iostream"], 4),
];
/// Names with a dot that are known to define no macro that changes another header.
const C_HEADERS: &str = "assert.h bits/stdc++.h ctype.h float.h inttypes.h limits.h math.h \
    stdbool.h stddef.h stdint.h stdio.h stdlib.h string.h time.h";
/// The compiler looks for a precompiled header under the name of a header, followed by `.gch`.
const HEADER: &str = "common.h";

/// `compiler` is the start of a shell command that has the flags of the build.
pub(super) fn prebuild(source: &Compilation<'_>, compiler: &str) -> Option<Prebuild> {
    let (headers, repaid_by) = best_set(source)?;
    let headers = headers.join(" ");
    // Clang must read it from standard input, or would want to find it at the same path again.
    // GCC refuses that.
    let script = format!(
        r"printf '#include <%s>\n' {headers} >{HEADER} &&
        precompile() {{ {compiler} -MD -MF rule -x c++-header -o {HEADER}.gch $1; }} &&
        {{ precompile - <{HEADER} || precompile {HEADER}; }} &&
        {compiler} -print-prog-name=cc1plus | cat rule - | tr ' ' '\n' | grep ^/ >{INPUTS}"
    );
    Some(Prebuild { script, repaid_by })
}

/// The arguments that name a file to the compiler, with the precompiled header if it can have that.
pub(super) fn arguments(source: &Compilation<'_>, file: &SourceFile) -> Vec<String> {
    let fits = |_: &&str| best_set(source).is_some_and(|set| starts_with(source, file, set.0));
    let header = source.prebuilt.filter(fits).into_iter();
    let flags = header.flat_map(|folder| ["-include".to_owned(), format!("{folder}/{HEADER}")]);
    flags.chain([file.argument()]).collect()
}

fn best_set(source: &Compilation<'_>) -> Option<(&'static [&'static str], usize)> {
    // With these, a file of the project could come before a header or take its place.
    let changes_includes = |flag: &String| {
        let starts = ["-I", "-i", "--i", "-Wp,", "-X", "@"];
        starts.iter().any(|start| flag.starts_with(start)) && !flag.starts_with("-I/")
    };
    let mut sets = SETS.into_iter();
    sets.find(|set| starts_with(source, source.files.main(), set.0))
        .filter(|_| !source.flags.iter().any(changes_includes))
}

fn starts_with(source: &Compilation<'_>, file: &SourceFile, headers: &[&str]) -> bool {
    let text = file.text();
    let is_own = |name: &str| source.files.all().any(|own| own.path.ends_with(name));
    let found = Vec::from_iter(first_includes(&text).take_while(|name| !is_own(name)));
    headers.iter().all(|header| found.contains(header))
}

/// The standard headers that a text includes before it has anything else but comments.
fn first_includes(text: &str) -> impl Iterator<Item = &str> {
    // A backslash can join two lines, even within a comment. `??/` is an old spelling of it.
    let is_whole = |line: &&str| {
        !["\\", "??/"]
            .iter()
            .any(|end| line.trim_end().ends_with(end))
    };
    let lines = text.split_inclusive(['\n', '\r']).take_while(is_whole);
    let mut rest = &text[..lines.map(str::len).sum()];
    std::iter::from_fn(move || {
        let directive = after_comments(rest)?.strip_prefix('#')?;
        let after_word = directive
            .trim_start_matches([' ', '\t'])
            .strip_prefix("include")?;
        let name = after_word.trim_start_matches([' ', '\t']);
        let closing = if name.starts_with('<') { '>' } else { '"' };
        let (name, after) = name.strip_prefix(['<', '"'])?.split_once(closing)?;
        let (tail, below) = after.split_once(['\n', '\r'])?;
        rest = below;
        let is_word = name
            .bytes()
            .all(|letter| letter.is_ascii_lowercase() || letter == b'_');
        let is_standard = is_word || C_HEADERS.split_whitespace().any(|known| known == name);
        let tail = tail.trim_ascii();
        (is_standard && (tail.is_empty() || tail.starts_with("//"))).then_some(name)
    })
}

fn after_comments(mut text: &str) -> Option<&str> {
    loop {
        text = text.trim_ascii_start();
        text = match text.split_at_checked(2)? {
            ("//", comment) => comment.split_once(['\n', '\r'])?.1,
            ("/*", comment) => comment.split_once("*/")?.1,
            _ => return Some(text),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_includes_before_all_other_code_count() {
        for (text, headers) in [
            (
                "#include <map>\r\n # include\"set\" // x\n#include<math.h>\nint",
                "map set math.h",
            ),
            ("/* a\n#include <map>\n*/ // b\n\n#include <set>\n", "set"),
            (
                "#include <map>\n#define int long long\n#include <set>\n",
                "map",
            ),
            ("#pragma GCC optimize(\"O3\")\n#include <set>\n", ""),
            (
                "#include <map>\n#include \"own.h\"\n#include <set>\n",
                "map",
            ),
            ("#include <map>\n// a \\\n#include <set>\n", "map"),
            ("// \\o/\n#include <set>\n", "set"),
            ("#include <map> /*\n#include <set>\n*/\n", ""),
            ("#if 0\n#include <set>\n#endif\n", ""),
            ("#include_next <set>\n", ""),
            ("é", ""),
        ] {
            assert_eq!(
                Vec::from_iter(first_includes(text)).join(" "),
                headers,
                "{text}"
            );
        }
    }
}
