//! The work that a worker's builds have in common.

use std::fs;
use std::process::Command;

use crate::harness::skipping::skip;
use crate::harness::{Course, wait_for};
use crate::with_token;

#[test]
fn a_header_is_precompiled_once_several_programs_have_included_it() {
    if Command::new("g++").arg("--version").output().is_err() {
        return skip("it needs g++");
    }
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let client = with_token(site.instructor());
    let grade = |number: usize| {
        let source = format!(
            "#include <iostream>\nint main() {{ long a, b; std::cin >> a >> b; std::cout << a + b; }} // {number}"
        );
        let id = client.offer("sum", "sum.cpp", &source).id();
        assert_eq!(client.wait_until(id, "done")["verdict"], "AC");
    };
    let header = || {
        let folders = fs::read_dir(course.data().join("judge-cache/prebuilt")).ok()?;
        let mut files = folders
            .flatten()
            .map(|it| it.path().join("files/common.h.gch"));
        files.find(|file| file.exists())
    };
    (0..3).for_each(grade);
    assert_eq!(header(), None);
    grade(3);
    wait_for("a precompiled header", header);
    grade(4);
}
