//! What the parser, the validator, the generator and the shrinker do in particular cases.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use input_format::{Format, Size};

const TREE: &str = "n:1..10^4\nn-1 lines\n  u:1..n v:1..n\nwhere tree(u, v)";
const COMMANDS: &str = "q:1..9\nq lines, each one of\n  \"A\" x:[a-z]{1..3}\n  \"B\" y:earlier(x)";

fn format(text: &str) -> Format {
    Format::parse(text).unwrap()
}

fn numbers(input: &[u8]) -> Vec<i128> {
    let words = str::from_utf8(input).unwrap().split_whitespace();
    words.map(|word| word.parse().unwrap()).collect()
}

fn shrunk(text: &str, still_fails: impl Fn(&[u8]) -> bool) -> String {
    let (format, deadline) = (format(text), Instant::now() + Duration::from_secs(600));
    let mut inputs = (0..).filter_map(|seed| format.generate(Size::Typical, seed));
    let input = inputs.find(|input| still_fails(input)).unwrap();
    String::from_utf8(format.shrink(&input, deadline, &mut |input| still_fails(input))).unwrap()
}

#[test]
fn a_mistake_in_a_description_gets_its_line_and_its_cause() {
    let deep = format!("n:{}1{}", "(".repeat(99), ")".repeat(99));
    for (text, expected) in [
        ("", "line 1: this describes no input"),
        ("version 2\nn:1", "line 1: this description is of version 2"),
        ("n:1..9\n\na[m]:1..9", "line 3: `m` is not defined above"),
        ("n:9..1", "line 1: the range from 9 to 1 is empty"),
        ("n:1..n", "line 1: `n` cannot depend on itself"),
        ("n 1..9", "line 1: expected a colon and a form after `n`"),
        (
            "n: 1..9",
            "line 1: expected a number or a name, and found a space",
        ),
        ("n:1..9 n:1..9", "line 1: `n` is defined twice"),
        (
            "x:0.5..9",
            "line 1: a number with a point is written as in decimal(0.5..9, 0..2)",
        ),
        (
            "n:1..9\nn lines\na:1..9",
            "line 2: the lines to repeat must follow",
        ),
        ("n:1..9\n  a:1..9", "line 2: this line is not indented like"),
        (
            "a[3]:1..9\nb:1..a",
            "line 2: `a` does not have exactly one value",
        ),
        ("s:[a-z]{3}\nb:1..s", "line 2: `s` is a word, not a number"),
        ("s:[a-z ]{3} b:1", "line 1: `s` may hold spaces"),
        ("s:[z-a]", "line 1: `z-a` runs backwards"),
        ("s:[a-z{3}", "line 1: this `[` is never closed"),
        (
            "3 lines\n  a:1..9\n  where sorted(a)",
            "line 3: `a` has only one value here",
        ),
        (
            "a[3]:1..9\nwhere unique(a)",
            "line 2: `unique` is not known here; the functions",
        ),
        (&deep, "line 1: this is nested more than 16 deep"),
    ] {
        let message = Format::parse(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text:?}: {message}");
    }
}

