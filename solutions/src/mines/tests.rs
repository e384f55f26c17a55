use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::test_support::{alphabet, assert_methods_agree, seeded, string};

/// A piece of a line of mines.
#[derive(Clone, Debug)]
enum Piece {
    Letters(Vec<u8>),
    Word(Index),
    /// A word with one letter replaced, perhaps by a space.
    NearMiss(Index, Index, u8),
    Gap(&'static str),
}

fn piece(letters: &'static [u8]) -> impl Strategy<Value = Piece> {
    let replacement = prop_oneof![select(letters), Just(b' ')];
    prop_oneof![
        3 => string(letters, 1..12).prop_map(Piece::Letters),
        2 => any::<Index>().prop_map(Piece::Word),
        2 => (any::<Index>(), any::<Index>(), replacement).prop_map(|(word, at, by)| Piece::NearMiss(word, at, by)),
        3 => Just(Piece::Gap(" ")),
        1 => select(&["  ", "\t", " \r\x0c"][..]).prop_map(Piece::Gap),
    ]
}

fn input(
    counts: Range<usize>,
    lengths: Range<usize>,
    pieces: usize,
) -> impl Strategy<Value = Vec<u8>> {
    let parts = (alphabet(), lengths.clone()).prop_flat_map(move |(letters, shortest)| {
        let words = || vec(string(letters, shortest..lengths.end), counts.clone());
        (
            words(),
            words(),
            vec(piece(letters), 0..pieces),
            select(letters),
        )
    });
    parts.prop_map(|(jewels, bombs, pieces, last)| {
        let mut input = Vec::new();
        for words in [&jewels, &bombs] {
            input.extend(format!("{}\n", words.len()).bytes());
            input.extend(words.iter().flat_map(|word| word.iter().chain(b"\n")));
        }
        let words = [jewels, bombs].concat();
        for piece in pieces {
            match piece {
                Piece::Letters(letters) => input.extend(letters),
                Piece::Word(word) => input.extend(word.get(&words)),
                Piece::NearMiss(word, at, by) => {
                    let mut word = word.get(&words).clone();
                    *at.get_mut(&mut word) = by;
                    input.extend(word);
                }
                Piece::Gap(gap) => input.extend(gap.bytes()),
            }
        }
        input.push(last);
        input
    })
}

/// Words and mines that are cut from one self-similar or periodic text, some with a letter changed.
fn repetitive_input(longest_word: usize, longest_mine: usize) -> impl Strategy<Value = Vec<u8>> {
    let cuts = |longest: usize, count| {
        vec(
            (
                any::<Index>(),
                longest / 4..=longest,
                any::<Option<Index>>(),
            ),
            count,
        )
    };
    let images = (string(b"ab", 1..4), string(b"ab", 1..4));
    let lists = (
        cuts(longest_word, 1..8),
        cuts(longest_word, 1..4),
        cuts(longest_mine, 1..20),
    );
    (images, lists).prop_map(move |((of_a, of_b), (jewels, bombs, mines))| {
        let mut text = b"a".to_vec();
        while text.len() < 2 * longest_mine {
            let image = |&letter: &u8| {
                if letter == b'a' {
                    [b"a", &of_a[..]].concat()
                } else {
                    of_b.clone()
                }
            };
            text = text.iter().flat_map(image).chain(*b"a").collect();
        }
        let written = |cuts: Vec<(Index, usize, Option<Index>)>, gap: u8| {
            let cut = |(start, length, flaw): (Index, usize, Option<Index>)| {
                let mut cut = text[start.index(text.len() - length)..][..length].to_vec();
                flaw.inspect(|at| *at.get_mut(&mut cut) ^= b'a' ^ b'b');
                cut
            };
            Vec::from_iter(cuts.into_iter().map(cut)).join(&gap)
        };
        let counts = [jewels.len(), bombs.len()].map(|count| count.to_string().into_bytes());
        let [jewel_count, bomb_count] = counts;
        [
            jewel_count,
            written(jewels, b'\n'),
            bomb_count,
            written(bombs, b'\n'),
            written(mines, b' '),
        ]
        .join(&b'\n')
    })
}

fn assert_solutions_agree(input: &[u8]) -> String {
    let input = MinesInput::parse(input).unwrap();
    let right = model::solve(&input);
    for (strategy, indices) in fast::strategies::all(&input) {
        assert_eq!(indices, right, "{strategy}");
    }
    assert_methods_agree::<Mines>(&input)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_solution_agrees_on_few_short_words(input in input(1..4, 1..6, 60)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_words_of_mixed_lengths(input in input(1..12, 1..9, 100)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_many_words(input in input(1..30, 3..12, 200)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_long_words(input in input(1..6, 6..90, 100)) {
        assert_solutions_agree(&input);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_solution_agrees_on_self_similar_words(input in repetitive_input(400, 1500)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_long_mines_that_are_soon_decided(input in repetitive_input(30, 6000)) {
        assert_solutions_agree(&input);
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn every_solution_agrees_where_early_bombs_come_and_go(
        stretches in vec((any::<bool>(), vec(string(b"abc", 1..500), 1..200)), 8),
    ) {
        let mut input = b"2\naabbcc\nabcabca\n2\nz\nccbbaac\n".to_vec();
        for (is_bombed, mines) in stretches {
            for mine in mines {
                input.extend([&b"z"[..usize::from(is_bombed)], &mine, b" "].concat());
            }
        }
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_a_line_of_several_chunks(input in input(1..4, 4..40, 200)) {
        let line = MinesInput::parse(&input).unwrap().line;
        assert_solutions_agree(&[input.clone(), line.repeat(300_000 / line.len())].concat());
    }
}

#[test]
fn long_mines_with_early_bombs_do_not_hide_the_others() {
    let bombed = format!("aab{} ", "a".repeat(999));
    let input = format!(
        "1\naa\n1\nb\n{}aa",
        format!("{bombed}caa {bombed}ca ").repeat(100)
    );
    let right: String = (1..400)
        .step_by(4)
        .chain([400])
        .map(|index| format!(r"{index}\n"))
        .collect();
    assert_eq!(assert_solutions_agree(input.as_bytes()), right);
}

#[test]
fn a_jewel_may_be_rare_or_common_among_many_bombs() {
    for mines in ["c ".repeat(99) + "ab aw ", "ab aw ".to_owned()] {
        let repeats = 200_000 / mines.len();
        let input = format!("1\na\n4\nw\nx\ny\nz\n{}", mines.repeat(repeats));
        assert_eq!(
            assert_solutions_agree(input.as_bytes())
                .matches('n')
                .count(),
            repeats
        );
    }
}

#[test]
fn many_jewels_and_a_few_bombs_in_long_mines_are_searched_for_apart() {
    let jewels = Vec::from_iter((100..200).map(|number| number.to_string())).join("\n");
    let filler = "x".repeat(5000);
    let input = format!("100\n{jewels}\n1\nbomb\n150{filler}bomb {filler}199 {filler} 100{filler}");
    assert_eq!(assert_solutions_agree(input.as_bytes()), r"1\n3\n");
}

#[test]
fn a_word_longer_than_a_chunk_is_found() {
    let jewel = "ab".repeat(70_000);
    let input = format!("1\n{jewel}\n1\nbb\n{} {jewel}a {jewel}b", &jewel[1..]);
    let input = MinesInput::parse(input.as_bytes()).unwrap();
    assert!(fast::solve(&input).unwrap().iter().eq([1]));
}

#[test]
fn the_reference_refuses_a_second_line_wherever_it_starts_and_prints_nothing() {
    for words in ["1\na\n1\nz\n", "1\na\n4\nw\nx\ny\nz\n"] {
        for (start, length) in [
            ("a ", 0),
            ("a ", 61),
            ("a ", 300_000),
            ("z", 300_000),
            ("", 0),
        ] {
            let end = if start.is_empty() { "" } else { "\nb" };
            let input = format!("{words}{start}{}{end}", "b".repeat(length));
            let mut output = Vec::new();
            let error = Mines::parse_and_solve(input.as_bytes(), &mut output).err();
            assert_eq!(
                error.unwrap(),
                MinesInput::parse(input.as_bytes()).err().unwrap()
            );
            assert_eq!(output, b"");
        }
    }
}

#[test]
fn a_dictionary_with_a_few_short_words_is_searched_for_both() {
    let word = |number: u32| format!("{:08x}", number.wrapping_mul(0x9e37_79b9));
    let jewels: Vec<_> = (0..3000).map(word).collect();
    let input = format!(
        "3000\n{}\n1\nz\n{} {}z y {}",
        jewels.join("\n"),
        word(7),
        word(8),
        word(2999)
    );
    assert_eq!(assert_solutions_agree(input.as_bytes()), r"0\n3\n");
}

#[test]
fn a_word_does_not_match_across_two_mines() {
    assert_eq!(assert_solutions_agree(b"1\nab\n1\nz\na b"), "");
}

#[test]
fn two_bombs_that_end_together_spoil_one_mine() {
    assert_eq!(assert_solutions_agree(b"1\nc\n2\nab\nb\nab c"), r"1\n");
}

#[test]
fn indices_ascend() {
    assert_eq!(
        assert_solutions_agree(b"1\na\n1\nz\nb b b b b b b a a b b b b b b b b a"),
        r"7\n8\n17\n"
    );
}

#[test]
fn either_list_may_be_empty() {
    assert_eq!(assert_solutions_agree(b"1\na\n0\nb a"), r"1\n");
    assert_eq!(assert_solutions_agree(b"0\n1\na\nb a"), "");
    assert_eq!(assert_solutions_agree(b"0\n0\nb a"), "");
}
