//! What a program can read, write and learn of files.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::harness::{
    Ran, Scene, all_levels, assert_verdict, can_build, confining_levels, has, program,
};
use crate::probe::{
    BLOCKED, CONFINING, HIDING, Probe, REACHED, answers, file_in, open_folder, open_folder_in,
    set_mode, unique_name,
};

#[test]
fn answers_and_other_submissions_cannot_be_read() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    probe.aim("/proc/self/exe").is_never_blocked();
    probe.scene.write("classmate/a.c", "int main;");
    let targets = ["tests/1.ans", "classmate/a.c"].map(|name| probe.path(name));
    probe.aim_at_each(targets).is_blocked_only_at(CONFINING);
}

#[test]
fn a_file_that_anyone_may_read_is_hidden_or_else_warned_of() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    let open = open_folder();
    let targets = ["1.in", "1.ans"].map(|name| file_in(&open, name, 0o644));
    probe.aim_at_each(targets).is_blocked_only_at(HIDING);
    for &level in confining_levels() {
        let tests = open.path().to_str().unwrap();
        let ran = probe
            .scene
            .judge(&["run", tests, "probe", "--isolation", level]);
        let is_warned = ran.stderr.contains("programs can read the answers");
        assert_eq!(is_warned, level == "user", "{ran:?}");
    }
}

#[test]
fn the_judges_cache_is_closed_even_in_an_open_folder() {
    let Some(probe) = Probe::new("lists-a-folder") else {
        return;
    };
    probe.aim(".").is_never_blocked();
    let open = open_folder();
    probe.aim(open.path().display()).is_blocked_only_at(HIDING);
    probe.aim(open.path().join("programs").display());
    for level in all_levels() {
        let said = answers(probe.judged(level).env("JUDGE_CACHE", open.path()));
        assert_eq!(
            said,
            [if level == "none" { REACHED } else { BLOCKED }],
            "at {level}"
        );
    }
}

#[test]
fn only_namespaces_hide_that_a_file_exists() {
    let Some(probe) = Probe::new("finds-a-files-size") else {
        return;
    };
    probe.aim("/proc/self/exe").is_never_blocked();
    let open = open_folder();
    probe
        .aim(file_in(&open, "file", 0o600))
        .is_blocked_only_at(&["namespaces"]);
    // In a closed folder, a separate user is stopped too.
    let levels = if crate::harness::is_root() {
        CONFINING
    } else {
        &["namespaces"]
    };
    probe
        .aim(probe.path("tests/1.ans"))
        .is_blocked_only_at(levels);
}

#[test]
fn a_program_gets_a_copy_of_its_input_that_it_cannot_change() {
    let Some(probe) = Probe::new("changes-its-input") else {
        return;
    };
    probe.aim("x");
    Ran::of(&mut probe.bare()).prints(REACHED);
    probe.aim("x");
    for level in all_levels() {
        probe.says(level, BLOCKED);
        assert_eq!(probe.scene.read("tests/1.in"), "x");
    }
}

#[test]
fn a_compiler_cannot_read_answers_either() {
    let scene = Scene::new().sums();
    let answer = scene.path("tests/1.ans").display().to_string();
    scene.write(
        "a.c",
        format!(
            "#include <stdio.h>\nint main(void) {{ printf(\"%d\",\n#include \"{answer}\"\n); }}"
        ),
    );
    scene.write(
        "a.rs",
        format!("fn main() {{ print!(include_str!(\"{answer}\")); }}"),
    );
    for source in ["a.c", "a.rs"]
        .into_iter()
        .filter(|source| can_build(source))
    {
        assert_verdict(&scene.grade(source, &["--isolation", "none"]), "AC");
        for level in confining_levels() {
            let result = scene.grade(source, &["--isolation", level]);
            assert_verdict(&result, "CE");
            assert!(
                result["message"].to_string().contains(&answer),
                "{result:#}"
            );
        }
    }
}

