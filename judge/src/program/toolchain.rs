//! Finds each language's compiler, and the folders that a sandbox must show for it to work.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow};
use rustix::fs::{Access, access};
use sandbox::{Isolation, Setup};
use serde::{Deserialize, Serialize};

use super::language::{LANGUAGES, Language};
use super::settings::Settings;
use crate::system::{Cache, cannot, digest, output_of, read_json, stamp, variable, write_json};

/// Where version managers put their commands, below the home folder. They are searched after
/// `PATH`, which lacks them under `sudo` and `cron`.
const MANAGED: [&str; 6] = [
    ".cargo/bin",
    ".pyenv/shims",
    ".sdkman/candidates/java/current/bin",
    "miniconda3/bin",
    "miniforge3/bin",
    "anaconda3/bin",
];
/// What tells a version manager which version to start: variables, and files in the home folder.
const CHOICE_VARIABLES: [&str; 6] = [
    "HOME",
    "JAVA_HOME",
    "PYENV_ROOT",
    "PYENV_VERSION",
    "RUSTUP_HOME",
    "RUSTUP_TOOLCHAIN",
];
const CHOICE_FILES: [&str; 4] = [
    ".pyenv/version",
    ".rustup/settings.toml",
    ".jenv/version",
    ".tool-versions",
];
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
/// Commands that stand in for a compiler and keep files in the home folder.
const ACCELERATORS: [&str; 3] = ["ccache", "sccache", "distcc"];

/// A language's compiler, ready to run in a sandbox.
#[derive(Debug, Hash)]
pub(crate) struct Toolchain {
    pub(crate) compiler: PathBuf,
    /// The first line of what it says of itself.
    pub(crate) version: String,
    pub(crate) flags: Vec<String>,
    pub(crate) run_flags: Vec<String>,
    /// What a sandbox must show.
    pub(crate) shared: Vec<PathBuf>,
    /// Where its libraries are, if it has been copied from where it looks for them.
    pub(crate) moved_libraries: Option<PathBuf>,
    /// Changes when the compiler does.
    stamp: digest::Stamp,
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
        let index = LANGUAGES
            .iter()
            .position(|&known| known == language)
            .unwrap_or_default();
        let found = self.found[index].get_or_init(|| {
            self.discover(language, cache, isolation)
                .map(Arc::new)
                .map_err(|error| format!("{error:#}"))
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
        let candidates = settings
            .compiler
            .as_deref()
            .map_or(language.compilers.to_vec(), |own| vec![own]);
        let found = candidates
            .iter()
            .find_map(|name| search(name))
            .with_context(|| {
                format!(
                    "{} needs {}, which was not found; to install it: {}",
                    language.name, candidates[0], language.install
                )
            })?;
        let Installation {
            mut compiler,
            version,
            stamp,
        } = identify(cache, language, &found)?;

        let (mut shared, mut moved_libraries) = (Vec::new(), None);
        let folder = compiler.parent().unwrap_or(Path::new("/")).to_owned();
        let name = PathBuf::from(compiler.file_name().unwrap_or_default());
        match folder.parent().filter(|_| folder.ends_with("bin")) {
            Some(prefix) if SYSTEM.iter().any(|system| prefix == Path::new(system)) => {}
            Some(prefix) => {
                let reachable = sandbox::within_reach(isolation, prefix, &PARTS)?;
                shared.extend(
                    PARTS
                        .iter()
                        .map(|part| reachable.join(part))
                        .filter(|part| part.exists()),
                );
                moved_libraries = (reachable != prefix).then(|| reachable.join("lib"));
                compiler = reachable.join("bin").join(name);
            }
            // A course's own wrapper script.
            None => {
                compiler = sandbox::within_reach(isolation, &folder, &[&name.to_string_lossy()])?
                    .join(name);
                shared.push(compiler.clone());
            }
        }
        let default_flags = || language.flags.iter().map(|&flag| flag.to_owned()).collect();
        let flags = settings.flags.unwrap_or_else(default_flags);
        Ok(Toolchain {
            compiler,
            version,
            flags,
            run_flags: settings.run_flags,
            shared,
            moved_libraries,
            stamp,
        })
    }
}

/// Asks a command where and what it really is. That takes longer than all the rest of starting
/// up, so the answer is kept until anything that could change it does.
fn identify(cache: &Cache, language: &Language, found: &Path) -> Result<Installation> {
    let home = variable("HOME").unwrap_or_default();
    let choices = (
        CHOICE_VARIABLES.map(env::var_os),
        CHOICE_FILES.map(|file| stamp(&home.join(file))),
    );
    let key = digest::of((
        language.id,
        found,
        found.canonicalize().ok(),
        stamp(found),
        choices,
    ));
    let entry = cache.entry("toolchains", &key)?;
    let cached = read_json::<Installation>(&entry);
    if let Some(cached) = cached.filter(|cached| stamp(&cached.compiler) == Some(cached.stamp)) {
        return Ok(cached);
    }

    let located = (language.locate)(found).unwrap_or_else(|| found.to_owned());
    let mut compiler = located
        .canonicalize()
        .with_context(cannot("find", &located))?;
    // Clang is one program that takes its language from the name that it is called by.
    let twin = compiler.with_file_name("clang++");
    if language.id == "cpp" && twin.canonicalize().is_ok_and(|real| real == compiler) {
        compiler = twin;
    }
    let version = output_of(&compiler, &["--version"])
        .or_else(|| output_of(&compiler, &["-version"]))
        .with_context(|| {
            format!(
                "{} does not work; to install {}: {}",
                found.display(),
                language.name,
                language.install
            )
        })?;
    let version = version.lines().next().unwrap_or_default().trim().to_owned();
    let installation = Installation {
        stamp: stamp(&compiler).unwrap_or_default(),
        compiler,
        version,
    };
    write_json(&entry, &installation)?;
    Ok(installation)
}

#[derive(Deserialize, Serialize)]
struct Installation {
    compiler: PathBuf,
    version: String,
    stamp: digest::Stamp,
}

fn search(command: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let java = variable("JAVA_HOME").map(|home| home.join("bin"));
    let managed = variable("HOME")
        .into_iter()
        .flat_map(|home| MANAGED.map(|folder| home.join(folder)));
    let folders = env::split_paths(&path)
        .chain(java)
        .chain(managed)
        .filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(command)).find(|file| {
        let is_accelerator = |real: PathBuf| ACCELERATORS.iter().any(|name| real.ends_with(name));
        file.is_file()
            && access(file, Access::EXEC_OK).is_ok()
            && !file.canonicalize().is_ok_and(is_accelerator)
    })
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

/// The variables that let a sandboxed program use these toolchains.
pub(crate) fn environment(toolchains: &[Arc<Toolchain>]) -> Vec<(String, String)> {
    let joined = |folders: Vec<&Path>| {
        env::join_paths(folders)
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let own = toolchains
        .iter()
        .filter_map(|toolchain| toolchain.compiler.parent());
    let path = own
        .chain(["/usr/local/bin", "/usr/bin", "/bin"].map(Path::new))
        .collect();
    let libraries: Vec<_> = toolchains
        .iter()
        .filter_map(|toolchain| toolchain.moved_libraries.as_deref())
        .collect();
    // With a fixed seed, a program that leans on the order of a set gets the same verdict each time.
    let mut variables = vec![("PATH", joined(path)), ("PYTHONHASHSEED", "0".to_owned())];
    if !libraries.is_empty() {
        variables.push(("LD_LIBRARY_PATH", joined(libraries)));
    }
    variables
        .into_iter()
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}
