//! The levels of confinement, and which of them a host has.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::Context;
use crate::{Error, Job, Limits, Sandbox, Setup, Spool};

/// How a program is kept from the host.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Isolation {
    /// Its own file tree, processes and network, and a system call filter.
    Namespaces,
    /// Landlock rules on the host's file tree, and a system call filter.
    Landlock,
    /// A user of its own, and a system call filter. Needs root.
    User,
    /// Limits only: for one's own code.
    None,
}

impl Isolation {
    /// Every level, strongest first.
    pub const ALL: &[Self] = &[Self::Namespaces, Self::Landlock, Self::User, Self::None];

    /// The name used in flags and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Namespaces => "namespaces",
            Self::Landlock => "landlock",
            Self::User => "user",
            Self::None => "none",
        }
    }

    /// Tries every step of this level, since hosts refuse them at different points.
    pub fn probe(self) -> Result<(), Error> {
        let mut sandbox = Sandbox::open(&Setup::new(self, Limits::default()))?;
        let nothing = Spool::output(0).context("make a temporary file")?;
        let outcome = sandbox.run(Job::new(Vec::new(), &nothing, &nothing))?;
        if outcome.succeeded() {
            Ok(())
        } else {
            Err(Error::new(format!(
                "a trial run ended in {:?}",
                outcome.end
            )))
        }
    }

    /// The strongest level that works here, and why each stronger one does not.
    pub fn strongest() -> (Self, Vec<(Self, Error)>) {
        let mut refusals = Vec::new();
        for level in [Self::Namespaces, Self::Landlock, Self::User] {
            match level.probe() {
                Ok(()) => return (level, refusals),
                Err(why) => refusals.push((level, why)),
            }
        }
        (Self::None, refusals)
    }
}

impl fmt::Display for Isolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Isolation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|level| level.name() == name);
        found
            .copied()
            .ok_or_else(|| Error::new("the levels are namespaces, landlock, user and none"))
    }
}
