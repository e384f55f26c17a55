//! What tests have in common beyond their description.

use input_format::Format;

/// `|` separates the tests, and `/` their lines. Every line of the description is a guess.
fn broken_claims(description: &str, tests: &str, input: &str) -> Vec<String> {
    let format = Format::parse(&format!("{description}/").replace('/', "  # guess\n")).unwrap();
    let tests = tests.replace('/', "\n");
    let tests = Vec::from_iter(tests.split('|').map(str::as_bytes));
    let regularities = format.regularities(&tests);
    for test in tests {
        assert!(format.validate(test).is_ok() && format.broken(&regularities, test).is_empty());
    }
    let broken = format.broken(&regularities, input.replace('/', "\n").as_bytes());
    Vec::from_iter(broken.into_iter().map(|it| regularities[it].claim.clone()))
}

#[test]
fn an_input_that_differs_from_every_test_in_such_a_way_is_noticed() {
    let list = "n:2..4/a[n]:0..99";
    for (description, tests, input, expected) in [
        (
            "2 lines/  a[2]:0..99",
            "1 5/5 2|3 9/9 4|7 8/8 6",
            "1 5/6 2",
            "the grid of a is symmetric",
        ),
        (
            "3 lines/  s:[#.]{3}",
            "###/#.#/###|###/###/###|###/#.#/###",
            "###/#../###",
            "border",
        ),
        (
            "s:[0-9]{2}\":\"[0-9]{2}",
            "09:59|23:00",
            "10:60",
            "number 2 in s is from 0 to 59",
        ),
        ("n:1..999", "4|64|512", "6", "n is a power of two"),
        (
            "top:1..99/a[4]:decimal(0..99, 0..1)",
            &["50/1 2.5 30 49.9"; 6].join("|"),
            "50/1 2 3 50",
            "a stays below top",
        ),
        (
            "gap:1..99/a[4]:0..999",
            &["50/1 51 300 200"; 15].join("|"),
            "50/1 50 200 300",
            "at least gap apart",
        ),
        (list, "2/1 99|3/50 25 25|2/60 40", "2/1 2", "add up to 100"),
        (
            list,
            "2/0 9|3/7 0 5|2/6 0",
            "2/0 0",
            "exactly one value of a is below 1",
        ),
        (
            "a[2]:0..99/b:0..99",
            "1 9/9|5 7/5|30 2/2",
            "1 9/8",
            "b is among the values of a",
        ),
        (
            "s:[a-z]{3}/w:[a-z]{3}",
            "abc/cab|xxy/yxx|pot/top",
            "abc/abb",
            "w is s in some order",
        ),
        (
            "3 lines/  l:0..99 r:l..99",
            "1 2/3 4/5 6|7 9/1 5/20 30|0 0/4 8/9 9",
            "1 4/3 5/8 9",
            "do not overlap",
        ),
        (
            "n:9..9/6 lines/  x:0..8 y:1..9",
            &["9/0 9/1 1/2 2/3 3/4 4/8 1"; 3].join("|"),
            "9/0 9/1 1/2 2/3 3/4 4/8 2",
            "x+y stays within n",
        ),
        (
            "4..9 lines, each one of/  \"push\" x:1..9/  \"pop\"",
            &["push 1/pop/push 2/push 3"; 9].join("|"),
            "push 1/pop/pop/push 3",
            "`pop` never gets ahead of `push`",
        ),
    ] {
        let claims = broken_claims(description, tests, input);
        assert!(
            claims.iter().any(|it| it.contains(expected)),
            "{expected}: {claims:?}"
        );
    }
}

#[test]
fn what_chance_explains_or_an_instructor_has_confirmed_is_no_regularity() {
    assert!(broken_claims("n:1..4", "1|2|4", "3").is_empty());
    let confirmed = Format::parse("n:1..999").unwrap();
    assert!(confirmed.regularities(&[b"4", b"64", b"512"]).is_empty());
}
