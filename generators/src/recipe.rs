//! Families, their parameters, and what can be wrong with a recipe.

use std::ops::RangeInclusive;

use crate::random::Random;
use crate::reader::InvalidInput;

/// Why a recipe makes no input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct RecipeError(#[from] ErrorKind);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ErrorKind {
    #[error("{challenge} has no family `{found}`; its families are {}", known.join(", "))]
    UnknownFamily {
        challenge: &'static str,
        found: String,
        known: Vec<&'static str>,
    },
    #[error("{family} has no parameter `{found}`; its parameters are {}", known.join(", "))]
    UnknownParameter {
        family: &'static str,
        found: String,
        known: Vec<&'static str>,
    },
    #[error("`{0}` is not of the form KEY=VALUE")]
    NoValue(String),
    #[error("`{0}` is given twice")]
    Repeated(String),
    #[error("`{name}={found}`: expected {expected}")]
    BadValue {
        name: &'static str,
        found: String,
        expected: String,
    },
    #[error("these parameters do not fit together: {0}")]
    Conflict(&'static str),
    #[error("these parameters make an invalid input: {0}")]
    Invalid(InvalidInput),
}

/// Fails with `rule` unless it holds. This is for rules that involve several parameters.
pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), ErrorKind> {
    holds.then_some(()).ok_or(ErrorKind::Conflict(rule))
}

/// An input, or why there is none.
pub(crate) type BuildResult = Result<Vec<u8>, ErrorKind>;

/// A named way to make inputs of one shape, such as `planted`.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) parameters: &'static [&'static dyn AnyParameter],
    pub(crate) build: fn(&Arguments, &mut Random) -> BuildResult,
}

impl Family {
    pub(crate) fn manual(&self) -> String {
        let parameters: String = self.parameters.iter().map(|one| one.manual()).collect();
        format!("{}: {}\n{parameters}", self.name, self.about)
    }
}

/// The type of a parameter: how its value is parsed and described.
pub(crate) trait ValueType: Sync {
    type Value;

    fn parse(&self, text: &str) -> Option<Self::Value>;

    /// Completes the sentence "expected …".
    fn expected(&self) -> String;
}

impl ValueType for RangeInclusive<usize> {
    type Value = usize;

    fn parse(&self, text: &str) -> Option<usize> {
        text.parse().ok().filter(|number| self.contains(number))
    }

    fn expected(&self) -> String {
        format!("{} to {}", self.start(), self.end())
    }
}

/// One of a few named values.
pub(crate) struct Choice<T: 'static>(pub(crate) &'static [(&'static str, T)]);

impl<T: Copy + Sync> ValueType for Choice<T> {
    type Value = T;

    fn parse(&self, text: &str) -> Option<T> {
        let found = self.0.iter().find(|(name, _)| *name == text);
        found.map(|&(_, value)| value)
    }

    fn expected(&self) -> String {
        let names: Vec<&str> = self.0.iter().map(|&(name, _)| name).collect();
        names.join(" or ")
    }
}

pub(crate) struct Parameter<K> {
    name: &'static str,
    default: &'static str,
    value_type: K,
    about: &'static str,
}

pub(crate) type Number = Parameter<RangeInclusive<usize>>;

impl<K> Parameter<K> {
    pub(crate) const fn new(
        name: &'static str,
        default: &'static str,
        value_type: K,
        about: &'static str,
    ) -> Self {
        Self {
            name,
            default,
            value_type,
            about,
        }
    }
}

/// A parameter without its value type, so that a family can keep all of its own in one list.
pub(crate) trait AnyParameter: Sync {
    fn name(&self) -> &'static str;

    fn manual(&self) -> String;
}

impl<K: ValueType> AnyParameter for Parameter<K> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn manual(&self) -> String {
        let setting = format!("{}={}", self.name, self.default);
        let expected = self.value_type.expected();
        format!("    {setting:<21} {} ({expected})\n", self.about)
    }
}

/// The `key=value` pairs of a recipe. Every key is a parameter of the recipe's family.
pub(crate) struct Arguments<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Arguments<'a> {
    pub(crate) fn new(family: &Family, settings: &[&'a str]) -> Result<Self, ErrorKind> {
        let known: Vec<&str> = family.parameters.iter().map(|one| one.name()).collect();
        let mut given = Vec::new();
        for &setting in settings {
            let Some((key, value)) = setting.split_once('=') else {
                return Err(ErrorKind::NoValue(setting.to_owned()));
            };
            if !known.contains(&key) {
                return Err(ErrorKind::UnknownParameter {
                    family: family.name,
                    found: key.to_owned(),
                    known,
                });
            }
            if given.iter().any(|&(earlier, _)| earlier == key) {
                return Err(ErrorKind::Repeated(key.to_owned()));
            }
            given.push((key, value));
        }
        Ok(Self(given))
    }

    pub(crate) fn get<K: ValueType>(
        &self,
        parameter: &Parameter<K>,
    ) -> Result<K::Value, ErrorKind> {
        let given = self.0.iter().find(|&&(key, _)| key == parameter.name);
        let text = given.map_or(parameter.default, |&(_, value)| value);
        let value = parameter.value_type.parse(text);
        value.ok_or_else(|| ErrorKind::BadValue {
            name: parameter.name,
            found: text.to_owned(),
            expected: parameter.value_type.expected(),
        })
    }
}
