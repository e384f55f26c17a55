//! The tools of an instructor's own problem, which are programs that run in sandboxes.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use problems::{Layout, Problem, Tools};
use sandbox::{End, Limit, Outcome, Spool};

use super::{ProblemTools, SmallInputs, ToolSession};
use crate::check::Data;
use crate::program::{Host, Program, Runner, compile_tool, tool_limits};
use crate::system::{digest, has_extension, start_of};
use crate::task::{TaskOptions, accepted_examples};

/// The tools' sources. Most gradings need none of them, so they are compiled on first use.
pub(crate) struct Sandboxed {
    root: PathBuf,
    named_in_plan: Tools,
    validators: Vec<PathBuf>,
    /// The validators' arguments for an input that is no test.
    usual_arguments: Vec<Vec<String>>,
    /// Right solutions, of which the first that compiles stands in for a missing reference.
    stand_ins: Vec<PathBuf>,
    /// A plan's accepted submissions other than the reference. The first that compiles is used.
    other_accepted: Vec<PathBuf>,
    naive_time: Duration,
    compiled: OnceLock<Compiled>,
}

struct Compiled {
    generator: Option<Tool>,
    validators: Vec<Tool>,
    reference: Option<Tool>,
    naive: Option<Tool>,
    other_accepted: Option<Tool>,
}

struct Tool {
    /// Its path in the problem's folder.
    name: String,
    program: Program,
}

impl Sandboxed {
    pub(crate) fn new(problem: &Problem, options: &TaskOptions) -> Self {
        let is_planned = problem.layout == Layout::Planned;
        let accepted = || accepted_examples(problem).map(|example| example.path.clone());
        // A reference that the user gave is not to be overruled by the problem's own.
        let is_other = |path: &PathBuf| {
            is_planned
                && options.reference.is_none()
                && Some(path) != problem.tools.reference.as_ref()
        };
        let mut stand_ins = Vec::from_iter(accepted());
        // These start slowly, and a Python 2 program may compile and then fail.
        stand_ins.sort_by_key(|path| ["py", "java"].map(|ending| has_extension(path, &[ending])));
        stand_ins.extend(options.solution.clone());
        // A Kattis validator may need a group's arguments, and the last group allows the most.
        let graded = problem
            .groups
            .iter()
            .filter(|group| !group.optional && !is_planned);
        let last = graded.flat_map(|group| &group.tests).next_back();
        Self {
            root: problem.root.clone(),
            named_in_plan: problem.tools.clone(),
            validators: problem.input_validators.clone(),
            usual_arguments: last.map_or(Vec::new(), |test| test.validator_arguments.clone()),
            stand_ins,
            other_accepted: accepted().filter(is_other).collect(),
            naive_time: options.quick_limits.naive,
            compiled: OnceLock::new(),
        }
    }

    fn compiled(&self, host: &Host) -> Result<&Compiled> {
        if let Some(compiled) = self.compiled.get() {
            return Ok(compiled);
        }
        let build = |path: &PathBuf| -> Result<Tool> {
            let name = path.strip_prefix(&self.root).unwrap_or(path);
            Ok(Tool {
                name: name.display().to_string(),
                program: compile_tool(host, path)?,
            })
        };
        let first_built = |paths: &[PathBuf]| paths.iter().find_map(|path| build(path).ok());
        let named = &self.named_in_plan;
        let reference = named.reference.as_ref().map(build).transpose()?;
        let compiled = Compiled {
            generator: named.generator.as_ref().map(build).transpose()?,
            validators: self.validators.iter().map(build).collect::<Result<_>>()?,
            reference: reference.or_else(|| first_built(&self.stand_ins)),
            naive: named.naive.as_ref().map(build).transpose()?,
            other_accepted: first_built(&self.other_accepted),
        };
        Ok(self.compiled.get_or_init(|| compiled))
    }
}

