//! The programs that make a problem's tests: linked in for a challenge, sandboxed for any other.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use problems::Layout;
use sandbox::{End, Limit, Limits, Spool};
use solutions::Method;

use crate::check::case::Data;
use crate::program::compile::compile_tool;
use crate::program::host::Host;
use crate::program::run::{Program, Runner, tool_limits};
use crate::system::digest;
use crate::system::text::start_of;
use crate::task::challenge::Challenge;
use crate::task::{Task, accepted_examples};

/// The time that a naive solution has to confirm an answer before another solution is asked.
const NAIVE_TIME: Duration = Duration::from_secs(2);

/// One of a problem's programs, with its path in the problem's folder.
type Tool = (String, Program);

/// A problem's generator, validators and solutions.
#[derive(Default)]
pub(crate) struct Setter {
    challenge: Option<&'static Challenge>,
    generator: Option<Tool>,
    validators: Vec<Tool>,
    reference: Option<Tool>,
    naive: Option<Tool>,
    /// An accepted submission other than the reference.
    runner_up: Option<Tool>,
    stress_recipes: Vec<String>,
}

pub(crate) fn setter(host: &Host, task: &Task) -> Result<Setter> {
    if task.challenge.is_some() {
        return Ok(Setter {
            challenge: task.challenge,
            ..Setter::default()
        });
    }
    let (problem, tools) = (&task.problem, &task.problem.tools);
    let build = |path: &Path| -> Result<Tool> {
        let name = path
            .strip_prefix(&problem.root)
            .unwrap_or(path)
            .display()
            .to_string();
        Ok((name, compile_tool(host, path)?))
    };
    let is_planned = problem.layout == Layout::Planned;
    let accepted = accepted_examples(problem);
    let mut others = accepted
        .map(|example| &example.path)
        .filter(|&path| is_planned && Some(path) != tools.reference.as_ref());
    Ok(Setter {
        challenge: None,
        generator: tools.generator.as_deref().map(build).transpose()?,
        validators: problem
            .input_validators
            .iter()
            .map(|path| build(path))
            .collect::<Result<_>>()?,
        reference: tools.reference.as_deref().map(build).transpose()?,
        naive: tools.naive.as_deref().map(build).transpose()?,
        runner_up: others.find_map(|path| build(path).ok()),
        stress_recipes: tools.stress.clone(),
    })
}

impl Setter {
    /// Changes when any program that makes or vouches for a test does.
    pub(crate) fn fingerprint(&self) -> String {
        let tools = [&self.generator, &self.reference, &self.naive]
            .into_iter()
            .flatten()
            .chain(&self.validators);
        let folders: Vec<_> = tools.map(|(_, program)| &program.folder).collect();
        digest::of((self.challenge.map(|_| env!("SETTER_FINGERPRINT")), folders))
    }

    pub(crate) fn can_validate(&self) -> bool {
        self.challenge.is_some() || !self.validators.is_empty()
    }

    pub(crate) fn can_answer(&self) -> bool {
        self.challenge.is_some() || self.reference.is_some()
    }

    pub(crate) fn can_stress(&self) -> bool {
        self.challenge.is_some()
            || self.generator.is_some() && self.can_answer() && !self.stress_recipes.is_empty()
    }

    /// The programs in sandboxes, for one thread.
    pub(crate) fn desk<'a>(&'a self, host: &'a Host) -> Desk<'a> {
        let seat = |(name, program): &'a Tool, limits: Limits| Seat {
            name,
            runner: Runner::new(host.isolation, program, limits),
        };
        let usual = |tool: &'a Tool| seat(tool, tool_limits());
        let mut brief = tool_limits();
        brief.cpu = NAIVE_TIME;
        Desk {
            setter: self,
            generator: self.generator.as_ref().map(usual),
            validators: self.validators.iter().map(usual).collect(),
            reference: self.reference.as_ref().map(usual),
            naive: self.naive.as_ref().map(|tool| seat(tool, brief)),
            runner_up: self.runner_up.as_ref().map(usual),
        }
    }
}

/// A [`Setter`] at work.
pub(crate) struct Desk<'a> {
    setter: &'a Setter,
    generator: Option<Seat<'a>>,
    validators: Vec<Seat<'a>>,
    reference: Option<Seat<'a>>,
    naive: Option<Seat<'a>>,
    runner_up: Option<Seat<'a>>,
}

