//! Finds the members of a class to whom an instructor's extensions and overrides belong.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::Class;
use crate::program::Host;
use crate::workflow::assignment::Assignment;
use crate::workflow::gradebook::late::Extension;
use crate::workflow::gradebook::{Exception, Exceptions, Override, Worksheet, students_called};

/// By the index of the member.
#[derive(Default)]
pub(crate) struct SpecialCases {
    pub(super) extensions: HashMap<usize, Extension>,
    /// Also by the index of the problem, which is `None` for the total.
    pub(super) overrides: HashMap<(usize, Option<usize>), Override>,
}

impl SpecialCases {
    /// A student on the roster who has an override and handed nothing in joins the class.
    pub(crate) fn find(
        host: &Host,
        exceptions: &Exceptions,
        assignment: &Assignment,
        class: &mut Class,
        mut worksheet: Option<&mut Worksheet>,
    ) -> Result<Self> {
        let mut found = Self::default();
        for exception in &exceptions.overrides {
            let (text, node) = (&exception.student, &exception.node);
            let member = match member_called(exception, class, worksheet.as_deref())? {
                Some(member) => member,
                None => {
                    let absent = worksheet.as_mut().and_then(|sheet| sheet.add_absent(text));
                    let Some(student) = absent else {
                        let advice =
                            "to grade someone who handed nothing in, give a --roster that has them";
                        bail!(node.error(format!("{}; {advice}", nobody_called(text, class))));
                    };
                    class.add_absent(student)
                }
            };
            let place = (member, problem_of(exception, assignment)?);
            ensure!(
                found
                    .overrides
                    .insert(place, exception.value.1.clone())
                    .is_none(),
                node.error(format!(
                    "this grade of `{text}` has an override already; keep one"
                ))
            );
        }
        for exception in &exceptions.extensions {
            let (text, node) = (&exception.student, &exception.node);
            match member_called(exception, class, worksheet.as_deref())? {
                Some(member) => ensure!(
                    found.extensions.insert(member, exception.value).is_none(),
                    node.error(format!("`{text}` has an extension already; keep one"))
                ),
                // They may simply not have handed in yet.
                None => host.warn(node.error(nobody_called(text, class))),
            }
        }
        Ok(found)
    }
}

fn member_called<T>(
    exception: &Exception<T>,
    class: &Class,
    worksheet: Option<&Worksheet>,
) -> Result<Option<usize>> {
    let (text, students) = (&exception.student, class.students());
    match students_called(text, &students)[..] {
        [] => Ok(worksheet.and_then(|sheet| sheet.student_called(text))),
        [only] => Ok(Some(only)),
        ref several => {
            let labels = Vec::from_iter(several.iter().map(|&index| students[index].label()));
            let why = format!("`{text}` could be {}; give an id", labels.join(" or "));
            bail!(exception.node.error(why))
        }
    }
}

fn nobody_called(text: &str, class: &Class) -> String {
    let names = Vec::from_iter(class.members.iter().map(|one| &*one.student.name));
    format!(
        "nobody who handed in is called `{text}` ({})",
        problems::suggestion(text, &names)
    )
}

fn problem_of(
    exception: &Exception<(Option<String>, Override)>,
    assignment: &Assignment,
) -> Result<Option<usize>> {
    let Some(asked) = &exception.value.0 else {
        // A bare problem has no total beside its grade.
        return Ok(assignment.is_bare_problem.then_some(0));
    };
    let names = Vec::from_iter(assignment.problems.iter().map(|one| &*one.name));
    let same = names.iter().position(|name| name == asked);
    match same.or_else(|| {
        names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(asked))
    }) {
        Some(index) => Ok(Some(index)),
        None => {
            let advice = problems::suggestion(asked, &names);
            bail!(
                exception
                    .node
                    .error(format!("there is no problem `{asked}`; {advice}"))
            )
        }
    }
}
