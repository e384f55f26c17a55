//! `judge grade`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{ArgGroup, Args};

use super::Status;
use super::flags::{self, Machine, PROBLEM, Rules, Tests, Tools};
use crate::grade::prepare;
use crate::output::html::{self, Audience};
use crate::output::{json, terminal};
use crate::program::Host;
use crate::report::Verdict;
use crate::system::{atomic, console, counted, printable};
use crate::task::Task;
use crate::workflow::class::{Class, Results, grade_class, open_class};
use crate::workflow::gradebook::{Gradebook, Lms, Worksheet};
use crate::workflow::stress::{caveat, ensure_can_stress};

/// Grade a whole class, and write its gradebook and its feedback
#[derive(Args)]
#[command(mut_group("Tools", |flags| flags.requires("stress")))]
#[command(group = ArgGroup::new("sheets").multiple(true), after_help = EXIT_STATUS)]
pub(super) struct Grade {
    #[arg(help = PROBLEM, value_parser = flags::problem())]
    problem: PathBuf,
    /// A folder, zip or tar: a download from Canvas, Moodle or Gradescope, or a file or folder for each student
    class: PathBuf,
    /// Write the gradebook here
    #[arg(long, value_name = "FILE", group = "sheets")]
    csv: Option<PathBuf>,
    /// Fill in this Canvas gradebook or Moodle worksheet: a copy at --csv, or else the file itself
    #[arg(long, value_name = "FILE", group = "sheets")]
    roster: Option<PathBuf>,
    /// The heading of the grades in the roster, or for Canvas [default: one like the problem's name]
    #[arg(long, value_name = "HEADING", requires = "sheets")]
    column: Option<String>,
    /// Scale full marks to this [default: what the roster says, or else the problem]
    #[arg(long, value_name = "N", value_parser = flags::points)]
    points: Option<f64>,
    /// Take this share off the grade of work that is marked late
    #[arg(long, value_name = "PERCENT", value_parser = flags::percent)]
    late_penalty: Option<f64>,
    /// Write a report here, with a page to hand back to each student
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// Show the data of a failed secret test on the student's page
    #[arg(long, requires = "html")]
    show_secret: bool,
    /// Search this long for an input that each accepted submission fails; no grade changes
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds)]
    stress: Option<Duration>,
    /// Run everything again, even what has not changed since it was graded
    #[arg(long)]
    fresh: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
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
        self.check_outputs()?;
        let host = self.machine.host()?;
        self.machine.ensure_confined(&host)?;
        let ours = [&self.csv, &self.roster, &self.html]
            .into_iter()
            .flatten()
            .chain([&self.problem]);
        let class = open_class(
            &host,
            &self.class,
            &Vec::from_iter(ours.map(PathBuf::as_path)),
        )?;
        let options = self.rules.added_to(self.tests.options());
        let task = prepare(&host, &self.problem, &self.tools.added_to(options))?;
        let worksheet = self
            .roster
            .as_ref()
            .map(|path| self.worksheet(path, &task, &class))
            .transpose()?;
        if self.stress.is_some() {
            ensure_can_stress(&host, &task)?;
        }

        let results = grade_class(&host, &task, &class, self.fresh)?;
        if results.cached > 0 {
            let cached = counted(results.cached, "result");
            console::eprint(format!(
                "{cached} kept from an earlier grading of the same source"
            ));
        }
        let gradebook = self.gradebook(&results, worksheet.as_ref())?;
        self.write_gradebook(&results, &gradebook, worksheet.as_ref())?;
        if let Some(time) = self.stress {
            let found = results.stress(time)?;
            console::eprint(format!("{} found", counted(found, "counterexample")));
            if let Some(caveat) = caveat(&task).filter(|_| found > 0) {
                host.warn(caveat);
            }
        }
        if let Some(folder) = &self.html {
            let audience = if self.show_secret {
                Audience::Instructor
            } else {
                Audience::Student
            };
            let absent = worksheet
                .as_ref()
                .map(Worksheet::absent)
                .unwrap_or_default();
            html::write_report(folder, &results, &gradebook, &absent, audience)?;
            wrote(&folder.join("index.html"), "");
        }

        let to_review = terminal::class::to_review(&results, worksheet.as_ref())?;
        if !self.json {
            console::print(terminal::class::grades(&results, &gradebook) + &to_review)?;
        } else {
            console::print_json(&json::class_report(&results, &gradebook))?;
            to_review.lines().for_each(console::eprint);
        }
        Ok(match gradebook.count(Verdict::JudgeError) {
            0 => Status::Success,
            _ => Status::Error,
        })
    }

    /// Checks the output paths now, so that a mistake does not show only after an hour of grading.
    fn check_outputs(&self) -> Result<()> {
        for output in [&self.csv, &self.html].into_iter().flatten() {
            let real = output.canonicalize().ok();
            ensure!(
                real.is_none() || real != self.class.canonicalize().ok(),
                "{} is the class itself; write somewhere else",
                output.display()
            );
        }
        if let Some(csv) = &self.csv {
            ensure!(
                !csv.is_dir(),
                "{} is a folder, and --csv takes a file",
                csv.display()
            );
        }
        self.html
            .as_deref()
            .map_or(Ok(()), flags::ensure_html_folder)
    }

    fn worksheet(&self, path: &Path, task: &Task, class: &Class) -> Result<Worksheet> {
        ensure!(
            class.lms != Lms::AnonymousCanvas,
            "this download is anonymous, so it cannot be matched to a roster; download it again \
             once the names are revealed"
        );
        let titles = [Some(&task.problem.name), task.problem.title.as_ref()];
        let titles = Vec::from_iter(titles.into_iter().flatten().map(String::as_str));
        let mut worksheet = Worksheet::open(path, self.column.as_deref(), &titles)?;
        let students = class.members.iter().map(|member| &member.student);
        worksheet
            .match_students(&Vec::from_iter(students), class.lms)
            .with_context(|| format!("cannot use the roster {}", path.display()))?;
        Ok(worksheet)
    }

    fn gradebook(&self, results: &Results<'_>, worksheet: Option<&Worksheet>) -> Result<Gradebook> {
        let members = &results.class.members;
        let mut gradebook = Gradebook::new(results.of(&members[0])?.graded.max_score);
        let full_marks = worksheet.and_then(|worksheet| worksheet.full_marks);
        gradebook.points = self.points.or(full_marks).unwrap_or(gradebook.max_score);
        gradebook.late_penalty = self.late_penalty.unwrap_or(0.0);
        for (index, member) in members.iter().enumerate() {
            let late =
                member.late || worksheet.is_some_and(|worksheet| worksheet.marks_late(index));
            gradebook.add(
                member.student.clone(),
                late,
                Some(&results.of(member)?.graded),
            );
        }
        self.warn_of_odd_flags(results.host, &gradebook, worksheet);
        Ok(gradebook)
    }

    fn warn_of_odd_flags(&self, host: &Host, gradebook: &Gradebook, worksheet: Option<&Worksheet>) {
        let (points, full_marks) = (
            gradebook.points,
            worksheet.and_then(|sheet| sheet.full_marks),
        );
        if let Some(marks) = full_marks.filter(|&marks| marks != points) {
            host.warn(format!(
                "the grades are out of {points}, but the roster's column is out of {marks}"
            ));
        }
        if self.points.is_none() && worksheet.is_some_and(Worksheet::lacks_full_marks) {
            host.warn(format!(
                "the roster has no number for full marks, so the grades are out of {points}; \
                 --points sets another"
            ));
        }
        if self.late_penalty.is_some() && gradebook.rows.iter().all(|row| !row.late) {
            host.warn("no work is marked late, so --late-penalty changes nothing");
        }
    }

    fn write_gradebook(
        &self,
        results: &Results<'_>,
        gradebook: &Gradebook,
        worksheet: Option<&Worksheet>,
    ) -> Result<()> {
        let Some(path) = self.csv.as_ref().or(self.roster.as_ref()) else {
            return Ok(());
        };
        let (file, note) = match worksheet {
            Some(worksheet) => {
                let filled = worksheet.fill(gradebook);
                let mut note = format!(
                    ": column `{}`, out of {}",
                    worksheet.heading, gradebook.points
                );
                if filled.replaced > 0 {
                    note += &format!(", in place of {}", counted(filled.replaced, "other grade"));
                }
                (filled.file, note)
            }
            None if results.class.lms == Lms::Canvas => {
                let heading = self.column.as_ref().unwrap_or(&results.task.problem.name);
                (
                    gradebook.to_canvas_csv(heading).into(),
                    ", for Canvas to import".to_owned(),
                )
            }
            None => (gradebook.to_csv().into(), String::new()),
        };
        atomic::write(path, file)?;
        wrote(path, &note);
        Ok(())
    }
}

fn wrote(path: &Path, note: &str) {
    console::eprint(printable(&format!("wrote {}{note}", path.display())));
}
