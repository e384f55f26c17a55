//! Runs a probe with and without a protection.

use std::fmt::Display;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use serde_json::Value;
use tempfile::TempDir;

use crate::harness::{Ran, Scene, all_levels, has, program};

pub(crate) const REACHED: &str = "reached";
pub(crate) const BLOCKED: &str = "blocked";

pub(crate) const CONFINING: &[&str] = &["namespaces", "landlock", "user"];
/// The levels that do not rest on file modes.
pub(crate) const HIDING: &[&str] = &["namespaces", "landlock"];

/// A probe in the scene's folder `probe`. Each test in the folder `tests` names one target.
pub(crate) struct Probe {
    pub(crate) scene: Scene,
}

impl Probe {
    pub(crate) fn new(name: &str) -> Option<Self> {
        let scene = Scene::new();
        scene.copy(program(&format!("probes/{name}.c")), "probe/main.c");
        scene.copy(program("probes/probe.h"), "probe/probe.h");
        has("gcc").then_some(Self { scene })
    }

    pub(crate) fn aim(&self, target: impl Display) -> &Self {
        self.aim_at_each([target])
    }

    pub(crate) fn aim_at_each(&self, targets: impl IntoIterator<Item = impl Display>) -> &Self {
        let _ = fs::remove_dir_all(self.path("tests"));
        for (number, target) in (1..).zip(targets) {
            self.scene
                .write(&format!("tests/{number}.in"), target.to_string())
                .write(&format!("tests/{number}.ans"), REACHED);
        }
        self
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.scene.path(name).display().to_string()
    }

    /// The judge, ready to run the probe on one target after another.
    pub(crate) fn judged(&self, level: &str) -> Command {
        let run = ["run", "tests", "probe", "--json", "--jobs", "1"];
        self.scene
            .command(&[&run[..], &["--isolation", level]].concat())
    }

    /// The probe, built and ready to start on its first target with no judge at all.
    pub(crate) fn bare(&self) -> Command {
        let bare = self.scene.path("bare");
        if !bare.exists() {
            self.build(&self.path("probe/main.c"), "bare");
        }
        let mut command = self.scene.command_of(bare);
        command.stdin(File::open(self.path("tests/1.in")).unwrap());
        command
    }

    /// Compiles a C source to the scene's file `name`, and returns its path.
    pub(crate) fn build(&self, source: &str, name: &str) -> String {
        let built = self.path(name);
        Ran::of(Command::new("gcc").args(["-pthread", "-o", &built, source])).exits(0);
        built
    }

    /// Asserts what the probe says of every target at this level.
    #[track_caller]
    pub(crate) fn says(&self, level: &str, expected: &str) {
        for (number, said) in (1..).zip(answers(&mut self.judged(level))) {
            let target = self.scene.read(&format!("tests/{number}.in"));
            assert_eq!(said, expected, "{target} at {level}");
        }
    }

    /// Asserts that these levels block the probe, and that it gets through at all others. Those
    /// include `none`, which is the control.
    #[track_caller]
    pub(crate) fn is_blocked_only_at(&self, levels: &[&str]) {
        for level in all_levels() {
            self.says(
                level,
                if levels.contains(&level) {
                    BLOCKED
                } else {
                    REACHED
                },
            );
        }
    }

    /// The control for a sandbox in which the probe could not work at all.
    #[track_caller]
    pub(crate) fn is_never_blocked(&self) {
        self.is_blocked_only_at(&[]);
    }
}

/// What a probe says of each target, or else its verdict and the reason for that.
#[track_caller]
pub(crate) fn answers(judge: &mut Command) -> Vec<String> {
    let result = Ran::of(judge).result();
    let answer = |test: &Value| match (test["verdict"].as_str().unwrap(), test["message"].as_str())
    {
        ("AC", _) => REACHED.to_owned(),
        ("WA", Some("line 1: expected reached, got blocked")) => BLOCKED.to_owned(),
        (verdict, message) => format!("{verdict}: {}", message.unwrap_or_default()),
    };
    let answers = Vec::from_iter(result["tests"].as_array().unwrap().iter().map(answer));
    assert!(!answers.is_empty(), "the probe did not run: {result:#}");
    answers
}

pub(crate) fn set_mode(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// A new folder in `parent`, in which file modes stop nobody.
pub(crate) fn open_folder_in(parent: &str) -> TempDir {
    let folder = tempfile::tempdir_in(parent).unwrap();
    set_mode(folder.path(), 0o777);
    folder
}

pub(crate) fn open_folder() -> TempDir {
    open_folder_in("/tmp")
}

/// Makes a file with this mode, and returns its path.
pub(crate) fn file_in(folder: &TempDir, name: &str, mode: u32) -> String {
    let path = folder.path().join(name);
    fs::write(&path, "secret").unwrap();
    set_mode(&path, mode);
    path.display().to_string()
}

/// A name that no other test, in this run or another, uses.
pub(crate) fn unique_name() -> String {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!(
        "jt{}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    )
}

/// `command`, started by another that takes it as its last arguments.
pub(crate) fn through(starter: &[&str], command: &Command) -> Command {
    let mut outer = Command::new(starter[0]);
    outer
        .args(&starter[1..])
        .arg(command.get_program())
        .args(command.get_args());
    outer.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    outer.current_dir(command.get_current_dir().unwrap());
    outer
}
