//! Writes the form of a value: a range, a pattern of characters, or a few choices.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::bounds::Bounds;
use super::column::{Column, Columns, Kind, UNUSUAL};
use super::profile::{Class, Letters, Profile};
use super::shape::{Id, ROOT, number};
use crate::alphabet::Alphabet;

pub(super) fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\t', r"\t"))
}

/// The values themselves, if they recur so often that there can be no others.
pub(super) fn choices(column: &Column) -> Option<String> {
    let profile = column.profile;
    let (different, tests) = (profile.choices.len(), profile.all.tests.len());
    let recurs = |least_tests| {
        profile
            .choices
            .values()
            .filter(move |it| it.tests.len() >= least_tests)
            .count()
    };
    let is_closed = |times| {
        let singles = profile.choices.values().filter(|it| it.count == 1).count();
        profile.all.count >= times * different
            && 10 * singles <= profile.all.count
            && 2 * recurs(tests.min(2)) > different
    };
    let mut words: Vec<_> = profile.choices.keys().collect();
    if column.kind == Kind::Word {
        let is_plain = words
            .iter()
            .all(|word| !word.is_empty() && !word.contains(char::is_control));
        // Many long words that only recur from test to test are the author's favourite names.
        let is_closed = match different {
            0 => false,
            1 => is_closed(2),
            2..=5 => is_closed(3),
            _ => is_closed(3) && profile.all.count >= different * tests,
        };
        let words = words.iter().map(|word| quoted(word)).collect::<Vec<_>>();
        let has_space = profile.letters.counts[usize::from(b' ')] > 0;
        return (is_plain && is_closed && !has_space && column.ends().1 > 1)
            .then(|| words.join("|"));
    }
    let (least, most) = column.ends();
    let share = different as f64 / (most - least + 1) as f64;
    let by_chance = share.powf((profile.all.count - different) as f64);
    let is_closed =
        (2..=6).contains(&different) && is_closed(4) && recurs(tests.min(2)) == different;
    words.sort_by_key(|word| word.parse::<i128>().unwrap_or(0));
    let ranges = words
        .iter()
        .map(|word| format!("{word}..{word}"))
        .collect::<Vec<_>>();
    (column.kind == Kind::Integer && !column.is_count && is_closed && by_chance < UNUSUAL)
        .then(|| ranges.join("|"))
}

/// The name whose earlier values this one always repeats.
pub(super) fn source_of(column: &Column, columns: &Columns) -> Option<Id> {
    let is_source = |source: &&Column| {
        let are_commands = column.place.is_in_choice && source.place.is_in_choice;
        let is_alike = source.kind == column.kind && (column.kind == Kind::Word || are_commands);
        if source.id >= column.id || !is_alike || !source.is_repeated() || source.shares_row(column)
        {
            return false;
        }
        let shared = source
            .place
            .within
            .iter()
            .zip(&column.place.within)
            .take_while(|(a, b)| a == b);
        let scope = shared
            .map(|(id, _)| *id)
            .filter(|&id| id != source.holder())
            .last()
            .unwrap_or(ROOT);
        // The share of all the source's values that had come, as the chance of meeting one.
        let different = (0..source.sizes.len()).map(|at| source.key(at));
        let vocabulary = match column.kind {
            Kind::Word if column.ends().1 == 1 => column.profile.letters.ascii().count() as f64,
            Kind::Word => 2.0 * different.collect::<HashSet<_>>().len() as f64,
            _ => (column.ends().1 - column.ends().0 + 1) as f64,
        };
        let mut log_chance = 0.0;
        for ((uses, _), (mut sources, _)) in
            columns.runs(column, scope).zip(columns.runs(source, scope))
        {
            let mut known = HashSet::new();
            for at in uses {
                while !sources.is_empty()
                    && source.record.times[sources.start] < column.record.times[at]
                {
                    known.extend(sources.next().map(|at| source.key(at)));
                }
                if !known.contains(&column.key(at)) {
                    return false;
                }
                log_chance += (known.len() as f64 / vocabulary).min(1.0).ln();
            }
        }
        log_chance < UNUSUAL.ln()
    };
    columns.all.values().find(is_source).map(|source| source.id)
}

pub(super) fn form(column: &Column, bounds: Bounds, name: &dyn Fn(Id) -> String) -> String {
    match column.kind {
        Kind::Integer => integer(column, bounds, name),
        Kind::Word => word(column.profile, bounds, name),
        Kind::Decimal => {
            let ((least, most), (fewest, places)) =
                (column.profile.numbers.ends(), column.profile.places.ends());
            format!("decimal({least}..{most}, {fewest}..{places})")
        }
    }
}

/// A range, without 0 if the tests have values on both sides of it and would have met it by chance.
fn integer(column: &Column, bounds: Bounds, name: &dyn Fn(Id) -> String) -> String {
    let (least, most) = column.ends();
    let range = bounds.text(name);
    let count = |value| column.sizes.iter().filter(|&&size| size == value).count();
    let is_whole = column.sizes.len() == column.profile.all.count;
    if least >= 0 || most <= 0 || bounds.low.formula.is_some() || !is_whole || count(0) > 0 {
        return range;
    }
    match range.split_once("..") {
        Some((_, high)) if least == -1 && count(-1) >= 3 => format!("-1..-1|1..{high}"),
        Some((_, high)) if count(-1) + count(1) >= 6 => format!("{}..-1|1..{high}", number(least)),
        _ => range,
    }
}