#[test]
fn an_invalid_input_gets_its_line_and_its_cause() {
    let graph = "3 lines\n  u:1..4 v:1..4\nwhere ";
    let [simple, connected, acyclic] =
        ["simple", "connected", "acyclic"].map(|rule| format!("{graph}{rule}(u, v)"));
    for (text, input, expected) in [
        (
            TREE,
            "3\n1 2\n0 3",
            "line 3: u is 0, and must be at least 1 (line 3 of the description)",
        ),
        (
            TREE,
            "3\n1 2\n2 x",
            "line 3: v is `x`, and must be an integer",
        ),
        (
            TREE,
            "3\n1 2\n2",
            "line 3: expected v, and found the end of the line",
        ),
        (
            TREE,
            "3\n1 2\n",
            "line 3: expected u, and found the end of the input",
        ),
        (
            TREE,
            "2\n1 2 3",
            "line 2: expected the end of the line, and found `3`",
        ),
        (
            TREE,
            "1\n\n7",
            "line 3: expected the end of the input, and found `7`",
        ),
        (
            TREE,
            "3\n1 2\n2 1",
            "`tree(u, v)` does not hold: the edge 2 1 closes a cycle",
        ),
        (&simple, "1 2\n3 4\n2 1", "the edge 2 1 occurs twice"),
        (&simple, "1 2\n3 3\n2 4", "the edge 3 3 is a loop"),
        (
            &connected,
            "1 2\n2 3\n3 1",
            "the vertices fall into 2 parts",
        ),
        (&acyclic, "1 2\n2 3\n3 1", "there is a cycle"),
        (
            COMMANDS,
            "1\nC a",
            "line 2: expected one of `A`, `B`, and found `C`",
        ),
        (
            COMMANDS,
            "2\nA a\nB b",
            "line 3: y is `b`, which has not come before",
        ),
        (
            COMMANDS,
            "1\nA aB",
            "line 2: x holds `B`, which is not in [a-z]",
        ),
        (COMMANDS, "1\nA a\u{a0}b", "line 2: x holds U+00A0"),
        (
            COMMANDS,
            "1\nA abcd",
            "x has a length that is 4, and must be at most 3",
        ),
        (
            "x:decimal(0..9, 2)",
            "1.5",
            "x is `1.5`, and must be decimal(0..9, 2)",
        ),
        (
            "a[1..2]:0..9",
            "1 2 3",
            "the number of values is 3, and must be at most 2",
        ),
        (
            "a[3]:0..9\nwhere sorted(a)",
            "1 3 2",
            "`3` comes before `2`",
        ),
        (
            "a[3]:0..9\nwhere sum(a) < 6",
            "1 3 2",
            "the left side is 6, and the right is 6",
        ),
        (
            "0..9 lines until \"0\"\n  a:1..9",
            "1\n2\n",
            "expected `0`, and found the end",
        ),
        ("10^18 lines\n  s:[a]{0..1}", "", "expected more values"),
    ] {
        let message = format(text).validate(input.as_bytes()).unwrap_err();
        assert!(
            message.to_string().contains(expected),
            "{input:?}: {message}"
        );
    }
}

#[test]
fn spacing_that_an_editor_may_change_is_ignored() {
    for (text, input) in [
        (TREE, "\u{feff} 3 \r\n\r\n1\t 2\r\n2 3\r\n\r\n"),
        ("n:0..9\na[n]:1..9\nb:1..9", "0\n\n5\n"),
        ("n:0..9\na[n]:1..9\nb:1..9", "0\n5"),
        ("h:1..9 path:[LR]{0..h}", "2 \n"),
        ("2 lines\n  row:[ #]{3}", " # \n## \n"),
        ("any spacing\nn:1..9 a[n]:1..9", "3\n1\n2 3\n"),
        ("\u{feff}n:1..9\r\nn lines:\r\n\ta:1..9\r\n", "1\n1\n"),
    ] {
        format(text).validate(input.as_bytes()).unwrap();
    }
}

#[test]
fn a_rule_inside_a_repeat_holds_for_each_row_by_itself() {
    let cases = format("2 lines\n  a[2]:1..9\n  where distinct(a)\nwhere sum(a) <= 7");
    let is_valid = |input: &str| cases.validate(input.as_bytes()).is_ok();
    assert!(is_valid("1 2\n2 1") && !is_valid("1 2\n1 1") && !is_valid("1 2\n2 3"));
}

#[test]
fn the_smallest_and_the_largest_inputs_reach_the_limits() {
    let list = format("n:2..1000\na[n]:-10^18..10^18");
    let all =
        |size| Vec::from_iter((0..40).map(|seed| numbers(&list.generate(size, seed).unwrap())));
    assert!(all(Size::Smallest).iter().all(|input| input[0] == 2));
    let full = [vec![1000], vec![10i128.pow(18); 1000]].concat();
    assert!(all(Size::Largest).contains(&full));
}

