//! A program that uses the libraries of release 0.1.0 from outside.
//!
//! It grades a submission, and it names every public item, so it stops compiling if one is removed
//! or changed. It has a `main` of its own because `judge::init` must be the first call there.

// The signatures are written out in full on purpose.
#![allow(clippy::type_complexity)]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Mutex;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

fn main() -> anyhow::Result<()> {
    use judge::gradebook::{Gradebook, read_roster};
    use judge::html::{self, Audience};
    use judge::{Judge, Options, Submission, TaskOptions, Verdict};

    judge::init();
    let folder = tempfile::tempdir()?;
    let mut options = Options::default();
    options.cache = Some(folder.path().join("cache"));
    // Empty settings, so that the user's own do not apply.
    std::fs::write(
        options.settings.insert(folder.path().join("judge.yaml")),
        "",
    )?;
    let judge = Judge::new(&options)?;
    let mut options = TaskOptions::default();
    options.tests = vec!["basics/two-alike".into(), "basics/two-different".into()];
    let task = judge.prepare("prefix-function".as_ref(), &options)?;

    let source = br#"fn main() { println!("0 1"); }"#;
    let submission = Submission::from_file("constant.rs", source.to_vec());
    let watched = Mutex::new(Vec::new());
    let graded = judge.grade_watching(&task, &submission, |test| {
        watched.lock().unwrap().push(test.name.clone());
    });
    let verdicts = Vec::from_iter(graded.tests.iter().map(|test| test.verdict));
    assert_eq!(
        verdicts,
        [Verdict::Accepted, Verdict::WrongAnswer],
        "{graded:?}"
    );
    let mut watched = watched.into_inner()?;
    watched.sort();
    assert_eq!(watched, options.tests);

    let evidence = graded.first_failure().unwrap().evidence.as_ref().unwrap();
    assert_eq!(evidence.answer.as_deref(), Some("0 0\n"));
    assert_eq!(evidence.output.as_deref(), Some("0 1\n"));
    assert!(html::result(&graded, Audience::Instructor).contains("0 0"));
    assert!(!html::result(&graded, Audience::Student).contains("0 0"));
    #[cfg(feature = "statements")]
    assert!(html::statement("*KMP*").contains("<em>KMP</em>"));

    let mut gradebook = Gradebook::new(100.0);
    let ada = read_roster(b"Name,ID\nAda Lovelace,1815\n")?.remove(0);
    gradebook.add(ada, true, Some(&graded));
    assert!(
        gradebook
            .to_csv()
            .contains("\nAda Lovelace,1815,0,100,late,WA,rust,")
    );
    assert_eq!(task.report(&judge, vec![graded]).problem, "prefix-function");
    println!("an outsider's program has graded a submission");
    Ok(())
}

/// `TYPE = VALUE, VALUE;` says that each value has that type. Where a signature has `impl Trait`,
/// the value is a closure that makes a typical call.
macro_rules! values {
    ($($kind:ty = $($value:expr),+;)*) => { $($(let _: $kind = $value;)+)* };
}

/// `STRUCT { FIELD: TYPE }` says that the struct has that public field.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $kind:ty),+ })*) => {
        $($(let _: fn($owner) -> $kind = |owner| owner.$field;)+)*
    };
}

/// `[BOUNDS] TYPE, TYPE;` says that each type has those traits, and is `Send` and `Sync`.
macro_rules! traits {
    ($([$($bounds:tt)*] $($kind:ty),+;)*) => {$({
        fn has<T: Send + Sync + $($bounds)*>() {}
        $(has::<$kind>();)+
    })*};
}

