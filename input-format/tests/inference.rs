//! What is inferred from particular inputs.

use input_format::{Format, Inference, Size, infer};

fn inference(tests: &[Vec<u8>]) -> Inference {
    let sizes = Vec::from_iter(tests.iter().map(|test| test.len() as u64));
    infer(&sizes, &|index| Ok(Box::new(&tests[index][..]))).unwrap()
}

/// `|` separates the tests, and `/` their lines.
fn written(tests: &str) -> Vec<Vec<u8>> {
    let lines = |test: &str| format!("{}\n", test.replace('/', "\n")).into_bytes();
    tests.split('|').map(lines).collect()
}

fn generated(description: &str, size: Size) -> Vec<Vec<u8>> {
    let format = Format::parse(&description.replace(" / ", "\n")).unwrap();
    Vec::from_iter((0..20).map(|seed| format.generate(size, seed).unwrap()))
}

/// The description on one line, without its comments.
fn described(tests: &[Vec<u8>]) -> String {
    let Inference { format, reason, .. } = inference(tests);
    let format = format.unwrap_or_else(|| panic!("{reason:?}"));
    let lines = format.text().lines().skip(3);
    let lines = lines.map(|line| line.split("  # ").next().unwrap().trim_end());
    Vec::from_iter(lines).join(" / ")
}

#[test]
fn a_few_small_tests_show_their_structure() {
    for (tests, expected) in [
        (
            "1 2 3|6 2 1|-1 3 1",
            "a:-1..6  b:2..3  c:1..3 / where distinct(a, b, c)",
        ),
        ("3/50 7 7|2/9 40", "n:2..3 / a[n]:7..50"),
        ("2 90 90|4 70 15 15 80", "n:2..4  a[n]:15..90"),
        (
            "2/1.5 1.5|3/-2 0.25 -2",
            "n:2..3 / a[n]:decimal(-2..1.5, 0..2)",
        ),
        (
            "2 3/S.#/...|3 4/..../#S#./....",
            "n:2..3  m:3..4 / n lines /   s:[#.S]{m} / where count(s, \"S\") = 1",
        ),
        (
            "2/ab/ab/1/b/ab b b b|1/ba/3/a/bb/a/a ba|2/a/a/2/b/b/aa bb",
            "n:1..2 / n lines /   s:[ab]{1..2} / m:1..3 / m lines /   w:[ab]{1..2} / s2[2..4]:[ab]{1..2}",
        ),
        (
            "7 7/9 3/0 0|4 8/0 0|5 5/5 5/2 9/0 0",
            "1..3 lines until \"0 0\" /   x:2..9  y:3..9",
        ),
        ("3,90,90|70,15,15,80", "separator \",\" / a[3..4]:3..90"),
        (
            "3 90 7 7|2/50 50|4/8/8/70/9",
            "any spacing / n:2..4  a[n]:7..90",
        ),
    ] {
        assert_eq!(described(&written(tests)), expected, "{tests}");
    }
}

#[test]
fn rules_are_found_where_the_tests_keep_them_and_not_elsewhere() {
    let edges = "n:5..40  m:5..60 / m lines /   u:1..n  v:1..n";
    let list = "n:5..40 / a[n]:1..200";
    for (base, rule, expected) in [
        (list, "distinct(a)", "distinct(a)"),
        (list, "sorted(a)", "where sorted(a)"),
        (list, "reverse_sorted(a)", "reverse_sorted(a)"),
        (list, "prime(a)", "prime(a)"),
        (edges, "simple(u, v)", "simple(u, v)"),
        (edges, "connected(u, v)", "connected(u, v)"),
        (edges, "acyclic(u, v)", "acyclic(u, v)"),
        (
            "n:5..40 / n-1 lines /   u:1..n  v:1..n",
            "tree(u, v)",
            "tree(u, v)",
        ),
        (
            "n:5..90  m:9..40 / m lines /   l:1..n  r:1..n",
            "l <= r",
            "r:l..n",
        ),
    ] {
        let indent = if rule.contains("<=") { "  " } else { "" };
        let with = generated(&format!("{base} / {indent}where {rule}"), Size::Typical);
        assert!(
            described(&with).contains(expected),
            "{rule}: {}",
            described(&with)
        );
        let without = described(&generated(base, Size::Typical));
        assert!(!without.contains(expected), "{rule}: {without}");
    }
}

