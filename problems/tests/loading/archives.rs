use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;

use problems::archive::{Bounds, unpack, unpack_within};
use problems::{LoadError, Problem};

use crate::fixture::{Fixture, assert_says, names_of, zip};

fn load(bytes: &[u8]) -> Result<Problem, LoadError> {
    let fixture = Fixture::new().file("hw1.zip", bytes);
    Problem::load(&fixture.path("hw1.zip"), &fixture.beside("scratch"))
}

fn unpacked(bytes: &[u8]) -> Fixture {
    let fixture = Fixture::new().file("../a.zip", bytes);
    unpack(&fixture.beside("a.zip"), &fixture.path("")).unwrap();
    fixture
}

/// Checks the message, and that nothing was left in the folder or beside it.
#[track_caller]
fn assert_refused(bytes: &[u8], bounds: Bounds, expected: &str) {
    let fixture = Fixture::new().file("../a.zip", bytes);
    let outcome = unpack_within(&fixture.beside("a.zip"), &fixture.path(""), bounds);
    assert_says(outcome.unwrap_err(), expected);
    assert_eq!(fs::read_dir(fixture.path("")).unwrap().count(), 0);
    assert_eq!(fs::read_dir(fixture.beside("")).unwrap().count(), 2);
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..at + old.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn a_zip_from_a_mac_or_from_windows_loads_like_its_folder() {
    let mac = zip(&[
        ("t/1.in", ""),
        ("t/1.out", ""),
        ("__MACOSX/t/._1.in", ""),
        (".DS_Store", ""),
    ]);
    let windows = zip(&[("t\\", ""), ("t\\1.in", ""), ("t\\1.out", "")]);
    for problem in [load(&mac).unwrap(), load(&windows).unwrap()] {
        assert_eq!(
            (problem.name.as_str(), names_of(&problem)),
            ("hw1", vec!["1"])
        );
        assert_eq!(problem.warnings, [""; 0]);
    }
}

#[test]
fn an_error_names_the_file_by_its_place_in_the_zip() {
    let bytes = zip(&[("README", ""), ("sum/problem.yaml", "nmae: Sum")]);
    assert_says(
        load(&bytes).unwrap_err(),
        "hw1.zip/sum/problem.yaml:1: unknown key",
    );
    assert_says(load(b"1 2\n").unwrap_err(), "hw1.zip: this is not a zip");
}

#[test]
fn executables_and_inner_links_survive() {
    let fixture = unpacked(&zip(&[
        ("b/link", "->../a/text"),
        ("a/text", "x"),
        ("run", "#!/bin/sh"),
    ]));
    let mode = |name| {
        fs::metadata(fixture.path(name))
            .unwrap()
            .permissions()
            .mode()
    };
    assert_eq!((mode("run") & 0o100, mode("a/text") & 0o100), (0o100, 0));
    assert_eq!(fs::read(fixture.path("b/link")).unwrap(), b"x");
}

#[test]
fn names_in_legacy_encodings_are_decoded() {
    let cases: [(&[u8], &str); 7] = [
        ("Núñez".as_bytes(), "Núñez"),
        (b"M\x81ller", "Müller"),
        (b"Jos\xE9", "José"),
        (b"\x88\xA2\xA0\xAD\xAE\xA2", "Иванов"),
        (b"\xD5\xC5\xC8\xFD", "张三"),
        (b"\xB1\xE8\xB9\xCE\xBC\xF6", "김민수"),
        (b"\x83\x65\x83\x58\x83\x67\x95\x5C", "テスト表"),
    ];
    for (raw, name) in cases {
        let stand_in = "q".repeat(raw.len());
        let bytes = replaced(zip(&[(&stand_in, "")]), stand_in.as_bytes(), raw);
        assert!(unpacked(&bytes).path(name).is_file(), "{name}");
    }
}

#[test]
fn paths_and_links_that_leave_are_refused() {
    let cases: [&[(&str, &str)]; 7] = [
        &[("fine", ""), ("../escaped", "")],
        &[("a\\..\\..\\escaped", "")],
        &[("/dev/null/escaped", "")],
        &[("C:\\escaped", "")],
        &[("fine", ""), ("link", "->../a.zip")],
        &[("link", "->/")],
        &[("a/here", "->.."), ("link", "->a/here/..")],
    ];
    for files in cases {
        assert_refused(&zip(files), Bounds::default(), "outside the archive");
        assert_refused(&tar(files), Bounds::default(), "outside the archive");
    }
    for pack in [zip, tar] {
        let through_link = pack(&[("link", "->.."), ("link/escaped", "")]);
        assert_refused(
            &through_link,
            Bounds::default(),
            "`link` cannot be unpacked",
        );
    }
}

#[test]
fn each_bound_holds() {
    assert_each_bound_holds(zip);
    assert_each_bound_holds(|files| gzip(&tar(files)));
}

fn assert_each_bound_holds(pack: fn(&[(&str, &str)]) -> Vec<u8>) {
    let bytes = pack(&[("a/b/one", &"0".repeat(3000)), ("two", &"0".repeat(3000))]);
    let wide = Bounds::default();
    assert_refused(
        &bytes,
        Bounds {
            archive_bytes: 100,
            ..wide
        },
        "the limit is 100 bytes",
    );
    assert_refused(
        &bytes,
        Bounds {
            file_bytes: 2048,
            ..wide
        },
        "the limit for a file is 2 KiB",
    );
    assert_refused(
        &bytes,
        Bounds {
            unpacked_bytes: 4096,
            ..wide
        },
        "the limit of 4 KiB",
    );
    assert_refused(&bytes, Bounds { files: 3, ..wide }, "the limit of 3 files");
    assert_refused(
        &zip(&[(&"a/".repeat(100), "")]),
        wide,
        "the limit of 64 folders",
    );
}

#[test]
fn headers_that_lie_are_refused() {
    const SIZE: u32 = 1_234_567;
    let honest = zip(&[("zeros", &"0".repeat(SIZE as usize))]);
    for stated in [10, SIZE + 1] {
        let bytes = replaced(honest.clone(), &SIZE.to_le_bytes(), &stated.to_le_bytes());
        assert_refused(&bytes, Bounds::default(), "`zeros` cannot be unpacked");
    }
    let twice = replaced(zip(&[("first", "1"), ("other", "2")]), b"other", b"first");
    assert_refused(&twice, Bounds::default(), "two files of the same name");
}

/// A tar as GNU tar writes it. Contents that start with `->` make a link, and with `=>` a hard link.
fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let entries = files.iter().flat_map(|&(name, contents)| {
        match (contents.strip_prefix("->"), contents.strip_prefix("=>")) {
            (Some(target), _) => tar_entry(b'2', name, target, ""),
            (_, Some(target)) => tar_entry(b'1', name, target, ""),
            _ => tar_entry(b'0', name, "", contents),
        }
    });
    entries.chain([0; 1024]).collect()
}

