//! The settings file, in which a course picks its compilers and their flags.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use problems::yaml::{self, Node};

use super::language::Language;
use crate::system::{start_of_file, variable};

const NAME: &str = "judge.yaml";
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 64 << 10;

#[derive(Debug, Default)]
pub(crate) struct Settings {
    /// The file that they came from.
    pub(crate) path: Option<PathBuf>,
    languages: BTreeMap<&'static str, LanguageSettings>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LanguageSettings {
    /// A command on `PATH`, or an absolute path.
    pub(crate) compiler: Option<String>,
    /// These replace the default flags.
    pub(crate) flags: Option<Vec<String>>,
    /// Flags for the interpreter or the virtual machine.
    pub(crate) run_flags: Vec<String>,
}

impl Settings {
    /// Reads the file asked for, else `$JUDGE_SETTINGS`, else the current folder's, else the user's.
    pub(crate) fn load(asked_for: Option<&Path>) -> Result<Self> {
        let configuration =
            variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")));
        let mut usual = [PathBuf::from(NAME)]
            .into_iter()
            .chain(configuration.map(|folder| folder.join("judge").join(NAME)));
        let named = asked_for
            .map(Path::to_owned)
            .or_else(|| variable("JUDGE_SETTINGS"));
        let path = named.or_else(|| usual.find(|path| path.is_file()));
        path.map_or(Ok(Self::default()), |path| {
            Self::read(&path).with_context(|| format!("in the settings file {}", path.display()))
        })
    }

    pub(crate) fn of(&self, language: &Language) -> LanguageSettings {
        self.languages.get(language.id).cloned().unwrap_or_default()
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = start_of_file(path, MAX_BYTES + 1)?;
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "it is larger than {} KiB",
            MAX_BYTES >> 10
        );
        let top = yaml::parse(Path::new(""), &problems::text::decode(&bytes))?;
        let version = top.read("version", |node| node.whole_number(0..=u32::MAX))?;
        if let Some(version) = version.filter(|&version| version != VERSION) {
            bail!("it is of version {version}, and this judge reads version {VERSION}");
        }
        top.allow_keys(&["version", "languages"])?;
        let mut languages = BTreeMap::new();
        for node in top.read("languages", Node::entries)?.unwrap_or_default() {
            let language = Language::named(node.key()).map_err(|why| node.error(why))?;
            languages.insert(language.id, LanguageSettings::read(node)?);
        }
        let path = Some(path.to_owned());
        Ok(Self { path, languages })
    }
}

impl LanguageSettings {
    fn read(node: &Node) -> Result<Self> {
        node.allow_keys(&["compiler", "flags", "run_flags"])?;
        let compiler = node.read("compiler", Node::text)?;
        // A compiler is asked for its version outside any sandbox. This file may have come in a
        // student's folder, so it must not be able to name a file beside it.
        if let Some(path) = compiler.filter(|name| name.contains('/')).map(Path::new)
            && (!path.is_absolute() || path.iter().any(|part| part == "proc" || part == ".."))
        {
            let rule = "must be the name of a command, or a plain absolute path";
            bail!(node.error(format!("`{}` {rule}", path.display())));
        }
        Ok(Self {
            compiler: compiler.map(str::to_owned),
            flags: node.read("flags", Node::texts)?,
            run_flags: node.read("run_flags", Node::texts)?.unwrap_or_default(),
        })
    }
}
