//! Zips for uploading.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub(crate) fn zip(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer
            .start_file(name.as_ref(), SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A plain folder whose tests ask for the sums of these pairs, and any other files.
pub(crate) fn sums(pairs: &[(i64, i64)], others: &[(&str, &str)]) -> Vec<u8> {
    let tests = pairs.iter().zip(1..).flat_map(|((a, b), number)| {
        [
            (format!("tests/{number}.in"), format!("{a} {b}\n")),
            (format!("tests/{number}.out"), format!("{}\n", a + b)),
        ]
    });
    let others = others
        .iter()
        .map(|(name, text)| (format!("tests/{name}"), text.to_string()));
    zip(&Vec::from_iter(tests.chain(others)))
}
