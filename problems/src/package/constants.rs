//! The `{{name}}` constants of `problem.yaml`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::bounds::{self, size};
use crate::error::{LoadError, Result};
use crate::listing::{Entry, Listing};
use crate::yaml::Node;

/// Values by `name` and by `name.variant`.
pub(super) struct Constants(HashMap<String, String>);

impl Constants {
    pub(super) fn read(settings: &Node) -> Result<Self> {
        let mut values = HashMap::new();
        for constant in settings
            .read("constants", Node::entries)?
            .unwrap_or_default()
        {
            let name = constant.key();
            let mut value = constant;
            if constant.is_map() {
                value = constant.require("value")?;
                for variant in constant.entries()? {
                    values.insert(
                        format!("{name}.{}", variant.key()),
                        variant.text()?.to_owned(),
                    );
                }
            }
            values.insert(format!("{name}.value"), value.text()?.to_owned());
            values.insert(name.to_owned(), value.text()?.to_owned());
        }
        Ok(Self(values))
    }

    /// Replaces the constants in `text`, the contents of `file`. Other braces are left alone.
    pub(super) fn fill_in(&self, file: &Entry, text: &str) -> Result<String> {
        let mut pieces = text.split_inclusive("}}");
        pieces.try_fold(String::new(), |mut filled, piece| {
            let used = piece
                .strip_suffix("}}")
                .and_then(|piece| piece.rsplit_once("{{"));
            match used.and_then(|(before, name)| Some([before, self.0.get(name)?])) {
                Some(replaced) => filled.extend(replaced),
                None => filled.push_str(piece),
            }
            if filled.len() as u64 > bounds::TEXT_BYTES {
                let limit = size(bounds::TEXT_BYTES);
                return Err(
                    file.error(format!("constants expand this beyond the limit of {limit}"))
                );
            }
            Ok(filled)
        })
    }

    /// Whether any file of `program` uses a constant.
    pub(super) fn are_used_by(&self, listing: &Listing, program: &Entry) -> Result<bool> {
        if !self.0.is_empty() {
            for file in listing.files_of(program) {
                if self.filled(file)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The path of `program`, or of a filled-in copy below `copies` if it uses any constant.
    pub(super) fn resolve(
        &self,
        listing: &Listing,
        program: &Entry,
        copies: &Path,
    ) -> Result<PathBuf> {
        if !self.are_used_by(listing, program)? {
            return Ok(program.path.clone());
        }
        for file in listing.files_of(program) {
            let copy = copies.join(&file.name);
            let text = self.filled(file)?;
            let write = || {
                fs::create_dir_all(copy.parent().unwrap_or(copies))?;
                // Each mention of a program copies it again, and the old copy may be read-only.
                let _ = fs::remove_file(&copy);
                let Some(text) = text else {
                    return fs::copy(&file.path, &copy).map(drop);
                };
                fs::write(&copy, text)?;
                fs::set_permissions(&copy, fs::metadata(&file.path)?.permissions())
            };
            write().map_err(LoadError::io(&copy))?;
        }
        Ok(copies.join(&program.name))
    }

    /// The text with its constants filled in. `None` if it uses none or is too large for a source.
    fn filled(&self, file: &Entry) -> Result<Option<String>> {
        if fs::metadata(&file.path).is_ok_and(|metadata| metadata.len() > bounds::TEXT_BYTES) {
            return Ok(None);
        }
        let text = file.text()?;
        Ok(Some(self.fill_in(file, &text)?).filter(|filled| *filled != text))
    }
}
