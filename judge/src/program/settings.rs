//! The settings file, in which a course picks its compilers and their flags.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use crate::program::language::{LANGUAGES, Language};
use crate::system::environment::variable;

const NAME: &str = "judge.yaml";
const VERSION: u32 = 1;
const MOST_BYTES: u64 = 64 << 10;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// The file that they came from.
    #[serde(skip)]
    pub(crate) path: Option<PathBuf>,
    version: Option<u32>,
    languages: BTreeMap<String, LanguageSettings>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LanguageSettings {
    /// A command on `PATH`, or an absolute path.
    pub(crate) compiler: Option<String>,
    /// In place of the default flags.
    pub(crate) flags: Option<Vec<String>>,
    /// For the interpreter or the virtual machine.
    pub(crate) run_flags: Vec<String>,
}

impl Settings {
    /// Reads the file asked for, else `$JUDGE_SETTINGS`, else the current folder's, else the user's.
    pub(crate) fn load(asked_for: Option<&Path>) -> Result<Self> {
        let configuration =
            variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")));
        let usual = [PathBuf::from(NAME)]
            .into_iter()
            .chain(configuration.map(|folder| folder.join("judge").join(NAME)));
        let named = asked_for
            .map(Path::to_owned)
            .or_else(|| variable("JUDGE_SETTINGS"));
        let Some(path) = named
            .into_iter()
            .chain(usual.filter(|path| path.is_file()))
            .next()
        else {
            return Ok(Self::default());
        };
        let settings = Self::read(&path)
            .with_context(|| format!("in the settings file {}", path.display()))?;
        Ok(Self {
            path: Some(path),
            ..settings
        })
    }

    pub(crate) fn of(&self, language: &Language) -> LanguageSettings {
        self.languages.get(language.id).cloned().unwrap_or_default()
    }

    fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)?
            .take(MOST_BYTES + 1)
            .read_to_end(&mut bytes)?;
        ensure!(
            bytes.len() as u64 <= MOST_BYTES,
            "it is larger than {} KiB",
            MOST_BYTES >> 10
        );
        let settings: Option<Self> = serde_saphyr::from_str(&problems::text::decode(&bytes))?;
        let settings = settings.unwrap_or_default();
        if let Some(version) = settings.version.filter(|&version| version != VERSION) {
            bail!("it is of version {version}, and this judge reads version {VERSION}");
        }
        for (id, language) in &settings.languages {
            let ids = LANGUAGES.map(|language| language.id).join(", ");
            ensure!(
                Language::with_id(id).is_some(),
                "unknown language `{id}`; the languages are {ids}"
            );
            // A compiler is asked for its version outside any sandbox, and this file may have come
            // in a student's folder: it must not be able to point at a file beside it.
            if let Some(compiler) = language
                .compiler
                .as_deref()
                .filter(|compiler| compiler.contains('/'))
            {
                let path = Path::new(compiler);
                let is_fixed =
                    path.is_absolute() && !path.iter().any(|part| part == "proc" || part == "..");
                ensure!(
                    is_fixed,
                    "`{compiler}` must be the name of a command, or a plain absolute path"
                );
            }
        }
        Ok(settings)
    }
}