/// Fills in the header by hand, since the library would refuse to write an unsafe name.
fn tar_entry(kind: u8, name: &str, target: &str, data: &str) -> Vec<u8> {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
    header.as_old_mut().linkflag = [kind];
    header.set_size(data.len() as u64);
    header.set_mode(0o644);
    header.set_cksum();
    let mut entry = [header.as_bytes(), data.as_bytes()].concat();
    entry.resize(entry.len().next_multiple_of(512), 0);
    entry
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_tar_is_unpacked_with_its_long_names_and_without_its_metadata() {
    let long = "n".repeat(120);
    let bytes = [
        tar_entry(b'g', "pax_global_header", "", "13 comment=a\n"),
        tar_entry(b'5', "./", "", ""),
        tar_entry(b'0', "./._a", "", "resource fork"),
        tar_entry(b'L', "././@LongLink", "", &format!("./{long}\0")),
        tar_entry(b'0', "cut", "", "GNU"),
        tar_entry(b'x', "PaxHeader/cut", "", "14 path=./pé\n"),
        tar_entry(b'0', "cut", "", "pax"),
        tar(&[
            ("./a", "old"),
            ("./a", "new"),
            ("./hard", "=>./a"),
            ("./soft", "->a"),
        ]),
    ]
    .concat();
    for bytes in [gzip(&bytes), bytes] {
        let fixture = unpacked(&bytes);
        let names = [&long, "pé", "a", "hard", "soft"];
        let read = names.map(|name| fs::read_to_string(fixture.path(name)).unwrap());
        assert_eq!(read, ["GNU", "pax", "new", "new", "new"]);
        assert_eq!(fs::read_dir(fixture.path("")).unwrap().count(), 5);
    }
}

#[test]
fn a_problem_loads_from_a_tar() {
    let bytes = gzip(&tar(&[("t/1.in", ""), ("t/1.out", "")]));
    let fixture = Fixture::new().file("hw1.tar.gz", bytes);
    let problem = Problem::load(&fixture.path("hw1.tar.gz"), &fixture.beside("scratch")).unwrap();
    assert_eq!((&*problem.name, names_of(&problem)), ("hw1", vec!["1"]));
}

#[test]
fn a_tar_that_is_damaged_or_is_a_bomb_is_refused() {
    let whole = tar(&[("a", "1"), ("b", "2")]);
    let mut miscounted = gzip(&whole);
    let checksum_at = miscounted.len() - 8;
    miscounted[checksum_at] ^= 1;
    let endless_name = tar_entry(b'L', "././@LongLink", "", &"n".repeat(2 << 20));
    for (bytes, cause) in [
        (whole[..1024].to_vec(), "cut short"),
        (whole[..513].to_vec(), "damaged"),
        (miscounted, "damaged"),
        (gzip(&[b'x'; 600]), "not a tar"),
        (gzip(&[endless_name, whole].concat()), "too large"),
        (
            [tar_entry(b'6', "pipe", "", ""), tar(&[])].concat(),
            "a device or a pipe",
        ),
        (tar(&[("a", "=>../a.zip")]), "outside the archive"),
        (b"Rar!\x1A\x07\0".to_vec(), "this is a .rar archive"),
    ] {
        assert_refused(&bytes, Bounds::default(), cause);
    }
    let copies = tar(&[("a", &"0".repeat(3000)), ("b", "=>a")]);
    let bounds = Bounds {
        unpacked_bytes: 4096,
        ..Bounds::default()
    };
    assert_refused(&copies, bounds, "the limit of 4 KiB");
}
