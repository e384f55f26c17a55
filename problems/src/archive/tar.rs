//! Reads a tar, compressed with gzip or not. It has no table of contents, so it is read through once
//! for its headers, and again for its data.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use encoding_rs::WINDOWS_1252;
use flate2::bufread::GzDecoder;
use tar::EntryType;

use super::{Bounds, Header, Kind, check_total, names};
use crate::bounds::check_count;
use crate::error::quoted;

/// Long names and other extended headers are read into memory, so one entry may have this much of
/// them at most, and all entries [`HEADER_BYTES`] on average.
const MOST_HEADER_BYTES: u64 = 1 << 20;
const HEADER_BYTES: u64 = 4 << 10;
const LONGEST_NAME: usize = 1024;

pub(super) struct Tar {
    pub(super) file: File,
    pub(super) is_compressed: bool,
}

type Entry<'a, 'b> = tar::Entry<'a, Metered<'b>>;

impl Tar {
    pub(super) fn headers(&self, bounds: Bounds) -> Result<Vec<Header>, String> {
        let (mut listed, mut total) = (Vec::<(Vec<u8>, Header)>::new(), 0_u64);
        let mut places = HashMap::new();
        self.read_through(|index, entry| {
            total = total.saturating_add(entry.size());
            check_total(total, bounds)?;
            check_count("the archive", index + 1, bounds.files)?;
            let name = entry.path_bytes().into_owned();
            let shown = || quoted(&String::from_utf8_lossy(&name));
            if name.len() > LONGEST_NAME {
                return Err(format!("{} is too long a name", shown()));
            }
            let mut header = Header {
                index,
                name: String::new(),
                kind: None,
                bytes: entry.size(),
            };
            match entry.header().entry_type() {
                // `git archive` starts with one of these.
                EntryType::XGlobalHeader => return Ok(()),
                EntryType::Directory => header.kind = Some(Kind::Folder),
                EntryType::Regular if name.ends_with(b"/") => header.kind = Some(Kind::Folder),
                EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                    header.kind = Some(Kind::file(entry.header().mode().unwrap_or(0)));
                }
                EntryType::Symlink => header.kind = Some(Kind::Link),
                // A hard link becomes a copy of an earlier entry.
                EntryType::Link => {
                    let target = entry.link_name_bytes().unwrap_or_default();
                    let place: &usize = places.get(&*target).ok_or_else(|| {
                        format!("{} is a link to a file outside the archive", shown())
                    })?;
                    header = listed[*place].1.clone();
                }
                _ => {}
            }
            places.insert(name.clone(), listed.len());
            listed.push((name, header));
            Ok(())
        })?;

        let legacy = names::LegacyEncoding::guess(listed.iter().map(|(name, _)| &name[..]));
        let named = |(name, header): (Vec<u8>, Header)| Header {
            name: (legacy.decode(&name))
                .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(&name).0.into()),
            ..header
        };
        Ok(listed.into_iter().map(named).collect())
    }

    /// Calls `visit` with the index of each entry, and with its content or the target of its link.
    pub(super) fn for_each_data(
        &self,
        mut visit: impl FnMut(usize, &mut dyn Read) -> Result<(), String>,
    ) -> Result<(), String> {
        self.read_through(|index, entry| match entry.header().entry_type() {
            EntryType::Symlink => visit(index, &mut &*entry.link_name_bytes().unwrap_or_default()),
            _ => visit(index, entry),
        })
    }

    fn read_through(
        &self,
        mut visit: impl FnMut(usize, &mut Entry<'_, '_>) -> Result<(), String>,
    ) -> Result<(), String> {
        // The library's own words may quote any bytes of the file.
        let damaged = |error: io::Error| {
            let words = error.to_string();
            let words = words.split(':').next().unwrap_or_default();
            format!("this is not a tar, or it is damaged ({words})")
        };
        let mut file = BufReader::new(&self.file);
        file.rewind().map_err(damaged)?;
        let room = Cell::new(MOST_HEADER_BYTES);
        let mut archive = tar::Archive::new(Metered {
            stream: match self.is_compressed {
                true => Box::new(GzDecoder::new(file)),
                false => Box::new(file),
            },
            room: &room,
            has_ended: false,
        });
        for (index, entry) in archive.entries().map_err(damaged)?.enumerate() {
            let mut entry = entry.map_err(damaged)?;
            let spare = room.replace(entry.size());
            visit(index, &mut entry)?;
            io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
            room.set(MOST_HEADER_BYTES.min(spare + HEADER_BYTES));
        }
        let rest = archive.into_inner();
        // A whole tar ends in blocks of zeros, and the library stops at the first.
        if rest.has_ended {
            return Err("the tar is cut short".to_owned());
        }
        // Gzip tests its checksum only at its end.
        io::copy(&mut rest.stream.take(MOST_HEADER_BYTES), &mut io::sink()).map_err(damaged)?;
        Ok(())
    }
}

/// A stream that fails if more is asked of it than there is `room` for.
struct Metered<'a> {
    stream: Box<dyn Read + 'a>,
    room: &'a Cell<u64>,
    has_ended: bool,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.has_ended |= count == 0 && !buffer.is_empty();
        let room = self.room.get().checked_sub(count as u64);
        let room = room.ok_or_else(|| io::Error::other("its headers are too large"))?;
        self.room.set(room);
        Ok(count)
    }
}
