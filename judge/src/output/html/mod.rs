//! Results, sources and statements as fragments of HTML, to be styled by [`STYLESHEET`].
//!
//! All text is escaped. A fragment has no script and loads nothing, and only a formula may have a
//! `style` attribute. The headings of a result start at `<h3>`.

mod harden;
mod listing;
mod pages;
mod report;
mod result;
mod similarity;
#[cfg(feature = "statements")]
mod statement;
mod student;

use askama::Template;
#[cfg(feature = "site")]
pub(crate) use harden::harden_fragment;
pub(crate) use harden::write_harden_report;
pub use listing::listing;
pub(crate) use report::write_report;
pub(crate) use similarity::write_similarity;

pub use result::{Audience, result, verdict};
#[cfg(feature = "statements")]
pub use statement::statement;
#[cfg(feature = "site")]
#[doc(hidden)]
pub use statement::statement_with_files;

/// Styles the fragments and the plain elements around them, in light and dark, wide and narrow.
pub const STYLESHEET: &str = include_str!("../../../templates/style.css");

/// Marks each page that the judge writes, so that it never deletes anyone else's.
const SIGNATURE: &str = r#"<meta name="generator" content="judge grade">"#;

fn render(template: &impl Template) -> String {
    template
        .render()
        .expect("these templates only format text and numbers into a string")
}
