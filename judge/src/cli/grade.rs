//! `judge grade`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args};

use super::Status;
use super::flags::{self, Machine, PROBLEM_OR_ASSIGNMENT, Rules, Tests, Tools, wrote};
use super::policy::Policy;
use crate::grade::prepare;
use crate::output::html::{self, Audience};
use crate::output::{gradebook_file, json, terminal};
use crate::program::Host;
use crate::report::Verdict;
use crate::system::{atomic, console, counted};
use crate::task::{TaskOptions, values};
use crate::workflow::assignment::{Assignment, AssignmentFile, Problem, is_assignment};
use crate::workflow::class::{Class, Grades, Results, SpecialCases, grade_class, open_class};
use crate::workflow::gradebook::Worksheet;
use crate::workflow::lms::Ids;
use crate::workflow::similarity::{Author, Similarity, Template};
use crate::workflow::stress::{caveat, ensure_can_stress};

/// Grade a whole class, and write its gradebook and its feedback
#[derive(Args)]
#[command(mut_group("Tools", |flags| flags.requires("stress")))]
#[command(group = ArgGroup::new("sheets").multiple(true), after_help = EXIT_STATUS)]
pub(super) struct Grade {
    #[arg(help = PROBLEM_OR_ASSIGNMENT, value_parser = flags::problem())]
    problem: PathBuf,
    #[arg(help = flags::CLASS)]
    class: PathBuf,
    /// Write the gradebook here
    #[arg(long, value_name = "FILE", group = "sheets")]
    csv: Option<PathBuf>,
    /// Fill in this gradebook of a course site, or any table of students: a copy at --csv, or else the file itself
    #[arg(long, value_name = "FILE", group = "sheets")]
    roster: Option<PathBuf>,
    /// The heading of the grades in a course site's gradebook [default: one like the problem's or the assignment's name]
    #[arg(long, value_name = "HEADING", requires = "sheets")]
    column: Option<String>,
    /// Scale full marks to this [default: what the roster says, or else the problem or the assignment]
    #[arg(long, value_name = "N", value_parser = values::points)]
    points: Option<f64>,
    /// Write a report here, with a page to hand back to each student
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// Show the data of a failed secret test on the student's page
    #[arg(long, requires = "html")]
    show_secret: bool,
    /// Starter code, which the report does not count as copied; may be given more than once
    #[arg(long, value_name = "SOURCE", requires = "html")]
    template: Vec<PathBuf>,
    /// Search this long for an input that each accepted submission fails; no grade changes
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    stress: Option<Duration>,
    /// Run everything again, even what has not changed since it was graded
    #[arg(long)]
    fresh: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    policy: Policy,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    tools: Tools,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    machine: Machine,
}

const EXIT_STATUS: &str =
    "Exit status: 0 the class was graded; 2 it was not, or the judge failed on someone.";

impl Grade {
    pub(super) fn execute(self) -> Result<Status> {
        let options = (self.tools).added_to(self.rules.added_to(self.tests.options()));
        let file = self.settings(&options)?;
        self.check_outputs(&file)?;
        let host = self.machine.host()?;
        self.machine.ensure_confined(&host)?;
        let ours = [&self.csv, &self.roster, &self.html, &self.policy.overrides];
        let ours = ours
            .into_iter()
            .flatten()
            .chain([&self.problem])
            .chain(file.paths());
        let ours = Vec::from_iter(ours.map(PathBuf::as_path));
        let mut class = open_class(&host, &self.class, &ours, &file.several_names())?;
        let assignment = match file.entries.is_empty() {
            true => {
                Assignment::of_bare_problem(Problem::of(prepare(&host, &self.problem, &options)?))
            }
            false => Assignment::prepare(&host, &file)?,
        };
        let mut worksheet = self.worksheet(&assignment, &class)?;
        let special = SpecialCases::find(
            &host,
            &file.exceptions,
            &assignment,
            &mut class,
            worksheet.as_mut(),
        )?;
        let stressed = self.problems_to_stress(&host, &assignment)?;
        let template = self
            .html
            .as_ref()
            .map(|_| Template::read(&host, &file.template));
        let template = template.transpose()?;

        let results = grade_class(&host, &assignment, &class, file.attempts, self.fresh)?;
        if results.cached > 0 {
            let cached = counted(results.cached, "result");
            console::eprint(format!(
                "{cached} kept from an earlier grading of the same source"
            ));
        }
        let points = (self.points).or(worksheet.as_ref().and_then(|sheet| sheet.full_marks));
        let grades = Grades::new(&results, worksheet.as_ref(), &file.late, &special, points)?;
        self.warn_of_odd_points(&grades);
        self.policy.warn_if_idle(&grades, &file.late);
        if let Some(path) = self.csv.as_ref().or(self.roster.as_ref()) {
            let (content, note) = gradebook_file(&grades, self.column.as_deref());
            atomic::write(path, content)?;
            wrote(path, &note);
        }
        self.run_stress_tests(&results, &grades, &stressed)?;
        if let Some((folder, template)) = self.html.as_ref().zip(template) {
            let audience = if self.show_secret {
                Audience::Instructor
            } else {
                Audience::Student
            };
            let roster = worksheet.as_ref().map(|sheet| &sheet.roster);
            let similarity = Similarity::find(
                &host,
                Author::all_of(&class, None, roster),
                &template,
                false,
            )?;
            html::write_report(folder, &grades, audience, &similarity)?;
            wrote(&folder.join("index.html"), "");
        }
        self.print(&grades)?;
        let mut gradebooks = grades.totals.problems.iter();
        Ok(
            match gradebooks.any(|(_, book)| book.count(Verdict::JudgeError) > 0) {
                true => Status::Error,
                false => Status::Success,
            },
        )
    }