fn _judge() {
    use anyhow::Result;
    use judge::gradebook::{self, Gradebook, Student};
    use judge::html::{self, Audience};
    use judge::{Evidence, Graded, GroupResult, Isolation, Judge, Options, Report, Submission};
    use judge::{Task, TaskOptions, TestResult, Verdict, Verdict::*};

    values! {
        fn() = judge::init;
        fn() -> ExitCode = judge::main;
        fn() -> Vec<(&'static str, &'static str)> = || judge::languages().collect();
        fn(Isolation) -> sandbox::Isolation = |same| same;
        fn(&Options) -> Result<Judge> = Judge::new;
        fn(&Judge) -> Isolation = Judge::isolation;
        fn(&Judge, &Path, &TaskOptions) -> Result<Task> = Judge::prepare;
        fn(&Judge, &Task, &Submission) -> Graded = Judge::grade;
        fn(&Judge, &Task, &Submission, &'static (dyn Fn(&TestResult) + Sync)) -> Graded = Judge::grade_watching;
        fn(&Task) -> &problems::Problem = Task::problem;
        fn(&Task, &Judge, Vec<Graded>) -> Report = Task::report;
        fn(&Path) -> Submission = Submission::from_path;
        fn(&str, Vec<u8>) -> Submission = Submission::from_file;
        Verdict = Accepted, WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RunTimeError, CompileError,
            JudgeError, Skipped;
        fn(Verdict) -> &'static str = Verdict::code, Verdict::in_words;
        fn(Verdict) -> bool = Verdict::is_failure;
        fn(&str, Isolation, Vec<Graded>) -> Report = Report::new;
        fn(&str, String) -> Graded = Graded::judge_error, |source, why| Graded::judge_error(source, &*why);
        fn(&Graded) -> bool = Graded::has_judge_error;
        fn(&Graded) -> Option<&TestResult> = Graded::first_failure;
        fn(&Graded) -> Graded = Graded::without_secrets;
        fn(&Graded) -> Vec<(&GroupResult, &[TestResult])> = |graded| graded.by_group().collect();
        fn(String, Option<String>) -> Student = Student::new, |name, id| Student::new(&*name, id);
        fn(&[u8]) -> Result<Vec<Student>> = gradebook::read_roster;
        fn(&[Vec<String>]) -> String = gradebook::write_table;
        fn(f64) -> Gradebook = Gradebook::new;
        fn(&mut Gradebook, Student, bool, Option<&Graded>) = Gradebook::add;
        fn(&Gradebook) -> String = Gradebook::to_csv;
        &'static str = const { html::STYLESHEET };
        Audience = Audience::Student, Audience::Instructor;
        fn(&str, &[u8]) -> String = html::listing;
        fn(&Graded, Audience) -> String = html::result;
        fn(Verdict) -> String = html::verdict;
    }
    #[cfg(feature = "statements")]
    let _: fn(&str) -> String = html::statement;
    fields! {
        Options { isolation: Option<Isolation>, jobs: Option<std::num::NonZeroUsize>, settings: Option<PathBuf>,
            cache: Option<PathBuf>, show_progress: bool }
        TaskOptions { seed: Option<u64>, groups: Vec<String>, tests: Vec<String>, time_limit: Option<Duration>,
            memory_limit: Option<u64>, output_limit: Option<u64>, float_tolerance: Option<f64>,
            ignore_case: bool, checker: Option<PathBuf> }
        Report { schema: u32, problem: String, isolation: Isolation, results: Vec<Graded> }
        Graded { source: String, student: Option<String>, language: Option<String>, verdict: Verdict, score: f64,
            max_score: f64, message: Option<String>, time_limit_ms: f64, groups: Vec<GroupResult>,
            tests: Vec<TestResult> }
        GroupResult { name: String, verdict: Verdict, score: f64, max_score: f64, public: bool, test_count: usize }
        TestResult { name: String, verdict: Verdict, cpu_ms: f64, wall_ms: f64, memory_kib: u64,
            message: Option<String>, evidence: Option<Box<Evidence>> }
        Evidence { input: Option<String>, answer: Option<String>, output: Option<String>,
            explanation: Option<String>, stderr: Option<String> }
        Student { name: String, id: Option<String> }
    }
    traits! {
        [] Task;
        [Debug] Judge;
        [Clone + Debug] Submission, Gradebook;
        [Clone + Debug + Default] Options, TaskOptions, Evidence;
        [Clone + Debug + Eq] Student;
        [Copy + Debug + Eq] Audience;
        [Clone + Debug + Serialize + DeserializeOwned] Report, Graded, GroupResult, TestResult, Evidence;
        [Copy + Debug + Display + Eq + Hash + Serialize + DeserializeOwned] Verdict;
    }
}

fn _problems() {
    use problems::archive::{self, Bounds};
    use problems::text::{self, PlainText};
    use problems::{
        Checker, Comparison, ExampleSubmission, Expectation, Layout, Limits, LoadError, Outcome,
    };
    use problems::{Problem, Provenance, Scoring, Test, TestData, TestGroup, Tools, built_in};

    values! {
        fn(&Path, &Path) -> Result<Problem, LoadError> = Problem::load;
        fn(&Path, &Path) -> Result<(), LoadError> = archive::unpack;
        fn(&Path, &Path, Bounds) -> Result<(), LoadError> = archive::unpack_within;
        Bounds = Bounds { archive_bytes: 0u64, file_bytes: 0u64, unpacked_bytes: 0u64, files: 0usize,
            outward_links: false };
        fn() -> Vec<&'static str> = || built_in::names().collect();
        fn(&str) -> Option<Vec<(&'static Path, &'static [u8])>> = built_in::files;
        fn(&[u8]) -> std::borrow::Cow<'_, str> = text::decode;
        fn(std::fs::File) -> PlainText<std::fs::File> = PlainText::new;
        fn(PathBuf) -> bool = problems::is_litter, |_| problems::is_litter("name");
        fn(&str, &str) -> std::cmp::Ordering = problems::natural_order;
        Layout = Layout::Plain, Layout::KattisLegacy, Layout::Kattis, Layout::Planned;
        Checker = Checker::Tokens, Checker::Programs(vec![PathBuf::new()]);
        Scoring = Scoring::AllOrNothing, Scoring::Sum, Scoring::Min;
        TestData = TestData::Files { input: PathBuf::new(), answer: PathBuf::new() },
            TestData::Input(PathBuf::new()), TestData::Recipe(String::new());
        fn(Outcome) = |(Outcome::Accepted | Outcome::WrongAnswer | Outcome::TimeLimit | Outcome::RunTimeError)| ();
    }
    fields! {
        Problem { name: String, title: Option<String>, provenance: Provenance, root: PathBuf, layout: Layout,
            statement: Option<PathBuf>, limits: Limits, checker: Checker, interactive: bool, passes: u32,
            groups: Vec<TestGroup>, input_validators: Vec<PathBuf>, tools: Tools,
            submissions: Vec<ExampleSubmission>, warnings: Vec<String> }
        Provenance { uuid: Option<String>, authors: Vec<String>, source: Option<String>, license: Option<String>,
            rights_owner: Option<String> }
        Limits { time: Option<Duration>, time_factors: std::collections::BTreeMap<String, f64>,
            accepted_margin: f64, too_slow_margin: f64, time_resolution: Duration, memory_mib: u64,
            output_mib: u64 }
        Comparison { ignore_case: bool, space_sensitive: bool, absolute_tolerance: Option<f64>,
            relative_tolerance: Option<f64> }
        TestGroup { name: String, points: f64, scoring: Scoring, optional: bool, public: bool,
            requires: Vec<String>, tests: Vec<Test> }
        Test { name: String, data: TestData, comparison: Comparison, checker_arguments: Vec<String>,
            validator_arguments: Vec<Vec<String>> }
        Tools { generator: Option<PathBuf>, reference: Option<PathBuf>, naive: Option<PathBuf>, stress: Vec<String> }
        ExampleSubmission { name: String, path: PathBuf, language: Option<String>, entrypoint: Option<String>,
            expectations: Vec<Expectation> }
        Expectation { tests: Option<Vec<String>>, permitted: Vec<Outcome>, required: Vec<Outcome>,
            score: Option<(f64, f64)>, message: Option<String>, bounds_time_limit: bool }
    }
    traits! {
        [Error] LoadError;
        [std::io::Read] PlainText<&[u8]>;
        [Clone + Debug] Problem, Limits, TestGroup, Test, ExampleSubmission;
        [Clone + Debug + Default] Provenance, Tools;
        [Clone + Debug + PartialEq] Expectation, Comparison;
        [Clone + Debug + Eq] Checker, TestData;
        [Copy + Debug + Default] Bounds, Comparison;
        [Copy + Debug + Eq] Layout, Scoring, Outcome;
    }
}

fn _sandbox() {
    use std::fs::File;
    use std::io::{self, PipeWriter};
    use std::os::fd::{AsFd, BorrowedFd};

    use sandbox::{End, Isolation, Job, Limit, Limits, Outcome, Sandbox, Setup, Spool, Stdout};

    values! {
        fn() = sandbox::init;
        fn(Isolation, &Path, &[&str]) -> Result<PathBuf, sandbox::Error> = sandbox::within_reach;
        fn(Isolation, &Path) -> bool = sandbox::exposes;
        fn() -> Option<u8> = sandbox::cgroup_version;
        Isolation = Isolation::Namespaces, Isolation::Landlock, Isolation::User, Isolation::None;
        &[Isolation] = Isolation::ALL;
        fn(Isolation) -> &'static str = Isolation::name;
        fn(Isolation) -> Result<(), sandbox::Error> = Isolation::probe;
        fn() -> (Isolation, Vec<(Isolation, sandbox::Error)>) = Isolation::strongest;
        fn(Isolation, Limits) -> Setup = Setup::new;
        fn(&Setup) -> Result<Sandbox, sandbox::Error> = Sandbox::open;
        fn(&Sandbox) -> &Path = Sandbox::program_folder, Sandbox::exchange_folder, Sandbox::exchange_folder_inside;
        fn(&mut Sandbox) -> Result<(), sandbox::Error> = Sandbox::clear_exchange;
        fn(&mut Sandbox, Job<'_>) -> Result<Outcome, sandbox::Error> = Sandbox::run;
        fn(Vec<String>, &'static File, &'static Spool) -> Job<'static> = Job::new;
        fn(PipeWriter) -> Stdout<'static> = Stdout::Given, Stdout::from;
        fn(BorrowedFd<'static>) -> Stdout<'static> = Stdout::Lent;
        fn(Stdout<'_>) = |(Stdout::Lent(_) | Stdout::Given(_))| ();
        fn(&Outcome) -> bool = Outcome::succeeded;
        End = End::Exited(0i32), End::Signalled(0i32), End::Exceeded(Limit::Cpu), End::Cancelled;
        Limit = Limit::Cpu, Limit::Wall, Limit::Memory, Limit::Output, Limit::Files, Limit::Tasks;
        fn(File, u64) -> io::Result<Spool> = Spool::input;
        fn(u64) -> io::Result<Spool> = Spool::output;
        fn(&Spool) -> io::Result<&File> = Spool::rewound;
    }
    fields! {
        Job<'static> { command: Vec<String>, environment: Vec<(String, String)>, stdin: BorrowedFd<'static>,
            stdout: Stdout<'static>, cancelled: &'static dyn Fn() -> bool }
        Outcome { end: End, cpu: Duration, wall: Duration, memory: u64, stderr: String }
        Limits { cpu: Duration, wall: Duration, memory: u64, output: u64, files: u64, tasks: u64 }
        Setup { isolation: Isolation, limits: Limits, toolchain: Vec<PathBuf>, program: Option<PathBuf>,
            exchange: bool }
    }
    traits! {
        [Error] sandbox::Error;
        [Debug] Sandbox, Spool;
        [AsFd] Spool, Stdout<'_>;
        [Clone + Debug + Serialize + DeserializeOwned] sandbox::Error, Outcome, Setup, Limits, End, Limit, Isolation;
        [Copy + Default] Limits;
        [Copy + Eq] End, Limit;
        [Copy + Eq + Hash + Display + FromStr] Isolation;
    }
}

fn _generators() {
    use generators::{
        BORDER_COUNTS, CIRCUIT_BOARD, FIND_ALL, MINES, PREFIX_FUNCTION, SHORTEST_PALINDROME,
    };
    use generators::{Generator, InvalidInput, RecipeError};

    values! {
        &[&Generator] = &generators::ALL;
        &Generator = &CIRCUIT_BOARD, &MINES, &PREFIX_FUNCTION, &FIND_ALL, &SHORTEST_PALINDROME, &BORDER_COUNTS;
        fn(&Generator) -> &'static str = Generator::name;
        fn(&Generator) -> String = Generator::manual;
        fn(&Generator, &str, &[&str], u64) -> Result<Vec<u8>, RecipeError> = Generator::generate;
        fn(&Generator, &[u8]) -> Result<(), InvalidInput> = Generator::validate;
        fn(&Generator, u64) -> Vec<u8> = Generator::small_input;
        fn(&Generator, &[u8], &mut dyn FnMut(&[u8]) -> bool) -> Vec<u8> = Generator::shrink;
    }
    traits! {
        [Debug] Generator;
        [Clone + Eq + Error] InvalidInput, RecipeError;
    }
}

fn _solutions() {
    use solutions::kmp::{
        self, Automaton, ByteMatcher, Comparison, Equality, Exact, IgnoreAsciiCase,
    };
    use solutions::kmp::{Matcher, OnlinePrefixFunction, Stream};
    use solutions::{
        BORDER_COUNTS, CIRCUIT_BOARD, FIND_ALL, MINES, PREFIX_FUNCTION, SHORTEST_PALINDROME,
    };
    use solutions::{InputError, Method, Solver, UnknownMethod};

    /// An item with no trait but the one that the searches ask for.
    #[derive(PartialEq)]
    struct Item;
    type Items = Matcher<'static, Item>;

    values! {
        &Solver = &CIRCUIT_BOARD, &MINES, &PREFIX_FUNCTION, &FIND_ALL, &SHORTEST_PALINDROME, &BORDER_COUNTS;
        fn(&Solver, &[u8], Method) -> Result<Vec<u8>, InputError> = Solver::solve;
        fn(&Solver, &[u8]) -> Result<(&'static str, Vec<u8>), InputError> = Solver::second_opinion;
        fn(&Solver, &[u8], &[u8]) -> Option<String> = Solver::explain;
        fn(&Solver, Method) -> ExitCode = Solver::run;
        fn(&InputError) -> usize = InputError::line;
        fn(Method) = |(Method::Fast | Method::Model | Method::Naive)| ();
        fn(&[Item]) -> Vec<usize> = kmp::prefix_function, kmp::borders;
        fn(&[Item]) -> Vec<Option<usize>> = kmp::fallback_table;
        fn(&[Item]) -> usize = kmp::shortest_period;
        fn(&[Item], &[Item]) -> Vec<usize> = kmp::naive_search;
        fn(&[Item], &[Item], &'static mut dyn FnMut(Comparison)) -> Vec<usize> = kmp::naive_trace;
        fn() -> OnlinePrefixFunction<Item> = OnlinePrefixFunction::new, Default::default;
        fn(&mut OnlinePrefixFunction<Item>, Item) -> usize = OnlinePrefixFunction::push;
        fn(&OnlinePrefixFunction<Item>) -> &[usize] = OnlinePrefixFunction::values;
        fn(&'static [Item]) -> Items = Matcher::new, |pattern| Matcher::with_equality(pattern, Exact);
        fn(&Items, &[Item]) -> Option<usize> = Matcher::find;
        fn(&Items, &[Item]) -> Vec<usize> = |matcher, text| matcher.find_iter(text).collect();
        fn(&Items, &[Item], &'static mut dyn FnMut(Comparison)) -> Vec<usize> = Matcher::trace;
        fn(&Items) -> Stream<'_, Item> = Matcher::stream;
        fn(&mut Stream<'static, Item>, &Item) -> Option<usize> = Stream::push;
        fn(&mut Stream<'static, Item>, &[Item]) -> Vec<usize> = Stream::feed;
        fn(&mut Stream<'static, Item>) = Stream::reset;
        fn(&IgnoreAsciiCase, &u8, &u8) -> bool = Equality::equal;
        fn(&'static [u8]) -> ByteMatcher<'static> = ByteMatcher::new;
        fn(&ByteMatcher<'static>, &[u8]) -> Option<usize> = ByteMatcher::find;
        fn(&ByteMatcher<'_>, &[u8]) -> Vec<usize> = |matcher, text| matcher.find_iter(text).collect();
        fn(&[u8]) -> Automaton = Automaton::new;
        fn(&Automaton) -> usize = Automaton::state_count;
        fn(&Automaton, usize, u8) -> usize = Automaton::next_state;
        fn(&Automaton, usize) -> bool = Automaton::is_match;
        fn(&Automaton, &[u8]) -> Vec<usize> = |automaton, text| automaton.find_iter(text).collect();
    }
    fields! {
        Comparison { text_index: usize, pattern_index: usize, equal: bool }
    }
    traits! {
        [Debug] Solver;
        [Clone + Eq + Error] InputError, UnknownMethod;
        [Copy + Debug + Default + Display + Eq + Hash + FromStr<Err = UnknownMethod>] Method;
        [Clone + Debug] Automaton, ByteMatcher<'_>, Matcher<'_, u8>, Stream<'_, u8>, OnlinePrefixFunction<u8>;
        [Copy + Debug + Eq] Comparison;
        [Copy + Debug + Default + Equality<char>] Exact, IgnoreAsciiCase;
        [Equality<Item>] fn(&Item, &Item) -> bool;
    }
}
