//! Each rule of each format, for this crate's validators and the Python ones that are exported.

use std::io::Write;
use std::process::{Command, Stdio};

use generators::{
    BORDER_COUNTS, CIRCUIT_BOARD, FIND_ALL, Generator, MINES, PREFIX_FUNCTION, SHORTEST_PALINDROME,
};

/// An input, and the line at fault if there is one.
type Case = (&'static Generator, String, Option<usize>);

fn cases() -> Vec<Case> {
    let a = |length: usize| "a".repeat(length);
    let lines = |count: usize| "a\n".repeat(count);
    let board = |input: &str, line| (&CIRCUIT_BOARD, input.to_owned(), line);
    let mines = |input: &str, line| (&MINES, input.to_owned(), line);
    let mut cases = vec![
        board("1 2\n!~\n1 1\n~\n", None),
        board(&format!("1 5500\n{}\n1 1\nb\n", a(5500)), None),
        board(&format!("5500 1\n{}1 1\nb\n", lines(5500)), None),
        board(&format!("1 5501\n{}\n1 1\nb\n", a(5501)), Some(1)),
        board(&format!("5501 1\n{}1 1\nb\n", lines(5501)), Some(1)),
        board("", Some(1)),
        board("0 1\n1 1\na\n", Some(1)),
        board("01 1\na\n1 1\na\n", Some(1)),
        board("+1 1\na\n1 1\na\n", Some(1)),
        board("1  1\na\n1 1\na\n", Some(1)),
        board("1 1 \na\n1 1\na\n", Some(1)),
        board("1\na\n1 1\na\n", Some(1)),
        board("\u{feff}1 1\na\n1 1\na\n", Some(1)),
        board("99999999999999999999999 1\n", Some(1)),
        board("1 1\na\r\n1 1\na\n", Some(2)),
        board("1 3\na b\n1 1\na\n", Some(2)),
        board("1 1\n\x7f\n1 1\na\n", Some(2)),
        board("2 2\nab\na\n1 1\na\n", Some(3)),
        board("1 2\nab\n2 1\na\na\n", Some(3)),
        board("2 1\na\nb\n1 2\nab\n", Some(4)),
        board("1 1\na\n1 1\na", Some(4)),
        board("1 1\na\n1 1\na\n\n", Some(5)),
        mines("1\na\n1\nz\nab c\n", None),
        mines(&format!("50000\n{}1\nb\nc\n", lines(50_000)), None),
        mines(&format!("1\n{}\n1\nb\nc\n", a(1_999_999)), None),
        mines(&format!("1\na\n1\nb\n{}\n", a(20_000_000)), None),
        mines(&format!("50001\n{}1\nb\nc\n", lines(50_001)), Some(1)),
        mines(&format!("1\n{}\n1\nbb\nc\n", a(1_999_999)), Some(4)),
        mines(&format!("1\na\n1\nb\na {}\n", a(19_999_999)), Some(5)),
        mines("0\n1\nb\nc\n", Some(1)),
        mines("1\nA\n1\nb\nc\n", Some(2)),
        mines("1\n\n1\nb\nc\n", Some(2)),
        mines("1\na\n0\nc\n", Some(3)),
        mines("1\na\n1\nb\n", Some(5)),
        mines("1\na\n1\nb\n\n", Some(5)),
        mines("1\na\n1\nb\n c\n", Some(5)),
        mines("1\na\n1\nb\nc \n", Some(5)),
        mines("1\na\n1\nb\nc  d\n", Some(5)),
        mines("1\na\n1\nb\nc\nd\n", Some(6)),
        (&FIND_ALL, format!("a\n{}\n", a(1_000_000)), None),
        (&FIND_ALL, format!("a\n{}\n", a(1_000_001)), Some(2)),
        (&FIND_ALL, lines(1), Some(2)),
        (&FIND_ALL, lines(3), Some(3)),
    ];
    for generator in [&PREFIX_FUNCTION, &SHORTEST_PALINDROME, &BORDER_COUNTS] {
        cases.extend([
            (generator, a(1_000_000) + "\n", None),
            (generator, a(1_000_001) + "\n", Some(1)),
            (generator, a(1), Some(1)),
            (generator, "\n".to_owned(), Some(1)),
            (generator, "a{\n".to_owned(), Some(1)),
            (generator, lines(2), Some(2)),
        ]);
    }
    cases
}

#[test]
fn a_fault_is_blamed_on_its_line() {
    for (generator, input, line) in cases() {
        let blame = |error: String| error.split(':').next().unwrap().to_owned();
        let result = generator.validate(input.as_bytes());
        let blamed = result.err().map(|error| blame(error.to_string()));
        let expected = line.map(|line| format!("line {line}"));
        assert_eq!(blamed, expected, "{generator:?}: {input:.40}");
    }
}

#[test]
fn the_python_validators_agree() {
    if Command::new("python3").arg("--version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "CI needs python3");
        eprintln!("skipped: python3 is not installed");
        return;
    }
    for (generator, input, line) in cases() {
        let (root, name) = (env!("CARGO_MANIFEST_DIR"), generator.name());
        let mut validator = Command::new("python3")
            .arg(format!(
                "{root}/../problems/{name}/input_validators/validate.py"
            ))
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let stdin = validator.stdin.as_mut().unwrap();
        stdin.write_all(input.as_bytes()).unwrap();
        let expected = if line.is_some() { 43 } else { 42 };
        let status = validator.wait().unwrap();
        assert_eq!(status.code(), Some(expected), "{name}: {input:.40}");
    }
}

#[test]
fn a_board_may_have_a_million_occurrences_and_no_more() {
    let board = |extra: &str| {
        let row = format!("{}.\n", "#".repeat(1000));
        format!(
            "1001 1001\n{}{extra}{}\n1 1\n#\n",
            row.repeat(1000),
            ".".repeat(1000)
        )
    };
    assert_eq!(CIRCUIT_BOARD.validate(board(".").as_bytes()), Ok(()));
    let error = CIRCUIT_BOARD.validate(board("#").as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1004: the pattern occurs more than 1000000 times"
    );
}