#[test]
fn the_largest_inputs_use_up_a_bound_on_a_sum_or_a_product() {
    let grid = format("n:1..10^4 m:1..10^4\nwhere n*m <= 20000\nn lines\n  s:[ab]{m}");
    let cases = format("t:1..100\nt lines\n  n:1..10^4 a[n]:0\nwhere sum(n) <= 20000");
    for (format, letters) in [(grid, &b"ab"[..]), (cases, b"0")] {
        let inputs = (0..10).map(|seed| format.generate(Size::Largest, seed).unwrap());
        let cells = inputs.map(|input| input.iter().filter(|it| letters.contains(it)).count());
        assert!(cells.max() >= Some(20_000));
    }
}

#[test]
fn trees_come_as_paths_and_as_stars() {
    let tree = format(&TREE.replace("1..10^4", "50"));
    let greatest_degree = |seed| {
        let ends = numbers(&tree.generate(Size::Largest, seed).unwrap()).split_off(1);
        let degree = |vertex| ends.iter().filter(|&&end| end == vertex).count();
        (1..=50).map(degree).max().unwrap()
    };
    let degrees = HashSet::<_>::from_iter((0..60).map(greatest_degree));
    assert!(degrees.contains(&2) && degrees.contains(&49));
}

#[test]
fn a_description_that_nothing_fits_gives_no_input() {
    for text in ["a[3]:1..2\nwhere distinct(a)", "10^18 lines\n  a:1"] {
        assert_eq!(format(text).generate(Size::Largest, 0), None);
    }
}

#[test]
fn shrinking_keeps_counts_ties_and_trees() {
    let has_tie = |input: &[u8]| {
        numbers(input)[1..]
            .windows(2)
            .any(|pair| pair[0] == pair[1])
    };
    assert_eq!(shrunk("n:1..99\na[n]:5..99", has_tie), "2\n5 5\n");

    let has_fork = |input: &[u8]| {
        let ends = numbers(input).split_off(1);
        (ends.iter()).any(|end| ends.iter().filter(|&other| other == end).count() > 2)
    };
    assert!(shrunk(TREE, has_fork).starts_with("4\n"));

    let grid = "h:1..50 w:1..50\nh lines\n  row:[.#]{w}";
    let has_wall = |input: &[u8]| input.windows(2).any(|pair| pair == b"##");
    assert_eq!(shrunk(grid, has_wall), "1 2\n##\n");
}

#[test]
fn only_marked_lines_are_guesses_and_each_has_an_edit() {
    let format = format("n:3..9  # guess\na[n]:1..9\nwhere distinct(a)  # guess: none equal\n");
    let guesses = format.guesses();
    let questions = guesses.iter().map(|guess| {
        let edit = format.edit(&[(guess, guess.milestones[0])]);
        format!("{}: {edit}", guess.claim)
    });
    let expected = [
        "No test has n below 3: change `n:3..9` to `n:1..9` on line 1",
        "No test has n above 9: change `n:3..9` to `n:3..100` on line 1",
        "No test has two equal values of a: delete `where distinct(a)` on line 3",
    ];
    assert_eq!(Vec::from_iter(questions), expected);
}

#[test]
fn the_two_parts_of_an_end_are_given_up_each_by_itself() {
    let format = format("n:3..9\na:1..min(n-1, 5)  # guess\n");
    let guesses = format.guesses();
    let [_, formula, limit] = &guesses[..] else {
        panic!("{guesses:?}");
    };
    assert_eq!(formula.claim, "No test has a above n-1");
    for (steps, expected) in [
        (&[(formula, 0)][..], "a:1..min(n, 5)"),
        (&[(formula, 1)], "a:1..5"),
        (&[(limit, 0)], "a:1..min(n-1, 6)"),
        (&[(limit, 1), (formula, 1)], "a:1..7"),
    ] {
        let edit = format!("change `a:1..min(n-1, 5)` to `{expected}` on line 2");
        assert_eq!(format.edit(steps), edit);
    }
}
