//! Makes prebuilt folders, and lets builds use them.

use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};

use super::build::{Build, Built};
use super::host::Host;
use super::language::shell_command;
use super::prebuilt::Recipe;

/// Runs a build with the recipe's folder, if that is there. Only a build that cannot do without
/// the folder waits for it to be made.
pub(super) fn build_with(host: &Host, build: &Build<'_>, recipe: Option<Recipe>) -> Result<Built> {
    let Some(recipe) = recipe else {
        return build.run(host, None);
    };
    if recipe.prebuild.repaid_by == 0 {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let others_wait = ONE_AT_A_TIME.lock();
        let folder = find_or_make(host, &recipe).context("cannot build the standard library")?;
        drop(others_wait);
        return build.run(host, Some(&folder));
    }
    match host.prebuilts.find(&host.cache, &recipe) {
        // Only a success counts. A failure might be the folder's fault, and its messages may differ.
        Some(folder) => {
            if let built @ Ok(Ok(_)) = build.run(host, Some(&folder)) {
                return built;
            }
        }
        None => host.prebuilts.note_miss(recipe),
    }
    build.run(host, None)
}

/// Makes a folder that builds can do without. So a failure costs only time, and is not reported.
pub(super) fn make_if_missing(host: &Host, recipe: &Recipe) {
    (host.prebuilts).unless_begun(recipe, || find_or_make(host, recipe).is_ok());
}

/// Makes the folders that enough builds have missed. This is for a judge that gets its programs
/// one by one.
#[cfg(feature = "site")]
pub(crate) fn make_missed(host: &Host) {
    for recipe in host.prebuilts.take_missed() {
        make_if_missing(host, &recipe);
    }
}

fn find_or_make(host: &Host, recipe: &Recipe) -> Result<PathBuf> {
    if let Some(folder) = host.prebuilts.find(&host.cache, recipe) {
        return Ok(folder);
    }
    let build = Build {
        files: Vec::new(),
        command: &|_| shell_command(&recipe.prebuild.script),
        toolchains: std::slice::from_ref(&recipe.toolchain),
        is_product: |_| true,
    };
    let products = build.run(host, None)?;
    let products = products.map_err(|failure| anyhow!(failure.into_messages()))?;
    recipe.store(&host.cache, |folder| products.keep(folder))
}
