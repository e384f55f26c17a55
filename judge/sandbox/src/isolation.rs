//! The levels of confinement.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// How a program is isolated from the host.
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
