//! The `generators` command, as a person uses it.

use std::process::Command;

/// The exit status, standard output and standard error.
fn run(arguments: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_generators"));
    let output = command.args(arguments.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn it_prints_what_the_library_generates() {
    let input = generators::MINES
        .generate("planted", &["line=30"], 7)
        .unwrap();
    let expected = (Some(0), String::from_utf8(input).unwrap(), String::new());
    assert_eq!(run("mines planted line=30 --seed 7"), expected);
    assert_eq!(run("--seed=7 mines planted line=30"), expected);
    assert_ne!(run("mines planted line=30 --seed 8"), expected);
}

#[test]
fn it_lists_challenges_then_families_and_parameters() {
    assert!(
        run("--help")
            .1
            .contains("circuit-board, mines, prefix-function")
    );
    let (status, manual, _) = run("circuit-board");
    assert_eq!(status, Some(0));
    for expected in [
        "near-miss: ",
        "mark=middle",
        "start or middle or end",
        "thue-morse",
    ] {
        assert!(manual.contains(expected), "{expected}");
    }
}

#[test]
fn a_mistake_is_named_with_what_was_expected() {
    for (arguments, message) in [
        (
            "mine",
            "no challenge `mine`; there are circuit-board, mines",
        ),
        (
            "mines plant",
            "mines has no family `plant`; its families are spelled, planted",
        ),
        (
            "mines planted jewel=1",
            "no parameter `jewel`; its parameters are jewels, bombs",
        ),
        ("mines planted 3", "`3` is not of the form KEY=VALUE"),
        ("mines planted line=1 line=2", "`line` is given twice"),
        (
            "mines planted jewels=1000000000",
            "`jewels=1000000000`: expected 1 to 50000",
        ),
        (
            "mines planted shortest=9",
            "shortest must be at most longest",
        ),
        (
            "mines planted jewels=50000 longest=2000000",
            "must be at most 2000000",
        ),
        (
            "mines spelled mines=a^20000000 times=9999999",
            "must fit a line",
        ),
        ("mines planted --seed", "--seed takes 0 to"),
        ("mines planted --sead 1", "unknown option `--sead`"),
        (
            "circuit-board planted pattern=9x9",
            "no larger than the board",
        ),
        (
            "circuit-board periodic board=1100x1100 tile=1x1",
            "more than 1000000 times",
        ),
    ] {
        let (status, output, error) = run(arguments);
        assert_eq!((status, output.as_str()), (Some(2), ""), "{arguments}");
        assert!(error.contains(message), "{arguments}: {error}");
    }
}
