//! Works on a whole problem: builds a replacement, verifies it, or hardens it.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use judge::site::{self, Hardening};
use judge::{Submission, Verdict};
use problems::archive::Bounds;
use problems::hardened::FORMAT_FILE;
use serde::{Deserialize, Serialize};

use super::tasks::{Grader, MAX_ATTEMPTS};
use crate::output::log;
use crate::problem_files::FileList;
use crate::problem_settings::Settings;
use crate::shutdown::stopped;
use crate::standing::Standing;
use crate::store::{Report, ReportKind, Version};
use crate::work;

/// What the form for hardening asks. The database keeps this as JSON.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct HardenRequest {
    /// The ids of the submissions that serve as the reference and as the naive solution.
    pub(crate) reference: Option<i64>,
    pub(crate) naive: Option<i64>,
    /// A description of the inputs, or empty.
    pub(crate) description: String,
    pub(crate) seconds: Option<f64>,
}

enum Finding {
    /// The replacement builds, and has this title.
    Builds(String),
    Verified(String),
    /// With the revision that has its tests, if they are new.
    Hardened(Hardening, Option<String>),
}

pub(super) async fn make(grader: &Grader, id: i64) -> Result<()> {
    let store = &grader.store;
    let Some(report) = store.start_report(id).await? else {
        return Ok(());
    };
    // This may take many minutes, so a process that is told to stop does not wait for it.
    let outcome = tokio::select! {
        biased;
        () = stopped(grader.stop.clone()) => return store.put_back_report(&report).await,
        outcome = find(grader, &report) => outcome,
    };
    let (kind, name) = (report.kind.as_str(), &report.problem.name);
    let end = if outcome.is_ok() { "done" } else { "failed" };
    match outcome {
        Ok(Finding::Builds(title)) => store.finish_replacement(&report, &title).await?,
        Ok(Finding::Verified(json)) => store.finish_report(id, Ok(&json)).await?,
        Ok(Finding::Hardened(found, revision)) => {
            let json = serde_json::to_string(&found)?;
            store
                .finish_hardening(&report, &json, revision.as_deref())
                .await?;
        }
        // The database may be at fault, and then the job is run again.
        Err(error) if error.is::<sqlx::Error>() => return Err(error),
        Err(error) => {
            let copy = grader
                .folder
                .problems()
                .join(&report.problem.revision)
                .join(name);
            let why = format!("{error:#}").replace(&format!("{}/", copy.display()), "");
            store.finish_report(id, Err(&why)).await?;
        }
    }
    log(format_args!("{kind} {name}: {end}"));
    Ok(())
}

async fn find(grader: &Grader, report: &Report) -> Result<Finding> {
    ensure!(
        report.attempts <= MAX_ATTEMPTS,
        "{MAX_ATTEMPTS} attempts were interrupted"
    );
    let version = &report.problem;
    // This also settles a time limit that has to be inferred.
    let task = grader.task(version).await?;
    let limit = site::inferred_time_limit(&task);
    match report.kind {
        ReportKind::Replace => {
            // The settings may have been changed since the upload.
            let loaded = grader
                .files
                .load_revision(&version.name, &version.revision)
                .await?;
            let options = Settings::from_json(&version.settings)?.options_for(&loaded.problem);
            options.map_err(anyhow::Error::msg)?;
            grader
                .with_judge(move |judge| site::build_tools(judge, &task))
                .await?;
            Ok(Finding::Builds(
                grader.files.title(&version.name, &version.revision).await?,
            ))
        }
        ReportKind::Verify => {
            let (copy, options) = grader.problem(version).await?;
            let scratch = grader.folder.scratch()?;
            let accepted = match site::has_harness(&task) {
                true => an_accepted_program(grader, report, &scratch.path().join("work")).await?,
                false => None,
            };
            let found = grader
                .with_judge(move |judge| {
                    site::verify(judge, &copy, &options, limit, accepted.as_ref())
                })
                .await?;
            Ok(Finding::Verified(serde_json::to_string(&found)?))
        }
        ReportKind::Harden => harden(grader, report, limit).await,
    }
}

/// The new tests keep the problem's inferred `limit`, if it has one.
async fn harden(grader: &Grader, report: &Report, limit: Option<Duration>) -> Result<Finding> {
    let request: HardenRequest = serde_json::from_str(&report.request)?;
    let (copy, mut options) = grader.problem(&report.problem).await?;
    let scratch = grader.folder.scratch()?;
    let place = |name: &str| scratch.path().join(name);
    if let Some(id) = request.reference {
        options.reference = Some(work::write(&grader.store, id, &place("reference")).await?);
    }
    if let Some(id) = request.naive {
        options.naive = Some(work::write(&grader.store, id, &place("naive")).await?);
    }
    if !request.description.trim().is_empty() {
        fs::write(place(FORMAT_FILE), &request.description)?;
        options.format = Some(place(FORMAT_FILE));
    }
    let class = class_programs(grader, report, &place("class")).await?;
    let out = place("hardened").join(&report.problem.name);
    let (time, folder) = (request.seconds.map(Duration::from_secs_f64), out.clone());
    let hardening = grader.with_judge(move |judge| {
        let task = site::prepare(judge, &copy, &options, limit)?;
        site::harden(judge, &task, class, time, &folder)
    });
    let hide_scratch = |error: anyhow::Error| {
        anyhow::Error::msg(
            format!("{error:#}").replace(&format!("{}/", scratch.path().display()), ""),
        )
    };
    let found = hardening.await.map_err(hide_scratch)?;
    let mut revision = None;
    if found.added > 0 {
        let loaded = grader.files.load(&out).await?;
        let files = FileList::of(&loaded.problem, Bounds::default())?;
        let new = Version {
            revision: grader.files.upload(files).await?,
            ..report.problem.clone()
        };
        if let Some(limit) = limit {
            grader.store.keep_time_limit(&new, limit).await?;
        }
        revision = Some(new.revision);
    }
    Ok(Finding::Hardened(
        found,
        revision.filter(|new| *new != report.problem.revision),
    ))
}

/// The latest of the best submissions that are accepted.
async fn an_accepted_program(
    grader: &Grader,
    report: &Report,
    folder: &Path,
) -> Result<Option<Submission>> {
    let standings = grader.store.standings_on(report.problem_id).await?;
    let best = standings.values().filter_map(Standing::best);
    let accepted = best.filter(|one| one.verdict == Verdict::Accepted);
    let Some(id) = accepted.map(|one| one.id).max() else {
        return Ok(None);
    };
    let name = format!("Submission #{id}");
    Ok(Some(
        grader.submission(&report.problem, id, name, folder).await?,
    ))
}

/// Each student's best submission, and their latest too if it has full marks.
async fn class_programs(
    grader: &Grader,
    report: &Report,
    folder: &Path,
) -> Result<Vec<Submission>> {
    let standings = grader.store.standings_on(report.problem_id).await?;
    let mut programs = Vec::new();
    for student in grader.store.students().await? {
        let Some(standing) = standings.get(&student.id) else {
            continue;
        };
        let best = standing.best().map(|one| one.id);
        let latest = standing
            .latest()
            .filter(|one| one.is_full() && !one.is_judge_error());
        let latest = latest.map(|one| one.id).filter(|&id| Some(id) != best);
        for id in [best, latest].into_iter().flatten() {
            let (name, place) = (
                format!("{} (#{id})", student.name),
                folder.join(id.to_string()),
            );
            programs.push(grader.submission(&report.problem, id, name, &place).await?);
        }
    }
    Ok(programs)
}