#[test]
fn commands_and_cases_are_told_apart() {
    let commands =
        "n:5..40  q:9..40 / q lines, each one of /   \"SET\" i:1..n v:500..999 /   \"TOP\"";
    let commands = described(&generated(commands, Size::Typical));
    assert!(
        commands.contains("q lines, each one of /   \"SET\"  x:1..n"),
        "{commands}"
    );
    assert!(commands.contains("/   \"TOP\""), "{commands}");
    let cases = "t:1..9 / t times /   n:1..30 /   a[n]:100..999";
    let cases = described(&generated(cases, Size::Typical));
    assert!(cases.contains("t times /   n:1..29 /   a[n]:"), "{cases}");
}

#[test]
fn what_follows_thousands_of_lines_is_found() {
    let description = "n:3000..9000  k:100..200 / n-1 lines /   u:1..n  v:1..n  w:1..9 / \
        where tree(u, v) / m:0..50 / a[m]:1..n";
    let inferred = described(&generated(description, Size::Typical));
    for part in ["n-1 lines", "tree(u, v)", "[m]:"] {
        assert!(inferred.contains(part), "{inferred}");
    }
}

#[test]
fn a_value_may_equal_its_bound_only_if_some_test_shows_that() {
    let tests = "90/70|12/9|700/650|30/5|5000/4000|8/7|300/200|50/20";
    assert!(described(&written(tests)).contains("min(a-1, 4000)"));
    assert!(described(&written(&format!("{tests}|40/40"))).contains("min(a, 4000)"));
}

#[test]
fn a_test_that_differs_from_the_rest_is_named() {
    let mut tests = generated("n:2..30 / a[n]:100..999", Size::Typical);
    tests[7] = b"3\n500 600\n".to_vec();
    let misfits = inference(&tests).misfits;
    assert_eq!(misfits.len(), 1);
    assert_eq!(misfits[0].0, 7);
    assert!(misfits[0].1.contains("line 2: expected a"), "{misfits:?}");
}

#[test]
fn inputs_that_cannot_be_described_get_a_reason() {
    for (tests, expected) in [
        ("| /", "no test has any input"),
        ("(()())|((()))()|()", "balanced pairs of ()"),
        (
            "1 2/3/4 5 6 7|8/9 10 11/12/13 14/15|16 17 18 19/20 21",
            "no counts, lists or repeats",
        ),
    ] {
        let Inference { format, reason, .. } = inference(&written(tests));
        assert!(format.is_none(), "{tests}: {}", format.unwrap().text());
        assert!(reason.unwrap().contains(expected), "{tests}");
    }
}

#[test]
fn the_way_that_tests_were_saved_changes_nothing() {
    let tests = generated(
        "n:2..30 / n lines /   s:[a-c]{1..9}  x:1..99",
        Size::Typical,
    );
    let resaved = tests.iter().map(|test| {
        let text = str::from_utf8(test).unwrap().replace('\n', " \r\n");
        format!("\u{feff}{text}\r\n").into_bytes()
    });
    assert_eq!(described(&Vec::from_iter(resaved)), described(&tests));
}

#[test]
fn a_pair_beside_the_edges_is_put_where_the_edges_show_the_most() {
    let (start, pair) = ("n:5..20  m:n..n+4", "s:1..n  t:1..n");
    let edges = "m lines /   u:1..n  v:1..n / where simple(u, v) / where connected(u, v)";
    for (first, second) in [(edges, pair), (pair, edges)] {
        let inferred = described(&generated(
            &format!("{start} / {first} / {second}"),
            Size::Typical,
        ));
        assert!(inferred.contains("connected(u, v)"), "{inferred}");
        assert_eq!(inferred.ends_with("(u, v)"), second == edges, "{inferred}");
    }
}
