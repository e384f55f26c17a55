use proptest::collection::vec;
use proptest::prelude::*;
use solutions::{CIRCUIT_BOARD, FIND_ALL, MINES};

/// Its matches are at 1 0, 0 1 and 1 2.
const BOARD: &[u8] = b"3 5\nOXOX.\nXOXO.\nOXOX.\n2 2\nXO\nOX\n";
/// Its answer is 0 and 3.
const SURVEY: &[u8] = b"2\nruby\nopal\n1\ntnt\nopals mud rubytnt xruby\n";

fn board(output: &str) -> String {
    CIRCUIT_BOARD.explain(BOARD, output.as_bytes()).unwrap()
}

fn mines(output: &str) -> String {
    MINES.explain(SURVEY, output.as_bytes()).unwrap()
}

#[test]
fn there_is_nothing_to_say_of_a_right_output_a_bad_input_or_a_warm_up() {
    assert_eq!(
        CIRCUIT_BOARD.explain(BOARD, b"3\r\n1 0\r\n0 1\r\n1 2"),
        None
    );
    assert_eq!(MINES.explain(SURVEY, b"0 3"), None);
    assert_eq!(MINES.explain(b"nonsense", b"0"), None);
    assert_eq!(FIND_ALL.explain(b"a\na\n", b"7"), None);
}

#[test]
fn each_common_mistake_on_a_board_is_named() {
    for (output, start) in [
        ("", "no output"),
        ("Found 3", "line 1 of the output has `Found`"),
        ("3", "right count, but the matches are not listed"),
        ("3 0 1 1 0 1 2", "right matches, wrong order"),
        (
            "3 0 1 1 0 2 1",
            "right matches, but row and column are swapped",
        ),
        ("3 2 1 1 2 2 3", "right matches, but counted from 1"),
        ("4 1 0 0 1 1 2", "right matches, wrong count"),
        (
            "1 0 0 1 1 2",
            "right matches, but the first line must be their number, 3",
        ),
        (
            "4 1 0 1 0 0 1 1 2",
            "right matches, but the one at row 1, column 0 is listed more than once",
        ),
        (
            "1 2 4",
            "no match at row 2, column 4: a 2 by 2 pattern does not fit",
        ),
        ("3 1", "expected a count, then `row col` pairs"),
    ] {
        assert!(
            board(output).starts_with(start),
            "{output:?}: {}",
            board(output)
        );
    }
}

#[test]
fn a_missed_match_is_drawn() {
    let drawing = "\
missed the match at row 1, column 2, which overlaps the one at row 0, column 1
  row  board from column 0   pattern
    0  OX OX .
    1  XO[XO].               XO
    2  OX[OX].               OX
the board has 3 matches: 1 missed, 0 false";
    assert_eq!(board("2 1 0 0 1"), drawing);
}

#[test]
fn a_false_match_is_drawn_with_the_cell_that_differs() {
    let drawing = "\
no match at row 0, column 3: the board has `.` at row 0, column 4, where the pattern has `O`
  row  board from column 0   pattern
    0  OXO[X.]               XO
            ^                 ^
    1  XOX[O.]               OX
    2  OXO X.
the board has 3 matches: 0 missed, 1 false";
    assert_eq!(board("4 1 0 0 1 1 2 0 3"), drawing);
}

#[test]
fn a_large_pattern_is_cropped_around_the_cell_that_differs() {
    let rows = |side: usize| format!("{}\n", ".".repeat(side)).repeat(side);
    let mut pattern = rows(100);
    pattern.replace_range(70 * 101 + 80..=70 * 101 + 80, "X");
    let input = format!("200 200\n{}100 100\n{pattern}", rows(200));
    let why = CIRCUIT_BOARD.explain(input.as_bytes(), b"1 5 5").unwrap();
    assert!(
        why.contains("pattern from its row 67, column 68") && why.contains("..X.."),
        "{why}"
    );
    assert!(
        why.lines().count() <= 12 && why.lines().all(|line| line.len() <= 100),
        "{why}"
    );
}

#[test]
fn each_common_mistake_in_the_mines_is_named() {
    for (output, start) in [
        ("3 0", "right mines, wrong order"),
        ("0 0 3", "right mines, but mine 0 is listed more than once"),
        ("1 4", "right mines, but counted from 1"),
        ("2 0 3", "right mines, but their number is printed first"),
        ("0 1 3", "mine 1 holds no jewel, but is listed\n  mud\n"),
        (
            "0 2",
            "mine 2 holds the bomb tnt at letter 4, but is listed\n  rubytnt\n      ^^^\n",
        ),
        (
            "0",
            "mine 3 holds the jewel ruby at letter 1 and no bomb, but is not listed\n  xruby\n   ^^^^\n",
        ),
        ("0 3 4", "there is no mine 4: the last is mine 3"),
        ("0\n-1", "line 2 of the output has `-1`"),
    ] {
        assert!(
            mines(output).starts_with(start),
            "{output:?}: {}",
            mines(output)
        );
    }
}

#[test]
fn one_item_is_too_few_to_tell_a_convention_by() {
    let why = MINES.explain(b"1\nab\n1\nz\na b ab\n", b"1 2").unwrap();
    assert!(why.starts_with("mine 1 holds no jewel"), "{why}");
    let why = CIRCUIT_BOARD
        .explain(b"2 2\nab\naa\n1 1\nb\n", b"1 1 0")
        .unwrap();
    assert!(!why.starts_with("right matches"), "{why}");
}

fn any_output() -> impl Strategy<Value = Vec<u8>> {
    let numbers = "(([0-5]|18446744073709551615)[ \n]){0,9}".prop_map(String::into_bytes);
    prop_oneof![vec(any::<u8>(), 0..30), numbers]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn an_explanation_is_printable_whatever_the_input_and_output_hold(output in any_output()) {
        for (solver, input) in [
            (&CIRCUIT_BOARD, &b"2 3\n\x1b\x07\x1b\n\xff\x1b\x07\n1 2\n\x1b\x07\n"[..]),
            (&CIRCUIT_BOARD, b"1 1\nX\n0 0\n"),
            (&MINES, b"1\n\x1b\n1\n\x07\n\x1b \x1b\x07 \xff\n"),
        ] {
            let why = solver.explain(input, &output).unwrap_or_default();
            prop_assert!(why.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')), "{:?}", why);
        }
    }
}
