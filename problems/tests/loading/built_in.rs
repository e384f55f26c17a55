use std::fs;
use std::path::Path;

use problems::{Layout, built_in};

use crate::fixture::Fixture;

#[test]
fn every_challenge_folder_is_embedded_and_loads_without_warnings() {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .map(Result::unwrap);
    let challenges = folders.filter(|folder| folder.path().join("problem.yaml").exists());
    assert_eq!(built_in::names().count(), challenges.count());

    for name in built_in::names() {
        let files = built_in::files(name).unwrap().into_iter();
        let copy = files.fold(Fixture::new(), |copy, (path, bytes)| {
            copy.file(path.to_str().unwrap(), bytes)
        });
        let problem = copy.load();
        assert_eq!(problem.layout, Layout::Planned, "{name}");
        assert_eq!(problem.warnings, [""; 0], "{name}");
    }
    assert_eq!(built_in::files("src"), None);
}
