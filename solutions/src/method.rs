//! The three ways in which each challenge is solved.

use std::error::Error;
use std::fmt;
use std::str::FromStr;

/// How a [`Solver`](crate::Solver) finds its answer. All give the same bytes.
///
/// ```
/// use solutions::Method;
///
/// assert_eq!("model".parse(), Ok(Method::Model));
/// assert_eq!(Method::default().to_string(), "fast");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    /// The reference: exact, linear at worst, and tuned.
    #[default]
    Fast,
    /// The method that the course teaches, written to be read.
    Model,
    /// The definition, by brute force.
    Naive,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fast => "fast",
            Self::Model => "model",
            Self::Naive => "naive",
        })
    }
}

impl FromStr for Method {
    type Err = UnknownMethod;

    fn from_str(name: &str) -> Result<Self, UnknownMethod> {
        match name {
            "fast" => Ok(Self::Fast),
            "model" => Ok(Self::Model),
            "naive" => Ok(Self::Naive),
            _ => Err(UnknownMethod(name.to_owned())),
        }
    }
}

/// A name that is not that of a [`Method`].
///
/// ```
/// let error = "quick".parse::<solutions::Method>().unwrap_err();
/// assert_eq!(error.to_string(), r#"unknown method "quick": choose fast, model or naive"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownMethod(String);

impl fmt::Display for UnknownMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "unknown method {:?}: choose fast, model or naive",
            self.0
        )
    }
}

impl Error for UnknownMethod {}
