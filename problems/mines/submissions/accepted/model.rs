//! One online Knuth-Morris-Pratt matcher for each word, in O(k (m + n)) for k words.
//!
//! Every matcher is fed each letter of a mine, and all start afresh at the next mine. A bomb
//! settles its mine, so the rest of that mine is skipped.

use std::io::{self, BufWriter, Read, Write};

struct Matcher<'a> {
    word: &'a [u8],
    /// `border[i]` is the length of the longest proper prefix of `word[..=i]` that also ends it.
    border: Vec<usize>,
    matched: usize,
}

impl<'a> Matcher<'a> {
    fn new(word: &'a str) -> Self {
        let mut matcher = Matcher {
            word: word.as_bytes(),
            border: vec![0; word.len()],
            matched: 0,
        };
        for (i, letter) in word.bytes().enumerate().skip(1) {
            matcher.border[i] = matcher.advance(matcher.border[i - 1], letter);
        }
        matcher
    }

    /// How much of the word is matched after one more letter.
    fn advance(&self, mut length: usize, letter: u8) -> usize {
        while length > 0 && letter != self.word[length] {
            length = self.border[length - 1];
        }
        if letter == self.word[length] {
            length += 1;
        }
        length
    }

    /// Takes the next letter, and says whether the word ends with it.
    fn feed(&mut self, letter: u8) -> bool {
        self.matched = self.advance(self.matched, letter);
        let found = self.matched == self.word.len();
        if found {
            self.matched = self.border[self.matched - 1];
        }
        found
    }
}

fn read_matchers<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Vec<Matcher<'a>> {
    let count = tokens.next().and_then(|token| token.parse().ok());
    let words = tokens.take(count.expect("a word count"));
    words.map(Matcher::new).collect()
}

fn worth_digging(mine: &str, jewels: &mut [Matcher], bombs: &mut [Matcher]) -> bool {
    jewels.iter_mut().for_each(|jewel| jewel.matched = 0);
    bombs.iter_mut().for_each(|bomb| bomb.matched = 0);
    let mut has_jewel = false;
    for letter in mine.bytes() {
        if bombs.iter_mut().any(|bomb| bomb.feed(letter)) {
            return false;
        }
        for jewel in jewels.iter_mut() {
            has_jewel |= jewel.feed(letter);
        }
    }
    has_jewel
}

fn main() -> io::Result<()> {
    let mut input = String::new();
    io::stdin().read_to_string(&mut input)?;
    let mut tokens = input.split_ascii_whitespace();
    let mut jewels = read_matchers(&mut tokens);
    let mut bombs = read_matchers(&mut tokens);

    let mut output = BufWriter::new(io::stdout().lock());
    for (index, mine) in tokens.enumerate() {
        if worth_digging(mine, &mut jewels, &mut bombs) {
            writeln!(output, "{index}")?;
        }
    }
    output.flush()
}
