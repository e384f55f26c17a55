//! Converts text from Windows and from old editors to UTF-8 with LF line ends.

mod stream;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub use stream::PlainText;

/// How much of a file is looked at to tell its encoding.
const SNIFFED_BYTES: usize = 1024;

/// Decodes a source or a settings file: UTF-16, else UTF-8, else Windows-1252. A byte-order mark
/// is dropped, and CRLF and CR become LF.
///
/// ```
/// assert_eq!(problems::text::decode(b"caf\xE9\r\n"), "café\n");
/// ```
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, bom_length) = sniff(bytes);
    let bytes = &bytes[bom_length..];
    let text = match encoding {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
        None => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    if text.contains('\r') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

/// The encoding, if the start of the file shows it, and the length of the byte-order mark.
fn sniff(bytes: &[u8]) -> (Option<&'static Encoding>, usize) {
    if let Some((encoding, bom_length)) = Encoding::for_bom(bytes) {
        return (Some(encoding), bom_length);
    }
    let start = &bytes[..bytes.len().min(SNIFFED_BYTES)];
    let encoding = if memchr::memchr(0, start).is_none() {
        None
    } else if reads_as_utf16(start, u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        reads_as_utf16(start, u16::from_be_bytes).then_some(UTF_16BE)
    };
    (encoding, 0)
}

/// Whether at least half of the 16-bit units are ASCII and none is a control code. The first
/// condition rules out UTF-8 text with a stray NUL, and the second rules out binary data.
fn reads_as_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let ascii = || {
        pairs
            .iter()
            .filter_map(|&pair| u8::try_from(unit(pair)).ok())
    };
    odd.is_empty()
        && ascii().count() * 2 >= pairs.len()
        && ascii().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
}
