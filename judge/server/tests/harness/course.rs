//! A course in a temporary folder, and the processes that run it.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output};
use std::sync::OnceLock;

use tempfile::{NamedTempFile, TempDir};

use super::postgres::Postgres;
use super::{Client, between, fixture, wait_for};

/// Other tests keep the cores busy, and would starve grading at its usual low priority. The
/// benchmark has the machine to itself.
const PRIORITY: &[&str] = match env!("CARGO_CRATE_NAME").as_bytes() {
    b"load" => &[],
    _ => &["--nice", "0"],
};

pub(crate) struct Course {
    pub(crate) folder: TempDir,
    pub(crate) postgres: Option<Postgres>,
}

/// Killed, with SIGKILL, when it is dropped.
pub(crate) struct Process {
    pub(crate) child: Child,
    log: NamedTempFile,
}

pub(crate) struct Site {
    pub(crate) process: Process,
    pub(crate) url: String,
}

impl Course {
    pub(crate) fn on_sqlite() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            postgres: None,
        }
    }

    pub(crate) fn on_postgres() -> Option<Self> {
        Some(Self {
            postgres: Some(Postgres::new()?),
            ..Self::on_sqlite()
        })
    }

    pub(crate) fn data(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        self.command(arguments, self.data()).output().unwrap()
    }

    /// Returns the student's token.
    pub(crate) fn add_user(&self, name: &str) -> String {
        let output = self.run(&["add-user", name]);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    /// Serves the problem `sum` on a free port, with these flags.
    pub(crate) fn serve(&self, flags: &[&str]) -> Site {
        self.serve_at(
            "127.0.0.1:0",
            &[&["--problem", &fixture("sum")], flags].concat(),
        )
    }

    pub(crate) fn serve_at(&self, address: &str, flags: &[&str]) -> Site {
        let arguments = [
            &["serve", "--listen", address],
            flags,
            isolation(),
            PRIORITY,
        ]
        .concat();
        let mut process = Process::start(self.command(&arguments, self.data()));
        let log = process.wait_for_line("listening on ");
        let url = between(&log, "listening on ", "\n").to_owned();
        // It answers only after it has printed all that it will.
        Client::stranger(&url).get("/healthz").expect(200);
        Site { process, url }
    }

    /// With PostgreSQL, it shares no folder with any other process.
    pub(crate) fn worker(&self, name: &str) -> Process {
        let own = self
            .postgres
            .as_ref()
            .map(|_| self.folder.path().join(name));
        let arguments = [&["worker", "--jobs", "1"], isolation(), PRIORITY].concat();
        let mut process = Process::start(self.command(&arguments, own.unwrap_or(self.data())));
        process.wait_for_line("grading ");
        process
    }

    fn command(&self, arguments: &[&str], data: PathBuf) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_judge-server"));
        command.args(arguments).arg("--data").arg(data);
        command.env("TZ", "UTC").env_remove("JUDGE_SERVER_DATABASE");
        if let Some(postgres) = &self.postgres {
            command.args(["--database", &postgres.url]);
        }
        command
    }
}

impl Process {
    pub(crate) fn start(mut command: Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let stream = || log.as_file().try_clone().unwrap();
        let child = command.stdout(stream()).stderr(stream()).spawn();
        let child = child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        Self { child, log }
    }

    /// All that it has printed.
    pub(crate) fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Returns the log, once a whole line of it holds these words.
    pub(crate) fn wait_for_line(&mut self, words: &str) -> String {
        wait_for(words, || {
            let has_ended = self.child.try_wait().unwrap().is_some();
            let log = self.log();
            let is_there = log
                .split_once(words)
                .is_some_and(|(_, rest)| rest.contains('\n'));
            assert!(is_there || !has_ended, "it ended with: {log}");
            is_there.then_some(log)
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("{}", self.log());
        }
    }
}

impl Site {
    pub(crate) fn first_link(&self) -> String {
        between(&self.process.log(), "sign-in link: ", "\n").to_owned()
    }

    /// Spends the first start's link.
    pub(crate) fn instructor(&self) -> Client {
        Client::signed_in(&self.url, &self.first_link())
    }
}

/// The flags that this machine needs: none, unless it cannot confine programs.
pub(crate) fn isolation() -> &'static [&'static str] {
    static CANNOT_CONFINE: OnceLock<bool> = OnceLock::new();
    let cannot_confine = CANNOT_CONFINE.get_or_init(|| {
        // The address is refused next, if the isolation is not.
        let trial = Course::on_sqlite().run(&["serve", "--listen", ""]);
        String::from_utf8_lossy(&trial.stderr).contains("cannot confine")
    });
    if *cannot_confine {
        &["--isolation", "none"]
    } else {
        &[]
    }
}
