//! Decodes the file names in a zip, and checks that they stay inside it.

use std::path::PathBuf;

use encoding_rs::{EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_1252};

use crate::bounds;

/// The encoding of the names that are not UTF-8. Windows uses the local code page and does not
/// record which one. `None` means code page 437, the zip format's default.
pub(super) struct LegacyEncoding(Option<&'static Encoding>);

impl LegacyEncoding {
    /// Guesses from all the names together, since one machine wrote them all.
    pub(super) fn guess<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let legacy: Vec<&[u8]> = names.filter(|name| str::from_utf8(name).is_err()).collect();
        let bytes = legacy.join(&b'/');
        let runs: Vec<&[u8]> = bytes
            .split(u8::is_ascii)
            .filter(|run| !run.is_empty())
            .collect();
        let high = || runs.iter().copied().flatten().copied();
        let pairs_start_in = |leads: std::ops::RangeInclusive<u8>| {
            let mut pairs = runs.iter().flat_map(|run| run.chunks(2));
            pairs.all(|pair| matches!(pair, [lead, 0xA1..=0xFE] if leads.contains(lead)))
        };
        let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(&bytes);
        // Require two kana in a row, since `â` followed by a letter also decodes as one kana.
        let has_kana = |text: &str| {
            text.split(|c| !('ぁ'..='ー').contains(&c))
                .any(|kana| kana.chars().count() > 1)
        };

        let encoding = if japanese.as_deref().is_some_and(has_kana) {
            Some(SHIFT_JIS)
        } else if runs.iter().all(|run| run.len() < 3) {
            // Short runs are accented letters. Code page 437 has those below 0xA9, and ß at 0xE1.
            high()
                .any(|byte| byte >= 0xC0 && byte != 0xE1)
                .then_some(WINDOWS_1252)
        } else if high().count() >= 6 && pairs_start_in(0xB0..=0xC8) {
            Some(EUC_KR)
        } else if pairs_start_in(0xA1..=0xF7) {
            Some(GBK)
        } else if high().all(|byte| matches!(byte, 0x80..=0xAF | 0xE0..=0xF1)) {
            Some(IBM866)
        } else {
            japanese.map(|_| SHIFT_JIS)
        };
        Self(encoding)
    }

    /// The decoded name, or `None` for code page 437, which the zip library decodes itself.
    pub(super) fn decode(&self, name: &[u8]) -> Option<String> {
        match str::from_utf8(name) {
            Ok(name) => Some(name.to_owned()),
            Err(_) => Some(self.0?.decode_without_bom_handling(name).0.into_owned()),
        }
    }
}

/// The relative path that a name stands for, or why it is refused.
pub(super) fn safe_path(name: &str) -> Result<PathBuf, String> {
    let parts = || {
        name.split(['/', '\\'])
            .filter(|part| !matches!(*part, "" | "."))
    };
    let has_drive =
        matches!(name.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic());
    // Some services add an entry for the root folder itself.
    let is_absolute = name.starts_with(['/', '\\']) && parts().next().is_some();
    if has_drive || is_absolute || parts().any(|part| part == "..") {
        Err("is a path that leads outside the archive".to_owned())
    } else if parts().count() > bounds::FOLDER_DEPTH {
        Err(format!(
            "is deeper than the limit of {} folders",
            bounds::FOLDER_DEPTH
        ))
    } else {
        Ok(parts().collect())
    }
}
