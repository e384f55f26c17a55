use std::fs;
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
    }
    let through_link = zip(&[("link", "->.."), ("link/escaped", "")]);
    assert_refused(
        &through_link,
        Bounds::default(),
        "`link` cannot be unpacked",
    );
}

#[test]
fn each_bound_holds() {
    let bytes = zip(&[("a/b/one", &"0".repeat(3000)), ("two", &"0".repeat(3000))]);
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