impl ProblemTools for Sandboxed {
    fn session<'a>(&'a self, host: &Host) -> Result<Box<dyn ToolSession + 'a>> {
        let tools = self.compiled(host)?;
        let limited = |tool: &'a Tool, limits| ToolRunner {
            name: &tool.name,
            runner: Runner::new(host.isolation, &tool.program, limits),
        };
        let usual = |tool| limited(tool, tool_limits());
        let mut brief = tool_limits();
        brief.cpu = self.naive_time;
        Ok(Box::new(Session {
            stress_recipes: &self.named_in_plan.stress,
            usual_arguments: &self.usual_arguments,
            generator: tools.generator.as_ref().map(usual),
            validators: tools.validators.iter().map(usual).collect(),
            reference: tools.reference.as_ref().map(usual),
            naive: tools.naive.as_ref().map(|tool| limited(tool, brief)),
            other_accepted: tools.other_accepted.as_ref().map(usual),
        }))
    }

    fn fingerprint(&self, host: &Host) -> Result<String> {
        let tools = self.compiled(host)?;
        let named = [&tools.generator, &tools.reference, &tools.naive];
        let all = named.into_iter().flatten().chain(&tools.validators);
        let folders = all.map(|tool| &tool.program.folder);
        Ok(digest::of(Vec::from_iter(folders)))
    }

    fn can_validate(&self) -> bool {
        !self.validators.is_empty()
    }

    fn can_solve(&self) -> bool {
        self.named_in_plan.reference.is_some() || !self.stand_ins.is_empty()
    }

    fn small_inputs(&self) -> SmallInputs {
        let named = &self.named_in_plan;
        match named.generator.is_some() && !named.stress.is_empty() {
            true => SmallInputs::Legal,
            false => SmallInputs::None,
        }
    }

    /// A generator that is built with other libraries may draw other random numbers.
    fn is_reproducible(&self) -> bool {
        false
    }

    fn shrink(&self, input: &[u8], deadline: Instant, still_fails: &mut dyn FnMut(&[u8]) -> bool) {
        // Without a validator, nothing can tell whether a smaller input is still legal.
        if self.can_validate() {
            input_format::shrink_text(input, deadline, still_fails);
        }
    }

    fn explain(&self, _: &Data, _: &Spool) -> Result<Option<String>> {
        Ok(None)
    }

    fn reference_program(&self, _: &Path) -> Result<Option<Program>> {
        Ok(None)
    }
}

struct Session<'a> {
    stress_recipes: &'a [String],
    usual_arguments: &'a [Vec<String>],
    generator: Option<ToolRunner<'a>>,
    validators: Vec<ToolRunner<'a>>,
    reference: Option<ToolRunner<'a>>,
    naive: Option<ToolRunner<'a>>,
    other_accepted: Option<ToolRunner<'a>>,
}

impl ToolSession for Session<'_> {
    fn generate(&mut self, recipe: &str, seed: u64) -> Result<Data> {
        let generator = self.generator.as_mut();
        let generator = generator.context("the plan has recipes, and names no `generator`")?;
        let mut arguments: Vec<String> = recipe.split_whitespace().map(String::from).collect();
        arguments.extend(["--seed".to_owned(), seed.to_string()]);
        generator.output(&arguments, &Data::empty())
    }

    fn small_input(&mut self, seed: u64) -> Result<Data> {
        let recipes = self.stress_recipes;
        self.generate(&recipes[seed as usize % recipes.len()], seed)
    }

    fn validate(&mut self, input: &Data, arguments: &[Vec<String>]) -> Result<Option<String>> {
        for (index, validator) in self.validators.iter_mut().enumerate() {
            let arguments = arguments.get(index).or(self.usual_arguments.get(index));
            let arguments = arguments.map_or(&[][..], Vec::as_slice);
            let (mut outcome, stdout) = validator.runner.run_on(arguments, input.spool()?)?;
            if outcome.end != End::Exited(42) {
                outcome.stderr += &String::from_utf8_lossy(&start_of(stdout.rewound()?, 1000)?);
                return Ok(Some(validator.describe_failure(&outcome)));
            }
        }
        Ok(None)
    }

    fn limit_validators(&mut self, cpu: Duration) {
        (self.validators.iter_mut()).for_each(|validator| validator.runner.limit_cpu(cpu));
    }

    fn solve(&mut self, input: &Data) -> Result<Data> {
        let reference = self.reference.as_mut();
        let reference = reference.context(
            "the problem has no accepted submission to give answers, in a language \
             that this machine has; add one, or name a right solution with --reference",
        )?;
        reference.output(&[], input)
    }

    fn cross_check(&mut self, input: &Data) -> Result<Option<(String, Data)>> {
        for solution in self.naive.iter_mut().chain(&mut self.other_accepted) {
            if let Some(answer) = solution.output_within_limits(&[], input)? {
                return Ok(Some((solution.name.to_owned(), answer)));
            }
        }
        Ok(None)
    }
}

/// One tool in its sandbox.
struct ToolRunner<'a> {
    name: &'a str,
    runner: Runner<'a>,
}

impl ToolRunner<'_> {
    fn output(&mut self, arguments: &[String], input: &Data) -> Result<Data> {
        let output = self.output_within_limits(arguments, input)?;
        output.with_context(|| format!("{} ran out of time or memory", self.name))
    }

    /// Returns what the tool prints, or `None` if it runs out of time or memory.
    fn output_within_limits(&mut self, arguments: &[String], input: &Data) -> Result<Option<Data>> {
        let (outcome, stdout) = self.runner.run_on(arguments, input.spool()?)?;
        if matches!(outcome.end, End::Exceeded(Limit::Cpu | Limit::Memory)) {
            return Ok(None);
        }
        ensure!(outcome.succeeded(), self.describe_failure(&outcome));
        let mut output = Vec::new();
        stdout.rewound()?.read_to_end(&mut output)?;
        Ok(Some(output.into()))
    }

    fn describe_failure(&self, outcome: &Outcome) -> String {
        format!("{} {}", self.name, self.runner.describe_failure(outcome))
    }
}
