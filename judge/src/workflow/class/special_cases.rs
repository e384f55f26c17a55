//! Finds the members of a class to whom an instructor's extensions and overrides belong.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::Class;
use crate::program::Host;
use crate::workflow::assignment::Assignment;
use crate::workflow::gradebook::late::Extension;
use crate::workflow::gradebook::{
    Exception, Exceptions, Listed, Override, Worksheet, students_called,
};

/// By the index of the member.
#[derive(Default)]
pub(crate) struct SpecialCases {
    extensions: HashMap<usize, Extension>,
    /// Also by the index of the problem, which is `None` for the total.
    overrides: HashMap<(usize, Option<usize>), Override>,
    /// The team of each member who was singled out of one. What holds for it holds for them too.
    teams: HashMap<usize, usize>,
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
            let Some(member) = found.member(exception, class, worksheet.as_deref_mut(), true)?
            else {
                let advice =
                    "to grade someone who handed nothing in, give a --roster that has them";
                bail!(node.error(format!("{}; {advice}", nobody_called(text, class))));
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
            match found.member(exception, class, worksheet.as_deref_mut(), false)? {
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

    pub(super) fn extension(&self, member: usize) -> Option<Extension> {
        self.with_team(member)
            .find_map(|one| self.extensions.get(&one))
            .copied()
    }

    pub(super) fn by_hand(&self, member: usize, problem: Option<usize>) -> Option<Override> {
        self.with_team(member)
            .find_map(|one| self.overrides.get(&(one, problem)))
            .cloned()
    }

    fn with_team(&self, member: usize) -> impl Iterator<Item = usize> {
        [member].into_iter().chain(self.teams.get(&member).copied())
    }

    /// The member whom an exception names. Someone whom only the roster names may join the class.
    fn member<T>(
        &mut self,
        exception: &Exception<T>,
        class: &mut Class,
        worksheet: Option<&mut Worksheet>,
        adds_absent: bool,
    ) -> Result<Option<usize>> {
        let (text, students) = (&exception.student, class.students());
        let found = students_called(text, &students);
        if found.len() > 1 {
            let labels = Vec::from_iter(found.iter().map(|&index| students[index].label()));
            let why = format!("`{text}` could be {}; give an id", labels.join(" or "));
            bail!(exception.node.error(why));
        }
        let listed = || worksheet?.student_called(text, adds_absent);
        Ok(
            match found.first().copied().map(Listed::InClass).or_else(listed) {
                Some(Listed::InClass(member)) => Some(member),
                Some(Listed::New(student, team)) => {
                    let member = class.add(student, team);
                    self.teams.extend(team.map(|team| (member, team)));
                    Some(member)
                }
                None => None,
            },
        )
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