#[test]
fn a_link_in_a_submission_is_not_followed() {
    let scene = Scene::new().sums();
    scene.write(
        "work/a.c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\",\n#include \"answer.h\"\n); }",
    );
    if has("gcc") {
        assert_verdict(&scene.write("work/answer.h", "3").grade("work", &[]), "AC");
        fs::remove_file(scene.path("work/answer.h")).unwrap();
        symlink("../tests/1.ans", scene.path("work/answer.h")).unwrap();
        assert_verdict(&scene.grade("work", &[]), "CE");
    }
}

#[test]
fn a_checker_is_confined_too() {
    let (scene, source) = (Scene::new().sums(), program("right/adds.c"));
    let checker = format!(
        r#"#include <stdio.h>
        int main(int count, char **paths) {{
            int sum;
            fopen({:?}, "w");
            return fscanf(fopen(paths[2], "r"), "%d", &sum) != 1 || sum != 3;
        }}"#,
        scene.path("made")
    );
    scene.write("check.c", checker);
    for level in all_levels().into_iter().filter(|_| has("gcc")) {
        let result = scene.grade(&source, &["--checker", "check.c", "--isolation", level]);
        assert_verdict(&result, "AC");
        assert_eq!(scene.path("made").exists(), level == "none", "at {level}");
    }
}

/// Makes the probe's compiler a script in `home`, and returns the folder of that toolchain.
fn install_compiler(probe: &Probe, home: &Path) -> String {
    let toolchain = home.join("toolchain");
    let compiler = toolchain.join("bin/course-cc");
    fs::create_dir_all(toolchain.join("bin")).unwrap();
    fs::write(&compiler, "#!/bin/sh\nexec gcc \"$@\"\n").unwrap();
    for path in [&toolchain, &toolchain.join("bin"), &compiler] {
        set_mode(path, 0o777);
    }
    let settings = format!("languages: {{c: {{compiler: {}}}}}", compiler.display());
    probe.scene.write("judge.yaml", settings);
    toolchain.display().to_string()
}

#[test]
fn a_toolchain_in_the_home_folder_works_and_the_rest_stays_closed() {
    let Some(probe) = Probe::new("reads-a-file") else {
        return;
    };
    let scene = &probe.scene;
    scene.write(
        "home/miniconda3/bin/course-cc",
        "#!/bin/sh\nexec gcc \"$@\"\n",
    );
    set_mode(scene.path("home/miniconda3/bin/course-cc"), 0o755);
    scene.write("judge.yaml", "languages: {c: {compiler: course-cc}}");
    scene
        .write("home/notes", "secret")
        .write("home/miniconda3/notes", "secret");
    probe.aim_at_each(["home/notes", "home/miniconda3/notes"].map(|name| probe.path(name)));
    for level in all_levels() {
        let said = answers(probe.judged(level).env("HOME", scene.path("home")));
        assert_eq!(
            said,
            [if level == "none" { REACHED } else { BLOCKED }; 2],
            "at {level}"
        );
    }
}

#[test]
fn only_a_toolchains_own_folders_are_shown_and_they_are_read_only() {
    let (Some(reads), Some(writes)) = (Probe::new("reads-a-file"), Probe::new("writes-a-file"))
    else {
        return;
    };
    let home = open_folder_in("/var/tmp");
    let toolchain = install_compiler(&reads, home.path());
    reads
        .aim(format!("{toolchain}/bin/course-cc"))
        .is_never_blocked();
    reads
        .aim(file_in(&home, "toolchain/notes", 0o644))
        .is_blocked_only_at(HIDING);
    install_compiler(&writes, home.path());
    writes
        .aim(file_in(&home, "toolchain/bin/tool", 0o666))
        .is_blocked_only_at(HIDING);
}

#[test]
fn nothing_can_be_written_outside_the_scratch_folder() {
    let Some(probe) = Probe::new("writes-a-file") else {
        return;
    };
    probe.aim("made").is_never_blocked();
    probe.aim(probe.path("made")).is_blocked_only_at(CONFINING);
    let open = open_folder();
    probe
        .aim(file_in(&open, "guarded", 0o644))
        .is_blocked_only_at(CONFINING);
    let targets = [
        file_in(&open, "open", 0o666),
        format!("{}/made", open.path().display()),
    ];
    probe.aim_at_each(targets).is_blocked_only_at(HIDING);
}

