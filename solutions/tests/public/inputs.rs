use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use solutions::*;

/// An input of each challenge, with its answer.
static SAMPLES: [(&Solver, &str, &str); 6] = [
    (
        &CIRCUIT_BOARD,
        "3 4\nXOXO\nOXOX\nXOXO\n2 2\nXO\nOX\n",
        "3\n0 0\n1 1\n0 2\n",
    ),
    (
        &MINES,
        "2\nruby\nopal\n1\ntnt\nopals mud tntruby ruby\n",
        "0\n3\n",
    ),
    (&PREFIX_FUNCTION, "ababaca\n", "0 0 1 2 3 0 1\n"),
    (&FIND_ALL, "ababa\naba\n", "2\n0\n2\n"),
    (&SHORTEST_PALINDROME, "abac\n", "cabac\n"),
    (&BORDER_COUNTS, "abacaba\n", "3\n1 4\n3 2\n7 1\n"),
];

#[test]
fn the_way_a_file_was_saved_does_not_change_its_answer() {
    for (solver, input, answer) in SAMPLES {
        let forms = [
            input.to_owned(),
            input.replace('\n', "\r\n"),
            input.replace('\n', " \t\n\n "),
            format!("\u{feff}{input}"),
            input.trim_end().to_owned(),
        ];
        for form in forms {
            for method in [Method::Fast, Method::Model, Method::Naive] {
                assert_eq!(
                    solver.solve(form.as_bytes(), method).unwrap(),
                    answer.as_bytes(),
                    "{form:?}"
                );
            }
        }
    }
}

#[test]
fn a_malformed_input_is_refused_with_its_line() {
    let cases: [(&Solver, &[u8], &str); 16] = [
        (
            &CIRCUIT_BOARD,
            b"",
            "line 1: expected the board's numbers of rows and columns, found the end",
        ),
        (
            &CIRCUIT_BOARD,
            b"2 -2\n",
            "line 1: expected the board's numbers of rows and columns, found `2 -2`",
        ),
        (
            &CIRCUIT_BOARD,
            b"1000000000 5\nXXXXX\n",
            "line 1: the board is said to be 1000000000 by 5",
        ),
        (
            &CIRCUIT_BOARD,
            b"0 0\n0 0\n",
            "line 1: the board needs at least one row",
        ),
        (
            &CIRCUIT_BOARD,
            b"2 2\nXX\nX\n1 1\nX\n",
            "line 3: row 2 of the board has 1 character,",
        ),
        (
            &CIRCUIT_BOARD,
            b"1 3\nX X\n1 1\nX\n",
            "line 2: expected row 1 of the board's 1, with no space",
        ),
        (
            &CIRCUIT_BOARD,
            b"1 1\nX\n0 1\n",
            "line 3: the pattern cannot be 0 by 1",
        ),
        (
            &CIRCUIT_BOARD,
            b"1 1\nX\n2 1\nX\n",
            "line 5: expected row 2 of the pattern's 2, found the end",
        ),
        (
            &CIRCUIT_BOARD,
            b"1 1\nX\n1 1\nX\n\nX\n",
            "line 6: expected nothing after the pattern's last row",
        ),
        (
            &MINES,
            b"99999999999999999999999\n",
            "line 1: expected the number of jewels",
        ),
        (
            &MINES,
            b"1000000000\na\n",
            "line 1: there are said to be 1000000000 jewels",
        ),
        (
            &MINES,
            b"1\na\n2\nb\nc d\n",
            "line 5: expected bomb 2 of 2, with no space in it, found `c d`",
        ),
        (
            &MINES,
            b"1\na\n1\nb\nc\nd e\n",
            "line 6: expected nothing after the line of mines",
        ),
        (
            &MINES,
            b"1\ra\r1\rb\rc\r",
            "line 1: a line ends in CR alone",
        ),
        (&MINES, b"\xff\xfe1\0\n\0", "line 1: the input is UTF-16"),
        (
            &BORDER_COUNTS,
            b"ab\n\x1b[2J\n",
            "line 2: expected nothing after the string, found `\\x1b[2J`",
        ),
    ];
    for (solver, input, start) in cases {
        let message = solver.solve(input, Method::Fast).unwrap_err().to_string();
        assert!(
            message.starts_with(start),
            "{message:?} should start with {start:?}"
        );
    }
}

/// Either the input is refused with a printable message, or every method gives one answer.
fn assert_refused_or_solved(solver: &Solver, input: &[u8]) {
    let fast = solver.solve(input, Method::Fast);
    assert_eq!(solver.solve(input, Method::Model), fast);
    assert_eq!(solver.second_opinion(input).map(|(_, output)| output), fast);
    match fast {
        Ok(output) => assert_eq!(solver.explain(input, &output), None),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn arbitrary_bytes_are_refused_or_solved(input in vec(any::<u8>(), 0..40)) {
        for (solver, ..) in SAMPLES {
            assert_refused_or_solved(solver, &input);
        }
    }

    #[test]
    fn a_damaged_input_is_refused_or_solved(
        edits in vec((any::<Index>(), 0..2_usize, vec(select(b"0129 \t\r\n\0\xffXa"), 0..3)), 1..3)
    ) {
        for (solver, input, _) in SAMPLES {
            let mut input = input.as_bytes().to_vec();
            for (at, removed, inserted) in &edits {
                let at = at.index(input.len());
                input.splice(at..at + removed, inserted.iter().copied());
            }
            assert_refused_or_solved(solver, &input);
        }
    }
}
