//! A table as a spreadsheet saved it, in any delimiter and encoding.

mod cell;
mod table;

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use csv_core::{ReadFieldResult, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) use self::cell::{Cell, csv, formula_safe};
pub(crate) use self::table::{Table, around, folded, key, number};

/// The delimiters to try. If several fit equally well, the last wins.
const DELIMITERS: [u8; 4] = *b"|\t;,";
pub(crate) const MAX_BYTES: usize = 32 << 20;

pub(crate) struct Sheet {
    pub(crate) rows: Vec<Vec<Field>>,
    pub(crate) delimiter: u8,
    /// The file after its byte-order mark. UTF-16 is turned into UTF-8; any other encoding stays, so
    /// that a wrong guess at it does no harm to what is written back.
    body: Vec<u8>,
    byte_order_mark: Vec<u8>,
    encoding: &'static Encoding,
}

pub(crate) struct Field {
    /// Without quotes or the spaces around it.
    pub(crate) text: String,
    /// Its place in the body, with its quotes.
    span: Range<usize>,
}

impl Sheet {
    pub(crate) fn read(file: &[u8]) -> Result<Self> {
        ensure!(
            file.len() <= MAX_BYTES,
            "it is larger than {} MiB",
            MAX_BYTES >> 20
        );
        if file.starts_with(b"PK\x03\x04") || file.starts_with(b"\xD0\xCF\x11\xE0") {
            bail!("it is a workbook or a zip; save it as CSV");
        }
        let (encoding, mark) = encoding_of(file);
        let (body, spelling) = match encoding.is_ascii_compatible() {
            true => (file[mark..].to_vec(), encoding),
            false => {
                let text = encoding.decode_without_bom_handling(&file[mark..]).0;
                (text.into_owned().into_bytes(), UTF_8)
            }
        };
        // One NUL may be a stray byte.
        let nuls = body.iter().filter(|&&byte| byte == 0).count();
        ensure!(nuls <= 1, "it is not text; save it as CSV");
        let delimiter = DELIMITERS
            .into_iter()
            .max_by_key(|&delimiter| regularity(&split(&body, delimiter, spelling)))
            .unwrap_or(b',');
        Ok(Self {
            rows: split(&body, delimiter, spelling),
            delimiter,
            body,
            byte_order_mark: file[..mark].to_vec(),
            encoding,
        })
    }

    /// The file with new cells in `column`. Every other byte stays as it was read. If the column
    /// `is_new`, the cells that were there move to the right.
    pub(crate) fn with_column(
        &self,
        column: usize,
        is_new: bool,
        cells: &[Option<String>],
    ) -> Vec<u8> {
        let (mut body, mut copied) = (Vec::new(), 0);
        for (row, text) in self.rows.iter().zip(cells) {
            let (Some(text), Some(last)) = (text, row.last()) else {
                continue;
            };
            let span = row
                .get(column)
                .map_or(last.span.end..last.span.end, |field| field.span.clone());
            body.extend(&self.body[copied..span.start]);
            body.extend(vec![self.delimiter; (column + 1).saturating_sub(row.len())]);
            let text = match text.contains([char::from(self.delimiter), '"']) {
                true => cell::quoted(text),
                false => text.clone(),
            };
            // For UTF-16 this gives UTF-8.
            body.extend(&*self.encoding.encode(&text).0);
            let is_inserted = is_new && column < row.len();
            body.extend(is_inserted.then_some(self.delimiter));
            copied = if is_inserted { span.start } else { span.end };
        }
        body.extend(&self.body[copied..]);
        if !self.encoding.is_ascii_compatible() {
            let bytes = if self.encoding == UTF_16BE {
                u16::to_be_bytes
            } else {
                u16::to_le_bytes
            };
            body = String::from_utf8_lossy(&body)
                .encode_utf16()
                .flat_map(bytes)
                .collect();
        }
        [&self.byte_order_mark[..], &body].concat()
    }

    /// The text of a cell, which is empty beyond the end of its row.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", |field| &field.text)
    }
}

/// A file's encoding, and the length of its byte-order mark.
fn encoding_of(file: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(file).unwrap_or_else(|| match file {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ if is_mostly_utf8(file) => (UTF_8, 0),
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(file, true);
            (detector.guess(None, Utf8Detection::Deny), 0)
        }
    })
}

/// Whether a file is UTF-8 but for stray bytes, as when a name was added in another editor. Text in a
/// code page is now and then valid UTF-8 by chance, so one valid character does not decide.
fn is_mostly_utf8(file: &[u8]) -> bool {
    let (mut valid_bytes, mut strays, mut most_strays) = (0, 0, 0);
    let (mut valid_runs, mut spoilt_runs) = (0, 0);
    for run in file.split(u8::is_ascii).filter(|run| !run.is_empty()) {
        let own: usize = run.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        valid_bytes += run.len() - own;
        strays += own;
        most_strays = most_strays.max(own);
        valid_runs += usize::from(own == 0);
        spoilt_runs += usize::from(own > 0);
    }
    // An accented letter stands alone or in a pair, unlike the letters of other scripts.
    let are_a_few_accents = most_strays <= 2 && spoilt_runs <= 3 * valid_runs;
    are_a_few_accents || valid_bytes >= 4 * strays || strays == 1 && valid_bytes > 0
}

/// Stray bytes in UTF-8 are read as Windows-1252, where most of them come from.
fn decode(bytes: &[u8], encoding: &'static Encoding) -> String {
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(bytes).0.into_owned();
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

fn split(body: &[u8], delimiter: u8, encoding: &'static Encoding) -> Vec<Vec<Field>> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let mut content = vec![0; body.len() + 1];
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    let (mut start, mut read, mut length) = (0, 0, 0);
    loop {
        let (result, taken, written) = reader.read_field(&body[read..], &mut content[length..]);
        (read, length) = (read + taken, length + written);
        let record_end = match result {
            ReadFieldResult::Field { record_end } => record_end,
            ReadFieldResult::InputEmpty => continue,
            ReadFieldResult::End | ReadFieldResult::OutputFull => return rows,
        };
        let text = decode(&content[..length], encoding);
        // The reader takes the line ends before a row, and the byte that ends a field.
        let end = read - usize::from(taken > 0);
        let line_ends = body[start..end]
            .iter()
            .take_while(|byte| b"\r\n".contains(byte));
        row.push(Field {
            text: text.replace('\0', "").trim().to_owned(),
            span: start + line_ends.count()..end,
        });
        (start, length) = (read, 0);
        if record_end {
            rows.push(std::mem::take(&mut row));
        }
    }
}

/// How well a delimiter fits: the most cells in rows of one width.
fn regularity(rows: &[Vec<Field>]) -> usize {
    let mut cells = BTreeMap::new();
    for row in rows.iter().filter(|row| row.len() > 1) {
        *cells.entry(row.len()).or_insert(0) += row.len();
    }
    cells.into_values().max().unwrap_or(0)
}
