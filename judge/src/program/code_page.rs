//! Tells which old code page a source and a problem's tests were saved in.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// The code pages that editors save in. Python and Java know each by this name.
const NAMES: &str = "windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 \
    windows-1256 windows-1257 windows-1258 TIS-620 ISO-8859-2 ISO-8859-5 ISO-8859-15 KOI8-R KOI8-U \
    IBM866 GBK Big5 Shift_JIS EUC-JP EUC-KR";
/// The most text that a guess rests on, and the most that is needed of one file.
pub(crate) const MAX_BYTES: usize = 64 << 10;

pub(crate) fn code_pages() -> impl Iterator<Item = (&'static str, &'static Encoding)> {
    let names = NAMES.split_whitespace();
    names.filter_map(|name| Some((name, Encoding::for_label(name.as_bytes())?)))
}

/// The text of some files that is not ASCII.
#[derive(Clone, Default)]
pub(crate) struct ForeignText {
    /// Lines of the files that are not UTF-8.
    in_code_page: Vec<u8>,
    /// The characters of the others.
    in_utf8: HashSet<char>,
}

impl ForeignText {
    /// Adds a file, or the start of one.
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        if bytes.is_ascii() {
            return;
        }
        let is_cut_short =
            |error: std::str::Utf8Error| error.error_len().is_none() && bytes.len() >= MAX_BYTES;
        if str::from_utf8(bytes).err().is_none_or(is_cut_short) {
            let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
            self.in_utf8
                .extend(characters.filter(|one| !one.is_ascii()));
            return;
        }
        for line in bytes.split(|&byte| byte == b'\n') {
            if !line.is_ascii() && self.in_code_page.len() < MAX_BYTES {
                self.in_code_page.extend(line.iter().chain(b"\n"));
            }
        }
    }

    /// Whether some of the files are in a code page, and none is in UTF-8.
    pub(crate) fn is_in_code_page(&self) -> bool {
        !self.in_code_page.is_empty() && self.in_utf8.is_empty()
    }

    /// The code page that gives the most characters which the UTF-8 files have too. A short text
    /// says little by itself, so its statistics only break a tie.
    pub(super) fn likeliest_code_page(&self) -> (&'static str, &'static Encoding) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.in_code_page, true);
        let detected = detector.guess(None, Utf8Detection::Deny);
        let ranked = code_pages().filter_map(|(name, code_page)| {
            let text = code_page
                .decode_without_bom_handling_and_without_replacement(&self.in_code_page)?;
            let known = HashSet::from_iter(text.chars())
                .intersection(&self.in_utf8)
                .count();
            Some((
                (usize::MAX - known, code_page != detected),
                (name, code_page),
            ))
        });
        let best = ranked.min_by_key(|&(rank, _)| rank);
        best.map_or((WINDOWS_1252.name(), WINDOWS_1252), |(_, found)| found)
    }
}

/// A C source in a code page. The second byte of a character may be that of a backslash, which the
/// compiler must not take for one.
pub(super) fn encoded_for_c(text: &str, code_page: &'static Encoding) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for (index, character) in text.char_indices() {
        let (own, rest) = text[index..].split_at(character.len_utf8());
        bytes.extend(&*code_page.encode(own).0);
        if !character.is_ascii() && bytes.ends_with(b"\\") {
            // At the end of a line, it is in a comment.
            let ends_line = rest.trim_start_matches([' ', '\t']).starts_with('\n');
            bytes.push(if ends_line { b'.' } else { b'\\' });
        }
    }
    bytes
}
