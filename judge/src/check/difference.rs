//! Where an output first departs from the answer, in words.

use std::fmt;

use super::squeeze::is_space;

/// The most bytes of a token that a message shows.
const SHOWN: usize = 40;

#[derive(Debug)]
pub(super) struct Difference {
    pub(super) line: u64,
    /// How many tokens, or pieces of long ones, matched before it.
    pub(super) matched: u64,
    /// Empty at the end of the text.
    pub(super) expected: Vec<u8>,
    pub(super) got: Vec<u8>,
    /// Whether the token began before these pieces.
    pub(super) is_partway: bool,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.expected.iter().zip(&self.got);
        let common = pairs.take_while(|(left, right)| left == right).count();
        let start = if common < SHOWN {
            0
        } else {
            common - SHOWN / 2
        };
        let show = |token: &[u8]| {
            let [start, end] = [start, start + SHOWN].map(|place| character_start(token, place));
            let before = if start > 0 || self.is_partway {
                "..."
            } else {
                ""
            };
            let after = if end < token.len() { "..." } else { "" };
            match (token.first(), drawn(&token[start..end])) {
                (None, _) => "nothing".to_owned(),
                (Some(&first), text) if is_space(first) => format!("{before}\"{text}\"{after}"),
                (_, text) => format!("{before}{text}{after}"),
            }
        };
        let (expected, got) = (show(&self.expected), show(&self.got));
        write!(f, "line {}: expected {expected}, got {got}", self.line)?;

        let character = |token: &[u8]| {
            let rest = &token[character_start(token, common)..];
            rest.utf8_chunks().next()?.valid().chars().next()
        };
        // Letters of different alphabets may look the same, as the Latin and the Cyrillic O do.
        let block = |character: char| character as u32 >> 7;
        match (character(&self.got), character(&self.expected)) {
            (Some(got), Some(expected)) if block(got) != block(expected) => {
                write!(
                    f,
                    " (U+{:04X} in place of U+{:04X})",
                    got as u32, expected as u32
                )
            }
            _ => Ok(()),
        }
    }
}

/// Where the UTF-8 character that covers `place` starts, or the end of a token that is too short.
fn character_start(token: &[u8], place: usize) -> usize {
    let place = place.min(token.len());
    let is_start = |&index: &usize| token.get(index).is_none_or(|byte| byte & 0xC0 != 0x80);
    (place.saturating_sub(3)..=place)
        .rev()
        .find(is_start)
        .unwrap_or(place)
}

/// A token with an escape for each character that has no shape of its own, and for each stray byte.
fn drawn(token: &[u8]) -> String {
    let mut text = String::new();
    for chunk in token.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character.is_ascii_graphic() {
                true => text.push(character),
                false => text.extend(character.escape_debug()),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}
