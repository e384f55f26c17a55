//! All of standard input as one slice, by the cheapest means.

use std::io::{self, Read};
use std::ops::Deref;

#[cfg(target_os = "linux")]
use super::mapping::Mapping;

pub(crate) enum StandardInput {
    #[cfg(target_os = "linux")]
    Mapped(Mapping),
    Copied(Vec<u8>),
}

impl StandardInput {
    pub(crate) fn read() -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(mapping) = Mapping::of_standard_input() {
            return Ok(Self::Mapped(mapping));
        }
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        Ok(Self::Copied(bytes))
    }
}

impl Deref for StandardInput {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            #[cfg(target_os = "linux")]
            Self::Mapped(mapping) => mapping.bytes(),
            Self::Copied(bytes) => bytes,
        }
    }
}
