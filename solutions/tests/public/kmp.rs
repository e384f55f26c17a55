use proptest::prelude::*;
use solutions::kmp::*;

/// What every kind of search finds, which must be the same.
fn starts(pattern: &str, text: &str) -> Vec<usize> {
    let (pattern, text) = (pattern.as_bytes(), text.as_bytes());
    let naive = naive_search(pattern, text);
    let matcher = Matcher::new(pattern);
    assert_eq!(matcher.find_iter(text).collect::<Vec<_>>(), naive);
    assert_eq!(matcher.find(text), naive.first().copied());
    assert_eq!(matcher.trace(text, |_| {}), naive);
    assert_eq!(
        ByteMatcher::new(pattern)
            .find_iter(text)
            .collect::<Vec<_>>(),
        naive
    );
    assert_eq!(
        Automaton::new(pattern).find_iter(text).collect::<Vec<_>>(),
        naive
    );
    for size in [1, 3] {
        let mut stream = matcher.stream();
        assert_eq!(
            text.chunks(size)
                .flat_map(|chunk| stream.feed(chunk))
                .collect::<Vec<_>>(),
            naive
        );
    }
    naive
}

fn is_border(s: &[u8], length: usize) -> bool {
    s[..length] == s[s.len() - length..]
}

#[test]
fn prefix_functions_have_their_known_values() {
    assert_eq!(prefix_function(b"ababaca"), [0, 0, 1, 2, 3, 0, 1]);
    assert_eq!(prefix_function(b"AAACAAAA"), [0, 1, 2, 0, 1, 2, 3, 3]);
    assert_eq!(prefix_function(b"ABABCABAB"), [0, 0, 1, 2, 0, 1, 2, 3, 4]);
    assert_eq!(prefix_function(b"aabda"), [0, 1, 0, 0, 1]);
}

#[test]
fn searches_have_their_known_results() {
    assert_eq!(starts("ABABCABAB", "ABABDABABCABABCABAB"), [5, 10]);
    assert_eq!(starts("ABAB", "ABABCABABABD"), [0, 5, 7]);
    assert_eq!(starts("ABAB", "ABABCABAB"), [0, 5]);
    assert_eq!(starts("ababc", "abababc"), [2]);
}

#[test]
fn an_empty_pattern_or_text_has_no_matches() {
    for (pattern, text) in [("", "abc"), ("a", ""), ("", "")] {
        assert_eq!(starts(pattern, text), []);
    }
    assert_eq!(fallback_table(b""), [None]);
    assert_eq!(shortest_period(b""), 0);
}

#[test]
fn the_first_match_is_found_without_reading_on() {
    let comparisons = std::cell::Cell::new(0);
    let counting = |a: &u8, b: &u8| {
        comparisons.set(comparisons.get() + 1);
        a == b
    };
    let matcher = Matcher::with_equality(b"ab", counting);
    comparisons.set(0);
    assert_eq!((matcher.find(b"abababab"), comparisons.get()), (Some(0), 2));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn every_search_finds_the_windows_equal_to_the_pattern(pattern in "[ab]{1,7}", text in "[ab]{0,80}") {
        let by_definition: Vec<_> = (0..text.len()).filter(|&i| text[i..].starts_with(&pattern)).collect();
        prop_assert_eq!(starts(&pattern, &text), by_definition);
    }

    #[test]
    fn long_periodic_patterns_are_found(pattern in "(ab){14,25}c?", text in "((ab){0,40}[ac]){0,5}") {
        prop_assert_eq!(starts(&pattern, &text).is_empty(), !text.contains(&pattern));
    }

    #[test]
    fn a_search_makes_at_most_2n_true_comparisons(pattern in "(a|ab|aaa){1,5}b?", text in "(a|ab|aaaa|c){0,40}") {
        let (pattern, text) = (pattern.as_bytes(), text.as_bytes());
        let mut seen = Vec::new();
        Matcher::new(pattern).trace(text, |comparison| seen.push(comparison));
        prop_assert!(text.len() <= seen.len() && seen.len() <= 2 * text.len());
        prop_assert!(seen.is_sorted_by_key(|comparison| comparison.text_index));
        naive_trace(pattern, text, |comparison| seen.push(comparison));
        for comparison in seen {
            prop_assert_eq!(comparison.equal, text[comparison.text_index] == pattern[comparison.pattern_index]);
        }
    }

    #[test]
    fn ignoring_case_is_searching_in_lower_case(pattern in "[aAbB]{1,6}", text in "[aAbB]{0,60}") {
        let matcher = Matcher::with_equality(pattern.as_bytes(), IgnoreAsciiCase);
        let found: Vec<_> = matcher.find_iter(text.as_bytes()).collect();
        prop_assert_eq!(found, starts(&pattern.to_lowercase(), &text.to_lowercase()));
    }

    #[test]
    fn the_tables_follow_their_definitions(s in "[ab]{1,24}") {
        let s = s.as_bytes();
        let borders_of = |end: usize| (0..end).filter(move |&length| is_border(&s[..end], length));

        let pi: Vec<_> = (1..=s.len()).filter_map(|end| borders_of(end).max()).collect();
        prop_assert_eq!(&prefix_function(s), &pi);
        let mut online = OnlinePrefixFunction::new();
        prop_assert_eq!(s.iter().map(|letter| online.push(letter)).collect::<Vec<_>>(), pi);

        let knuth = |i: usize| borders_of(i).filter(|&border| s.get(i) != Some(&s[border])).max();
        prop_assert_eq!(fallback_table(s), (0..=s.len()).map(knuth).collect::<Vec<_>>());
        prop_assert_eq!(borders(s), borders_of(s.len()).skip(1).collect::<Vec<_>>());
        prop_assert_eq!(Some(shortest_period(s)), (1..=s.len()).find(|&p| s[p..] == s[..s.len() - p]));
    }
}
