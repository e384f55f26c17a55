//! Prepares each language's compiler for the sandbox, which must show the compiler's folders.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};
use sandbox::{Isolation, Setup};

use super::installation::{self, Installation};
use super::language::{LANGUAGES, Language};
use super::sanitizer;
use super::settings::Settings;
use crate::system::Cache;

/// The folders of an installation that hold its programs and libraries. The rest, which may be a
/// whole home folder, is not shown.
const PARTS: [&str; 8] = [
    "bin",
    "lib",
    "lib64",
    "libexec",
    "include",
    "conf",
    "x86_64-conda-linux-gnu",
    "aarch64-conda-linux-gnu",
];
/// Installations that every sandbox shows.
const SYSTEM: [&str; 3] = ["/", "/usr", "/usr/local"];

/// A language's compiler, ready to run in a sandbox.
#[derive(Debug, Hash)]
pub(crate) struct Toolchain {
    pub(crate) installed: Installation,
    /// The installed compiler, or a copy of it that a sandbox's user can reach.
    pub(crate) compiler: PathBuf,
    pub(crate) flags: Vec<String>,
    pub(crate) run_flags: Vec<String>,
    /// What a sandbox must show.
    pub(crate) shared: Vec<PathBuf>,
    /// The folder of its libraries, if the compiler is a copy and would not find them by itself.
    pub(crate) moved_libraries: Option<PathBuf>,
}

/// The toolchains, each looked for when first needed.
#[derive(Debug)]
pub(crate) struct Toolchains {
    pub(crate) settings: Settings,
    found: [OnceLock<Result<Arc<Toolchain>, String>>; LANGUAGES.len()],
}

impl Toolchains {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            found: Default::default(),
        }
    }

    pub(super) fn get(
        &self,
        language: &Language,
        cache: &Cache,
        isolation: Isolation,
    ) -> Result<Arc<Toolchain>> {
        let index = LANGUAGES.iter().position(|&known| known == language);
        let found = self.found[index.unwrap_or_default()].get_or_init(|| {
            let found = self.discover(language, cache, isolation).map(Arc::new);
            found.map_err(|error| format!("{error:#}"))
        });
        found.clone().map_err(|why| anyhow!(why))
    }

    fn discover(
        &self,
        language: &Language,
        cache: &Cache,
        isolation: Isolation,
    ) -> Result<Toolchain> {
        let settings = self.settings.of(language);
        let installed = installation::find(cache, language, settings.compiler.as_deref())?;
        let mut compiler = installed.compiler.clone();

        let (mut shared, mut moved_libraries) = (Vec::new(), None);
        let folder = compiler.parent().unwrap_or(Path::new("/")).to_owned();
        let name = PathBuf::from(compiler.file_name().unwrap_or_default());
        match folder.parent().filter(|_| folder.ends_with("bin")) {
            Some(prefix) if SYSTEM.iter().any(|system| prefix == Path::new(system)) => {}
            Some(prefix) => {
                let reachable = sandbox::within_reach(isolation, prefix, &PARTS)?;
                let parts = PARTS.iter().map(|part| reachable.join(part));
                shared.extend(parts.filter(|part| part.exists()));
                moved_libraries = (reachable != prefix).then(|| reachable.join("lib"));
                compiler = reachable.join("bin").join(name);
            }
            // A compiler outside a `bin` folder is a course's own wrapper script.
            None => {
                compiler = sandbox::within_reach(isolation, &folder, &[&name.to_string_lossy()])?
                    .join(name);
                shared.push(compiler.clone());
            }
        }
        let default_flags = || language.flags.iter().map(|&flag| flag.to_owned()).collect();
        let flags = settings.flags.unwrap_or_else(default_flags);
        Ok(Toolchain {
            installed,
            compiler,
            flags,
            run_flags: settings.run_flags,
            shared,
            moved_libraries,
        })
    }
}

/// A sandbox's settings, with the folders that these toolchains need.
pub(crate) fn setup(
    isolation: Isolation,
    limits: sandbox::Limits,
    toolchains: &[Arc<Toolchain>],
) -> Setup {
    let mut setup = Setup::new(isolation, limits);
    let folders = toolchains.iter().flat_map(|toolchain| &toolchain.shared);
    setup.toolchain = folders.cloned().collect();
    setup
}

/// The environment variables that let a sandboxed program use these toolchains.
pub(crate) fn environment(toolchains: &[Arc<Toolchain>]) -> Vec<(String, String)> {
    let list = |name: &str, folders: Vec<&Path>| {
        let joined = env::join_paths(folders).unwrap_or_default();
        (name.to_owned(), joined.to_string_lossy().into_owned())
    };
    let own = toolchains.iter().filter_map(|one| one.compiler.parent());
    let usual = ["/usr/local/bin", "/usr/bin", "/bin"].map(Path::new);
    let mut variables = vec![list("PATH", own.chain(usual).collect())];
    // With a fixed seed, a program that depends on the order of a set always gets the same verdict.
    variables.push(("PYTHONHASHSEED".to_owned(), "0".to_owned()));
    variables.push(("ONLINE_JUDGE".to_owned(), "1".to_owned()));
    // As in C++ and Java, a thread that names no size for its stack gets a deep one.
    variables.push(("RUST_MIN_STACK".to_owned(), (256 << 20).to_string()));
    variables.extend(sanitizer::OPTIONS.map(|(name, value)| (name.to_owned(), value.to_owned())));
    let moved = toolchains.iter().map(|one| one.moved_libraries.as_deref());
    let libraries = Vec::from_iter(moved.flatten());
    if !libraries.is_empty() {
        variables.push(list("LD_LIBRARY_PATH", libraries));
    }
    variables
}
