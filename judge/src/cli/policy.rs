//! The flags of `judge grade` for late work, attempts and overrides.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use jiff::Span;

use crate::workflow::assignment::{AssignmentFile, Attempts};
use crate::workflow::class::Grades;
use crate::workflow::gradebook::late::{self, LatePolicy};
use crate::workflow::lms::Time;

#[derive(Args)]
#[command(next_help_heading = "Late work, attempts and overrides")]
pub(super) struct Policy {
    /// Work after this is late, such as '2030-05-31 23:59'
    #[arg(long, value_name = "TIME", value_parser = Time::deadline)]
    due: Option<Time>,
    /// Work that is no later than this is on time, such as '15 minutes'
    #[arg(long, value_name = "PERIOD", value_parser = late::period)]
    grace: Option<Span>,
    /// Take this share off the grade of late work
    #[arg(long, value_name = "PERCENT", value_parser = late::percent)]
    late_penalty: Option<f64>,
    /// Take this share off for each day that has begun since the due date
    #[arg(long, value_name = "PERCENT", value_parser = late::percent)]
    late_per_day: Option<f64>,
    /// Which of a student's attempts counts [default: latest]
    #[arg(long, value_name = "WHICH")]
    attempts: Option<Attempts>,
    /// A file of extensions, and of grades that are changed by hand
    #[arg(long, value_name = "FILE")]
    pub(super) overrides: Option<PathBuf>,
}

impl Policy {
    /// Puts the flags in place of what the file says, and reads the files of overrides.
    pub(super) fn apply(&self, file: &mut AssignmentFile) -> Result<()> {
        let late = &mut file.late;
        late.due = self.due.or(late.due);
        late.grace = self.grace.unwrap_or(late.grace);
        late.percent = self.late_penalty.unwrap_or(late.percent);
        late.percent_a_day = self.late_per_day.unwrap_or(late.percent_a_day);
        ensure!(
            late.due.is_some() || late.percent_a_day == 0.0 && late.grace.is_zero(),
            "a penalty for each day and a grace period need a due date; give `due` or --due"
        );
        file.attempts = self.attempts.unwrap_or(file.attempts);
        let mut paths = Vec::from_iter(file.overrides_file.iter().chain(&self.overrides));
        paths.dedup_by(|one, other| one.canonicalize().ok() == other.canonicalize().ok());
        for path in paths {
            file.exceptions.add_file(path)?;
        }
        for extension in &file.exceptions.extensions {
            let why = "this extension ends before the due date";
            ensure!(
                !file.late.is_shortened_by(extension.value),
                extension.node.error(why)
            );
        }
        Ok(())
    }

    /// Warns about a policy that has nothing to work on.
    pub(super) fn warn_if_idle(&self, grades: &Grades<'_>, late: &LatePolicy) {
        let parts = grades.totals.rows().flat_map(|total| total.parts());
        let all = Vec::from_iter(parts.map(|part| &part.row.lateness));
        if late.due.is_some() && all.iter().all(|one| one.time.is_none()) {
            grades
                .host
                .warn("this download has no times, so only work that it marks late is late");
        } else if self.late_penalty.is_some() && all.iter().all(|one| !one.is_late) {
            grades
                .host
                .warn("no work is marked late, so --late-penalty changes nothing");
        }
        let has_offset = grades
            .class
            .uploads
            .iter()
            .filter_map(|it| it.time())
            .any(Time::has_offset);
        if has_offset && late.zone.is_none() && late.due.is_some_and(|due| !due.has_offset()) {
            let zone = jiff::tz::TimeZone::system();
            grades.host.warn(format!(
                "the due date is read in this machine's time zone, {}; `timezone` or TZ sets another",
                zone.iana_name().unwrap_or("which has no name")
            ));
        }
    }
}