fn word(profile: &Profile, bounds: Bounds, name: &dyn Fn(Id) -> String) -> String {
    let letters = &profile.letters;
    if let Some(length) = bounds.exact() {
        return format!("{}{{{}}}", alphabet(letters), length.text(name));
    } else if bounds.high.formula.is_some() {
        return format!("{}{{{}}}", alphabet(letters), bounds.text(name));
    } else if let Some(form) = big_integer(profile) {
        return form;
    } else if !profile.pieces.is_empty()
        && (profile.all.count > 2 || profile.pieces.iter().any(|it| it.0 == Class::Digit))
    {
        return profile
            .pieces
            .iter()
            .map(|(_, letters)| piece(letters))
            .collect();
    }
    let (first, mut rest) = (&profile.first_letters, letters.clone());
    for (count, firsts) in rest.counts.iter_mut().zip(first.counts) {
        *count -= firsts;
    }
    let is_apart = first
        .ascii()
        .all(|a| rest.ascii().all(|b| Class::of(a) != Class::of(b)));
    let (shortest, longest) = letters.length.ends();
    if is_apart && first.length.ends().0 == 1 && longest > 1 && profile.all.count > 2 {
        rest.length.0 = Some((shortest - 1, longest - 1));
        return piece(first) + &piece(&rest);
    }
    piece(letters)
}

fn big_integer(profile: &Profile) -> Option<String> {
    let [letters, first] = [&profile.letters, &profile.first_letters].map(|it| &it.counts);
    let [minus, zero] = [b'-', b'0'].map(usize::from);
    let is_digits = profile
        .letters
        .ascii()
        .all(|it| it.is_ascii_digit() || it == b'-')
        && profile.letters.foreign.is_empty();
    let (shortest, longest) = profile.letters.length.ends();
    let is_varied = profile.letters.ascii().count() > 2;
    if !is_digits
        || !is_varied
        || letters[minus] != first[minus]
        || profile.has_leading_zero
        || shortest == 0
        || longest < 2
    {
        return None;
    }
    let range = |sign: usize| {
        format!(
            "[1-9][0-9]{{{}..{}}}",
            shortest.saturating_sub(1 + sign),
            longest - 1 - sign
        )
    };
    let zero = (first[zero] > 0).then(|| "\"0\"".to_owned());
    let negative = (first[minus] > 0).then(|| format!("\"-\"{}", range(1)));
    Some(Vec::from_iter(zero.into_iter().chain([range(0)]).chain(negative)).join("|"))
}

fn piece(letters: &Letters) -> String {
    match letters.length.ends() {
        (1, 1) => alphabet(letters).to_string(),
        (shortest, longest) => format!(
            "{}{{{}..{}}}",
            alphabet(letters),
            number(shortest as i128),
            number(longest as i128)
        ),
    }
}

fn alphabet(letters: &Letters) -> Alphabet {
    let classes = [b'0'..=b'9', b'a'..=b'z', b'A'..=b'Z'].into_iter();
    let whole = classes
        .filter(|class| is_whole(class.clone(), letters))
        .flatten();
    let all = letters
        .ascii()
        .chain(whole)
        .map(char::from)
        .chain(letters.foreign.iter().copied());
    all.filter(|&letter| letter == '\t' || !letter.is_control())
        .collect()
}

/// Whether the characters of a class that no test has are missing only by chance. Some of those that
/// are there must then be rare too.
fn is_whole(class: RangeInclusive<u8>, letters: &Letters) -> bool {
    let size = class.len() as f64;
    let counts: Vec<_> = class
        .map(|byte| letters.counts[usize::from(byte)])
        .filter(|&it| it > 0)
        .collect();
    let (seen, total) = (counts.len() as f64, counts.iter().sum::<usize>() as f64);
    let rarest = counts.iter().min().map_or(0.0, |&count| count as f64);
    let expected = size * (1.0 - (1.0 - 1.0 / size).powf(total));
    let is_sparse = seen >= 6.0 && rarest <= 2.0 && seen >= 0.55 * expected;
    let is_skewed = seen >= 0.7 * size && 5.0 * rarest * seen <= total && rarest <= 50.0;
    is_sparse || is_skewed
}

/// The characters that come in pairs in every test, which a pattern cannot say.
pub(super) fn balanced_pair(column: &Column, columns: &Columns) -> Option<&'static str> {
    let is_balanced = |pair: &&str| {
        let [open, close] = [0, 1].map(|at| pair.as_bytes()[at]);
        let (mut tests, mut tests_with_pair) = (0, 0);
        for (run, _) in columns
            .runs(column, ROOT)
            .filter(|(run, is_whole)| *is_whole && !run.is_empty())
        {
            let (mut depth, mut pairs, mut is_escaped) = (0, 0, false);
            for byte in run.flat_map(|at| column.record.word(at).bytes()) {
                match byte {
                    _ if is_escaped => {}
                    _ if byte == close && depth > 0 => (depth, pairs) = (depth - 1, pairs + 1),
                    _ if byte == open => depth += 1,
                    _ if byte == close => return false,
                    _ => {}
                }
                is_escaped = open == close && byte == b'\\' && !is_escaped;
            }
            if depth > 0 {
                return false;
            }
            tests += 1;
            tests_with_pair += usize::from(pairs > 0);
        }
        2 * tests_with_pair > tests
    };
    let is_free =
        column.kind == Kind::Word && column.profile.pieces.is_empty() && choices(column).is_none();
    ["()", "[]", "{}", "\"\""]
        .into_iter()
        .filter(|_| is_free)
        .find(is_balanced)
}