#[test]
fn a_file_cannot_be_emptied_or_removed() {
    let Some(probe) = Probe::new("changes-a-file") else {
        return;
    };
    probe
        .aim_at_each(["empty own", "remove own"])
        .is_never_blocked();
    // These files are in the probe's toolchain, so it may read them.
    let home = open_folder_in("/var/tmp");
    install_compiler(&probe, home.path());
    for level in all_levels() {
        let made = |way| file_in(&home, &format!("toolchain/bin/{way}"), 0o666);
        let files = ["empty", "remove"].map(|way| (way, made(way)));
        probe.aim_at_each(files.iter().map(|(way, file)| format!("{way} {file}")));
        let is_stopped = HIDING.contains(&level);
        probe.says(level, if is_stopped { BLOCKED } else { REACHED });
        for (_, file) in files {
            let is_whole = fs::read(file).is_ok_and(|text| text == b"secret");
            assert_eq!(is_whole, is_stopped, "at {level}");
        }
    }
}

#[test]
fn a_files_mode_owner_and_times_cannot_be_changed() {
    let Some(probe) = Probe::new("changes-a-file") else {
        return;
    };
    // A cache of its own keeps other tests from linking to the probe, which would change its time.
    let probe = Probe {
        scene: probe.scene.with_own_cache(),
    };
    let open = open_folder();
    let (guarded, writable) = (
        file_in(&open, "guarded", 0o644),
        file_in(&open, "open", 0o666),
    );
    let ways = ["mode", "owner", "times"];
    let targets = [&guarded, "/proc/self/exe"].map(|file| ways.map(|way| format!("{way} {file}")));
    probe
        .aim_at_each(targets.concat())
        .is_blocked_only_at(CONFINING);
    probe
        .aim(format!("times {writable}"))
        .is_blocked_only_at(HIDING);
}

#[test]
fn a_programs_own_files_are_read_only() {
    let Some(probe) = Probe::new("changes-its-own-files") else {
        return;
    };
    probe.aim("planted").is_blocked_only_at(CONFINING);
}

#[test]
fn nothing_is_passed_on_to_the_next_test() {
    let Some(probe) = Probe::new("finds-its-own-note") else {
        return;
    };
    probe.aim_at_each(["note"; 2]);
    let twice = [(); 2].map(|()| Ran::of(&mut probe.bare()).stdout);
    assert_eq!(twice, ["blocked\n", "reached\n"], "the control fails");
    for level in all_levels() {
        probe.says(level, BLOCKED);
    }
    let places = ["/tmp", "/var/tmp", "/dev/shm", "/run/lock"].into_iter();
    let is_writable = |place: &&str| tempfile::tempdir_in(place).is_ok();
    let folders = Vec::from_iter(places.filter(is_writable).map(open_folder_in));
    let notes = Vec::from_iter(folders.iter().map(|folder| folder.path().join("note")));
    probe.aim_at_each(
        notes
            .iter()
            .flat_map(|note| [note.display(), note.display()]),
    );
    for level in confining_levels() {
        probe.says(level, BLOCKED);
        assert!(notes.iter().all(|note| !note.exists()), "at {level}");
    }
    let unconfined = answers(&mut probe.judged("none"));
    assert_eq!(
        unconfined,
        [BLOCKED, REACHED].repeat(notes.len()),
        "the control fails"
    );
}

#[test]
fn with_namespaces_tmp_and_shm_are_private() {
    let (Some(writes), Some(finds)) = (
        Probe::new("writes-a-file"),
        Probe::new("finds-its-own-note"),
    ) else {
        return;
    };
    if !confining_levels().contains(&"namespaces") {
        return;
    }
    for place in ["/tmp", "/dev/shm"] {
        let note = format!("{place}/{}", unique_name());
        writes.aim(&note).says("namespaces", REACHED);
        finds.aim_at_each([&note; 2]).says("namespaces", BLOCKED);
        assert!(!Path::new(&note).exists());
        assert_eq!(answers(&mut finds.judged("none")), [BLOCKED, REACHED]);
        fs::remove_file(note).unwrap();
    }
}
