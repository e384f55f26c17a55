use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::process::{Command, Stdio};

use assert_cmd::assert::OutputAssertExt;

const CIRCUIT_BOARD: &str = env!("CARGO_BIN_EXE_circuit-board");
const MINES: &str = env!("CARGO_BIN_EXE_mines");

/// A file that holds `text`, positioned at `offset`.
fn file(text: &str, offset: u64) -> File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file.seek(SeekFrom::Start(offset)).unwrap();
    file
}

/// Mines too long to be read in one piece, of which only the last is the answer, 500000.
fn long_survey() -> String {
    format!("1\na\n1\nb\n{}a", "c ".repeat(500_000))
}

#[test]
fn every_method_solves_a_piped_input() {
    for arguments in [
        &[][..],
        &["--method", "fast"],
        &["--method", "model"],
        &["--method=naive"],
    ] {
        let run = |binary, input: &str| {
            assert_cmd::Command::new(binary)
                .args(arguments)
                .write_stdin(input)
                .assert()
        };
        run(CIRCUIT_BOARD, "1 3\nXOX\n1 1\nX\n")
            .success()
            .stdout("2\n0 0\n0 2\n")
            .stderr("");
        run(MINES, &long_survey())
            .success()
            .stdout("500000\n")
            .stderr("");
    }
}

#[test]
fn a_file_is_read_from_where_it_stands() {
    let input = file(&format!("skipped{}", long_survey()), 7);
    Command::new(MINES)
        .stdin(input)
        .assert()
        .success()
        .stdout("500000\n");
}

#[test]
fn a_malformed_input_fails_with_its_line() {
    let message = "error: line 1: expected the number of jewels, found the end of the input\n";
    Command::new(MINES)
        .stdin(file("", 0))
        .assert()
        .code(1)
        .stdout("")
        .stderr(message);
}

#[test]
fn a_closed_output_ends_the_program_quietly() {
    for arguments in [&[][..], &["--help"]] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let input = file("1\na\n1\nb\na a a", 0);
        Command::new(MINES)
            .args(arguments)
            .stdin(input)
            .stdout(writer)
            .assert()
            .success()
            .stderr("");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let output = Command::new(MINES)
        .stdin(file("1\na\n1\nb\na", 0))
        .stdout(full)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write the output"));
}

#[test]
fn help_names_the_binary_and_its_methods() {
    let output = Command::new(CIRCUIT_BOARD).arg("--help").output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stdout)
            .contains("circuit-board [--method fast|model|naive]")
    );
}

#[test]
fn wrong_arguments_are_a_usage_error() {
    for arguments in [&["--method"][..], &["--method", "quick"], &["input.txt"]] {
        Command::new(MINES)
            .args(arguments)
            .stdin(Stdio::null())
            .assert()
            .code(2)
            .stdout("");
    }
}
