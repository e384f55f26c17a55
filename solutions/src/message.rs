//! Formats untrusted bytes, and counts, for use in messages.

/// The most bytes of a word or a line that a message repeats.
const EXCERPT_LENGTH: usize = 40;

/// `byte` as one printable character of a drawing.
pub(crate) fn glyph(byte: u8) -> char {
    if byte.is_ascii_graphic() {
        char::from(byte)
    } else {
        '?'
    }
}

/// The start of `bytes`, in printable ASCII with everything else escaped.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes.iter().take(EXCERPT_LENGTH) {
        match byte {
            b' '..=b'~' => text.push(char::from(byte)),
            _ => text += &format!("\\x{byte:02x}"),
        }
    }
    if bytes.len() > EXCERPT_LENGTH {
        text += "...";
    }
    text
}

/// "1 match" or "2 matches".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
