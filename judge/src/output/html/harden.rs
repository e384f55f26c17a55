//! The report on hardening, as a page.

use std::path::Path;

use anyhow::Result;
use askama::Template;

use super::{SIGNATURE, STYLESHEET, render};
use crate::output::harden::{Context, Section, headlines, sections};
use crate::system::{atomic, printable};
use crate::workflow::harden::report::Report;

#[derive(Template)]
#[template(path = "harden.html")]
struct Page {
    problem: String,
    findings: Findings,
}

#[derive(Template)]
#[template(path = "harden_findings.html")]
struct Findings {
    headlines: Vec<String>,
    sections: Vec<Section>,
}

pub(crate) fn write_harden_report(folder: &Path, report: &Report, context: &Context) -> Result<()> {
    let page = Page {
        problem: printable(&report.problem),
        findings: Findings {
            headlines: headlines(report),
            sections: sections(report, context),
        },
    };
    atomic::write(&folder.join("index.html"), render(&page))
}

/// The report without the commands to run next. `description` is what it calls the description.
#[cfg(feature = "site")]
pub(crate) fn harden_fragment(report: &Report, description: &str) -> String {
    render(&Findings {
        headlines: headlines(report),
        sections: crate::output::harden::findings(report, description),
    })
}
