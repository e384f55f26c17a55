//! Compares an output with an answer that was saved in an old code page, and not as UTF-8.
//!
//! Sources are compiled as UTF-8, so their texts are printed as UTF-8. Nothing tells which code
//! page an answer is in, so it may be any of those that editors save in.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use anyhow::Result;
use encoding_rs::{Encoding, WINDOWS_1252};
use problems::Comparison;
use sandbox::Spool;

use super::case::Data;
use super::difference::Difference;
use super::tokens::first_difference;
use crate::program::code_page::code_pages;

/// A longer line is converted in pieces, and a character may be cut between two.
const MAX_LINE: u64 = 16 << 20;

fn is_utf8(data: &Data) -> Result<bool> {
    let mut text = BufReader::new(data.open()?);
    while let Some(line) = next_line(&mut text)? {
        if str::from_utf8(&line).is_err() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Reconsiders a difference. Returns `None` if the output is the answer's text in some code page,
/// and otherwise the difference in the code page that matches for longest.
pub(super) fn remaining(
    mut found: Difference,
    output: &Spool,
    answer: &Data,
    rules: &Comparison,
) -> Result<Option<Difference>> {
    if found.expected.is_ascii() || is_utf8(answer)? {
        return Ok(Some(found));
    }
    let whole = code_pages().map(|(_, code_page)| (code_page, decode_whole as Decode));
    for (code_page, decode) in whole.chain([(WINDOWS_1252, decode_stray_bytes as Decode)]) {
        // The output may mix texts from the source with bytes that were copied from the input.
        let got = Decoded::new(output.rewound()?, code_page, decode_stray_bytes);
        match first_difference(got, Decoded::new(answer.open()?, code_page, decode), rules)? {
            None => return Ok(None),
            Some(later) if later.matched > found.matched => found = later,
            Some(_) => {}
        }
    }
    Ok(Some(found))
}

type Decode = fn(&[u8], &'static Encoding) -> Vec<u8>;

/// Bytes that are no text in the code page stay as they are, so that different ones still differ.
fn decode_whole(bytes: &[u8], code_page: &'static Encoding) -> Vec<u8> {
    let text = code_page.decode_without_bom_handling_and_without_replacement(bytes);
    text.as_ref().map_or(bytes, |text| text.as_bytes()).to_vec()
}

fn decode_stray_bytes(bytes: &[u8], code_page: &'static Encoding) -> Vec<u8> {
    let parts = bytes.utf8_chunks().map(|chunk| {
        [
            chunk.valid().into(),
            decode_whole(chunk.invalid(), code_page),
        ]
    });
    Vec::from_iter(parts.flatten()).concat()
}

fn next_line(text: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    let length = text.take(MAX_LINE).read_until(b'\n', &mut line)?;
    Ok((length > 0).then_some(line))
}

/// A text that is decoded a line at a time.
struct Decoded<R> {
    source: BufReader<R>,
    code_page: &'static Encoding,
    decode: Decode,
    ready: VecDeque<u8>,
}

impl<R: Read> Decoded<R> {
    fn new(source: R, code_page: &'static Encoding, decode: Decode) -> Self {
        Self {
            source: BufReader::new(source),
            code_page,
            decode,
            ready: VecDeque::new(),
        }
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.is_empty()
            && let Some(line) = next_line(&mut self.source)?
        {
            self.ready = (self.decode)(&line, self.code_page).into();
        }
        self.ready.read(buffer)
    }
}
