//! From source files to a process that runs under limits.

mod batch;
mod build;
mod checktestdata;
pub(crate) mod code_page;
mod compile;
mod file;
pub(crate) mod file_name;
mod host;
mod installation;
mod interruption;
pub(crate) mod language;
pub(crate) mod lexer;
mod prebuild;
mod prebuilt;
mod run;
mod runnable;
mod sanitizer;
mod settings;
pub(crate) mod source;
mod toolchain;

pub(crate) use self::batch::map_compiling;
pub(crate) use self::checktestdata::is_grammar;
pub(crate) use self::compile::{
    compile, compile_mutant, compile_sanitized, compile_solution, compile_tool,
};
pub(crate) use self::file::SourceFile;
pub(crate) use self::host::Host;
pub use self::host::Options;
pub(crate) use self::interruption::repeat_if_interrupted;
pub(crate) use self::language::{C, CPP, JAVA, Language, PYTHON, RUST, is_code};
pub(crate) use self::lexer::strip_comments_and_literals;
#[cfg(feature = "site")]
pub(crate) use self::prebuild::make_missed;
pub(crate) use self::run::{Runner, tool_limits};
pub(crate) use self::runnable::Program;
pub(crate) use self::source::{Author, Harnesses, Project, Source, SourceError};
