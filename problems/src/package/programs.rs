//! Finding a package's validators.

use super::{METADATA, Package};
use crate::error::{LoadError, Result};
use crate::listing::Entry;
use crate::{Checker, Layout};

pub(super) fn checker(package: &Package) -> Result<Checker> {
    let (listing, metadata) = (package.listing, &package.metadata);
    let mut found = programs_in(package, "output_validators");
    if let Some(program) = listing.get("output_validator") {
        match listing
            .children(&program.name)
            .collect::<Vec<_>>()
            .as_slice()
        {
            [] => {}
            // Packages of early drafts keep the program one folder further down.
            [inner] if inner.is_folder() => found.push(inner),
            _ => found.push(program),
        }
    }

    let is_needed = metadata.custom_validation || metadata.interactive || metadata.passes > 1;
    if found.is_empty() && is_needed {
        let folder = if metadata.is_legacy {
            "output_validators"
        } else {
            "output_validator"
        };
        let message =
            format!("this kind of problem needs an output validator; put one in {folder}");
        return Err(LoadError::new(&listing.root.join(METADATA), message));
    }
    if package.layout == Layout::KattisLegacy && !is_needed && metadata.checker_protocol.is_none() {
        for unused in found.drain(..) {
            let message = "not used, since problem.yaml does not say `validation: custom`";
            package.warn(&unused.name, message);
        }
    }
    Ok(if found.is_empty() {
        Checker::Tokens
    } else {
        Checker::Programs(package.resolve_all(&found)?)
    })
}

pub(super) fn input_validators<'a>(package: &Package<'a>) -> Vec<&'a Entry> {
    let mut found = programs_in(package, "input_validators");
    found.extend(programs_in(package, "input_format_validators"));
    found.retain(|validator| {
        let message = match validator.name.rsplit_once('.') {
            Some((_, "ctd")) => "Checktestdata validators are not run",
            Some((_, "viva")) => "VIVA validators are not run",
            _ => return true,
        };
        package.warn(&validator.name, message);
        false
    });
    found
}

/// The programs in `folder`: every file or non-empty folder, except notes and shared headers.
pub(super) fn programs_in<'a>(package: &Package<'a>, folder: &str) -> Vec<&'a Entry> {
    let is_program = |entry: &&Entry| {
        if entry.is_folder() {
            return package.listing.has_children(&entry.name);
        }
        let name = entry.file_name().to_ascii_lowercase();
        name != "readme"
            && ![".md", ".txt", ".h", ".hpp"]
                .iter()
                .any(|end| name.ends_with(end))
    };
    package
        .listing
        .children(folder)
        .filter(is_program)
        .collect()
}
