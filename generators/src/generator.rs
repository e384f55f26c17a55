//! The public interface to one challenge's generator.

use std::fmt;

use crate::input::Input;
use crate::random::Random;
use crate::reader::InvalidInput;
use crate::recipe::{Arguments, ErrorKind, Family, RecipeError};
use crate::shrink::shrink;
use crate::word_spec;

type StillFails<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

/// Makes, validates and shrinks the inputs of one challenge.
pub struct Generator {
    name: &'static str,
    families: &'static [&'static [Family]],
    validate: fn(&[u8]) -> Result<(), InvalidInput>,
    small_input: fn(&mut Random) -> Vec<u8>,
    shrink: fn(&[u8], StillFails) -> Vec<u8>,
}

impl Generator {
    pub(crate) const fn new<I: Input>(
        name: &'static str,
        families: &'static [&'static [Family]],
        small_input: fn(&mut Random) -> Vec<u8>,
    ) -> Self {
        Self {
            name,
            families,
            validate: I::validate,
            small_input,
            shrink: shrink::<I>,
        }
    }

    /// The name of the challenge.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Makes a valid input of a family. Each parameter is `key=value`; the others take defaults.
    ///
    /// # Errors
    ///
    /// If the family or a parameter is unknown, or the values ask for more than the limits allow.
    pub fn generate(
        &self,
        family: &str,
        parameters: &[&str],
        seed: u64,
    ) -> Result<Vec<u8>, RecipeError> {
        let family = self.family(family)?;
        let arguments = Arguments::new(family, parameters)?;
        let input = (family.build)(&arguments, &mut Random::new(seed))?;
        self.validate(&input).map_err(ErrorKind::Invalid)?;
        Ok(input)
    }

    /// Checks an input against the statement, to the byte.
    ///
    /// # Errors
    ///
    /// Names the first line that breaks the format or a limit.
    pub fn validate(&self, input: &[u8]) -> Result<(), InvalidInput> {
        (self.validate)(input)
    }

    /// Makes a valid input of a few kilobytes at most, full of cases that expose common bugs.
    pub fn small_input(&self, seed: u64) -> Vec<u8> {
        (self.small_input)(&mut Random::new(seed))
    }

    /// Makes an input smaller for as long as `still_fails` returns true for the result.
    ///
    /// `still_fails` sees only valid inputs, and none twice. An invalid input comes back as it is.
    pub fn shrink(&self, input: &[u8], still_fails: &mut dyn FnMut(&[u8]) -> bool) -> Vec<u8> {
        (self.shrink)(input, still_fails)
    }

    /// The help text that lists the families and their parameters.
    pub fn manual(&self) -> String {
        let families: Vec<String> = self.families().map(Family::manual).collect();
        format!(
            "Families of {}, each parameter with its default:\n\n{}\n{}",
            self.name,
            families.join("\n"),
            word_spec::manual()
        )
    }

    fn families(&self) -> impl Iterator<Item = &'static Family> {
        self.families.iter().copied().flatten()
    }

    fn family(&self, name: &str) -> Result<&Family, ErrorKind> {
        let found = self.families().find(|family| family.name == name);
        found.ok_or_else(|| ErrorKind::UnknownFamily {
            challenge: self.name,
            found: name.to_owned(),
            known: self.families().map(|family| family.name).collect(),
        })
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Generator")
            .field(&self.name)
            .finish()
    }
}
