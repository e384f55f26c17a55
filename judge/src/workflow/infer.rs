//! Infers a description of a problem's inputs from its tests.

use std::io::{self, BufRead, BufReader};

use anyhow::{Context, Result};
use input_format::{Format, Inference};

use crate::check::{Case, Data};
use crate::task::is_added_test;

pub(crate) struct Inferred {
    /// The description, whose last comments name the misfits. The error is a sentence that says why
    /// there is none.
    pub(crate) format: Result<Format, String>,
    /// The name of each test that does not fit the rest, and why.
    pub(crate) misfits: Vec<(String, String)>,
}

/// The tests that hardening added came from a description, so they are no evidence for one.
pub(crate) fn infer_format(cases: &[Case]) -> Result<Inferred> {
    let cases = Vec::from_iter(cases.iter().filter(|case| !is_added_test(&case.name)));
    let inference = infer_from(&Vec::from_iter(cases.iter().map(|case| &case.input)))?;
    let named = |(index, why): (usize, String)| (cases[index].name.clone(), why);
    let misfits = Vec::from_iter(inference.misfits.into_iter().map(named));
    let reason = inference.reason.unwrap_or_default();
    let format = match inference.format {
        Some(format) => Ok(naming(&misfits, format)),
        None => Err(format!("the inputs cannot be described: {reason}")),
    };
    Ok(Inferred { format, misfits })
}

pub(crate) fn infer_from(inputs: &[&Data]) -> Result<Inference> {
    let sizes = Vec::from_iter(inputs.iter().map(|input| input.size()));
    let open = |index: usize| -> io::Result<Box<dyn BufRead>> {
        let input = inputs[index].open();
        let input = input.map_err(|error| io::Error::other(format!("{error:#}")))?;
        Ok(Box::new(BufReader::new(input)))
    };
    input_format::infer(&sizes, &open).context("cannot read the tests")
}

/// The comments go last, so that the lines that they cite keep their numbers.
fn naming(misfits: &[(String, String)], format: Format) -> Format {
    const MOST_NAMED: usize = 20;
    let mut text = format.text().to_owned();
    for (name, why) in misfits.iter().take(MOST_NAMED) {
        let comment = format!("# Test {name} does not fit: {why}");
        text.extend(
            comment
                .chars()
                .filter(|letter| !letter.is_control())
                .chain(['\n']),
        );
    }
    if misfits.len() > MOST_NAMED {
        text += &format!("# Nor do {} more.\n", misfits.len() - MOST_NAMED);
    }
    // Comments can only make it too long, and then it does without them.
    Format::parse(&text).unwrap_or(format)
}
