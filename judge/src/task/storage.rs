//! Where a problem's lock file and its generated tests are kept.

use std::path::PathBuf;

use problems::Problem;

use crate::system::{Cache, checkout, digest};

/// The content of each `testdata/NAME.lock`, by name.
const EMBEDDED_LOCKS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/locks.rs"));

pub(crate) struct Storage {
    /// A lock that is compiled into the judge. It is read in place of `lock_file`.
    pub(super) embedded_lock: Option<&'static str>,
    /// `None` for a built-in challenge outside a checkout.
    pub(super) lock_file: Option<PathBuf>,
    /// The name of the folder of generated tests.
    pub(super) tests_name: String,
    /// Whether that folder goes in the checkout's `testdata`, if the judge runs in a checkout.
    pub(super) prefers_checkout: bool,
    /// The folder that new tests can be added to. `None` if the judge has only a temporary copy.
    pub(crate) editable_folder: Option<PathBuf>,
}

impl Storage {
    pub(super) fn of_folder(cache: &Cache, problem: &Problem, seed: Option<u64>) -> Self {
        // An archive is unpacked to a new place in the cache each time, so its path means nothing.
        let folder = Some(&problem.root).filter(|root| !root.starts_with(cache.root()));
        Self {
            embedded_lock: None,
            lock_file: Some(problem.root.join("generators/plan.lock")),
            tests_name: format!("{}-{}", problem.name, digest::of((folder, seed))),
            prefers_checkout: false,
            editable_folder: folder.cloned(),
        }
    }

    pub(super) fn of_challenge(cache: &Cache, problem: &Problem, seed: Option<u64>) -> Self {
        let (name, checkout) = (&problem.name, checkout());
        let in_checkout = |path: String| Some(checkout.as_ref()?.join(path));
        let mut storage = Self::of_folder(cache, problem, seed);
        let embedded = EMBEDDED_LOCKS.iter().find(|(own, _)| own == name);
        storage.embedded_lock = embedded.map(|&(_, text)| text);
        storage.lock_file = in_checkout(format!("testdata/{name}.lock"));
        if storage.editable_folder.is_none() {
            storage.editable_folder = in_checkout(format!("problems/{name}"));
            if seed.is_none() {
                (storage.tests_name, storage.prefers_checkout) = (name.clone(), true);
            }
        }
        storage
    }
}