    /// The assignment's file with the flags applied to it. For a bare problem it has no entries.
    fn settings(&self, options: &TaskOptions) -> Result<AssignmentFile> {
        let mut file = match is_assignment(&self.problem) {
            true => flags::assignment(&self.problem, options)?,
            false => AssignmentFile::default(),
        };
        self.policy.apply(&mut file)?;
        file.template.extend_from_slice(&self.template);
        Ok(file)
    }

    /// Checks the output paths now, so that a mistake does not show only after an hour of grading.
    fn check_outputs(&self, file: &AssignmentFile) -> Result<()> {
        for output in [&self.csv, &self.html].into_iter().flatten() {
            flags::ensure_apart(output, &self.class)?;
        }
        if let Some(csv) = &self.csv {
            ensure!(
                !csv.is_dir(),
                "{} is a folder, and --csv takes a file",
                csv.display()
            );
            let real = csv.canonicalize().ok();
            let mut inputs = file.paths().chain(&self.policy.overrides);
            ensure!(
                real.is_none() || inputs.all(|input| input.canonicalize().ok() != real),
                "{} is one of the files that are read; write somewhere else",
                csv.display()
            );
        }
        self.html
            .as_deref()
            .map_or(Ok(()), flags::ensure_html_folder)
    }

    fn worksheet(&self, assignment: &Assignment, class: &Class) -> Result<Option<Worksheet>> {
        let Some(path) = &self.roster else {
            return Ok(None);
        };
        ensure!(
            class.lms.ids != Ids::Anonymous,
            "this download is anonymous, so it cannot be matched to a roster; download it again \
             once the names are revealed"
        );
        let mut worksheet = Worksheet::open(path, self.column.as_deref(), &assignment.titles())?;
        worksheet
            .match_students(&class.students(), class.lms)
            .with_context(|| format!("cannot use the roster {}", path.display()))?;
        if let Some(heading) = worksheet
            .doubtful_column()
            .filter(|_| self.csv.is_none() && !assignment.is_bare_problem)
        {
            bail!(
                "the only assignment in {} is `{heading}`, which holds grades; to replace them, name it with --column",
                path.display()
            );
        }
        Ok(Some(worksheet))
    }

    /// The indices of the problems that `--stress` can be used on. It is an error if there is none.
    fn problems_to_stress(&self, host: &Host, assignment: &Assignment) -> Result<Vec<usize>> {
        let (mut usable, problems) = (Vec::new(), &assignment.problems);
        for index in (0..problems.len()).filter(|_| self.stress.is_some()) {
            match ensure_can_stress(host, &problems[index].task) {
                Ok(()) => usable.push(index),
                Err(why) if usable.is_empty() && index + 1 == problems.len() => return Err(why),
                Err(why) => host.warn(format!("{why:#}")),
            }
        }
        Ok(usable)
    }

    fn run_stress_tests(
        &self,
        results: &Results<'_>,
        grades: &Grades<'_>,
        problems: &[usize],
    ) -> Result<()> {
        let Some(time) = self.stress else {
            return Ok(());
        };
        let found = results.stress(problems, time)?;
        console::eprint(format!("{} found", counted(found, "counterexample")));
        for &index in problems.iter().filter(|_| found > 0) {
            let caveat = caveat(&grades.assignment.problems[index].task);
            caveat
                .into_iter()
                .for_each(|caveat| grades.host.warn(caveat));
        }
        Ok(())
    }

    fn warn_of_odd_points(&self, grades: &Grades<'_>) {
        let (host, points) = (grades.host, grades.totals.points);
        let full_marks = grades.worksheet.and_then(|sheet| sheet.full_marks);
        if let Some(marks) = full_marks.filter(|&marks| marks != points) {
            host.warn(format!(
                "the grades are out of {points}, but the roster's column is out of {marks}"
            ));
        }
        if self.points.is_none() && grades.worksheet.is_some_and(Worksheet::lacks_full_marks) {
            host.warn(format!(
                "the roster has no number for full marks, so the grades are out of {points}; \
                 --points sets another"
            ));
        }
        for total in grades.totals.rows() {
            let parts = total
                .parts()
                .map(|part| (part.row.by_hand.as_ref(), part.grade, part.points));
            let mut all = parts.chain([(total.by_hand, total.grade(), points)]);
            if all.any(|(change, grade, points)| change.is_some() && grade > Some(points)) {
                let student = total.student.label();
                host.warn(format!("an override gives {student} more than full marks"));
            }
        }
    }

    fn print(&self, grades: &Grades<'_>) -> Result<()> {
        let to_review = terminal::class::to_review(grades)?;
        match (self.json, grades.assignment.is_bare_problem) {
            (false, _) => return console::print(terminal::class::grades(grades) + &to_review),
            (true, true) => console::print_json(&json::class_report(grades, 0))?,
            (true, false) => console::print_json(&json::class_assignment_report(grades))?,
        }
        to_review.lines().for_each(console::eprint);
        Ok(())
    }
}
