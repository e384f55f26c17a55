//! The problem that `judge new` starts from.

use clap::ValueEnum;

use super::export::Bundle;

/// Each path below `templates/FOLDER`, with its text.
macro_rules! embedded {
    ($folder:literal: $($path:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!("../../templates/", $folder, "/", $path)))),+]
    };
}

type Files = &'static [(&'static str, &'static str)];

const SHARED: Files = embedded!("any":
    "data/sample/1.ans",
    "data/sample/1.in",
    "generators/plan.yaml",
    "problem.yaml",
    "statement/problem.en.md",
);

const PYTHON: Files = embedded!("python":
    "generators/generate.py",
    "input_validators/validate.py",
    "submissions/accepted/fast.py",
    "submissions/accepted/running_count.py",
    "submissions/time_limit_exceeded/naive.py",
    "submissions/wrong_answer/neighbours_only.py",
);

const CPP: Files = embedded!("cpp":
    "generators/generate.cpp",
    "input_validators/validate.cpp",
    "submissions/accepted/fast.cpp",
    "submissions/accepted/running_count.cpp",
    "submissions/time_limit_exceeded/naive.cpp",
    "submissions/wrong_answer/neighbours_only.cpp",
);

/// The language of a new problem's programs.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Template {
    Python,
    #[value(alias = "c++")]
    Cpp,
}

impl Template {
    /// The files of a problem whose folder is called `name`.
    pub(crate) fn filled_in(self, name: &str, uuid: &str) -> Bundle {
        let (programs, extension) = match self {
            Self::Python => (PYTHON, "py"),
            Self::Cpp => (CPP, "cpp"),
        };
        // Any JSON string is also a valid YAML string.
        let title = serde_json::Value::from(title(name)).to_string();
        let mut bundle = Bundle::default();
        for (path, text) in SHARED.iter().chain(programs) {
            let text = text
                .replace("{{extension}}", extension)
                .replace("{{uuid}}", uuid);
            bundle.add_text(path, text.replace("{{title}}", &title));
        }
        bundle
    }
}

/// `Equal Pairs` for `equal-pairs`.
fn title(name: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(letters).collect::<String>()
    };
    name.split(['-', '_'])
        .map(capitalised)
        .collect::<Vec<_>>()
        .join(" ")
}