impl Desk<'_> {
    pub(crate) fn generate(&mut self, recipe: &str, seed: u64) -> Result<Data> {
        let words: Vec<&str> = recipe.split_whitespace().collect();
        if let Some(challenge) = self.setter.challenge {
            let (family, parameters) = words.split_first().context("the recipe is empty")?;
            return Ok(challenge
                .generator
                .generate(family, parameters, seed)?
                .into());
        }
        let generator = self
            .generator
            .as_mut()
            .context("the plan has recipes, and names no `generator`")?;
        let mut arguments: Vec<String> = words.into_iter().map(String::from).collect();
        arguments.extend(["--seed".to_owned(), seed.to_string()]);
        generator.output(&arguments, &Data::empty())
    }

    /// One of an endless series of small inputs.
    pub(crate) fn small_input(&mut self, seed: u64) -> Result<Data> {
        if let Some(challenge) = self.setter.challenge {
            return Ok(challenge.generator.small_input(seed).into());
        }
        let recipes = &self.setter.stress_recipes;
        self.generate(&recipes[seed as usize % recipes.len()], seed)
    }

    /// Why an input is not valid, if it is not. Each validator may have arguments.
    pub(crate) fn objection(
        &mut self,
        input: &Data,
        arguments: &[Vec<String>],
    ) -> Result<Option<String>> {
        if let Some(challenge) = self.setter.challenge {
            return Ok(challenge
                .generator
                .validate(&input.bytes()?)
                .err()
                .map(|why| why.to_string()));
        }
        for (index, Seat { name, runner }) in self.validators.iter_mut().enumerate() {
            let stdout = Spool::output(tool_limits().output)?;
            let arguments = arguments.get(index).map_or(&[][..], Vec::as_slice);
            let mut outcome = runner.run(arguments, &input.spool()?, &stdout)?;
            if outcome.end != End::Exited(42) {
                outcome.stderr += &String::from_utf8_lossy(&start_of(stdout.rewound()?, 1000)?);
                return Ok(Some(format!(
                    "{name} {}",
                    runner.describe_failure(&outcome)
                )));
            }
        }
        Ok(None)
    }

    pub(crate) fn answer(&mut self, input: &Data) -> Result<Data> {
        if let Some(challenge) = self.setter.challenge {
            return Ok(challenge
                .solver
                .solve(&input.bytes()?, Method::Fast)?
                .into());
        }
        self.reference
            .as_mut()
            .context("the problem has no accepted submission to give answers")?
            .output(&[], input)
    }

    /// The answer by another method than [`Self::answer`]'s, with that method's name: the naive
    /// one where it is quick enough.
    pub(crate) fn second_opinion(&mut self, input: &Data) -> Result<Option<(String, Data)>> {
        if let Some(challenge) = self.setter.challenge {
            let (method, answer) = challenge.solver.second_opinion(&input.bytes()?)?;
            return Ok(Some((method.to_owned(), answer.into())));
        }
        for seat in [&mut self.naive, &mut self.runner_up].into_iter().flatten() {
            if let Some(answer) = seat.output_in_time(&[], input)? {
                return Ok(Some((seat.name.to_owned(), answer)));
            }
        }
        Ok(None)
    }

    /// The answer to a small input, by the most trustworthy method that there is.
    pub(crate) fn naive_answer(&mut self, input: &Data) -> Result<Data> {
        match self.second_opinion(input)? {
            Some((_, answer)) => Ok(answer),
            None => self.answer(input),
        }
    }
}

struct Seat<'a> {
    name: &'a str,
    runner: Runner<'a>,
}

impl Seat<'_> {
    fn output(&mut self, arguments: &[String], input: &Data) -> Result<Data> {
        match self.output_in_time(arguments, input)? {
            Some(output) => Ok(output),
            None => bail!("{} ran out of time or memory", self.name),
        }
    }

    fn output_in_time(&mut self, arguments: &[String], input: &Data) -> Result<Option<Data>> {
        let stdout = Spool::output(tool_limits().output)?;
        let outcome = self.runner.run(arguments, &input.spool()?, &stdout)?;
        if matches!(outcome.end, End::Exceeded(Limit::Cpu | Limit::Memory)) {
            return Ok(None);
        }
        ensure!(
            outcome.succeeded(),
            "{} {}",
            self.name,
            self.runner.describe_failure(&outcome)
        );
        let mut output = Vec::new();
        stdout.rewound()?.read_to_end(&mut output)?;
        Ok(Some(output.into()))
    }
}
