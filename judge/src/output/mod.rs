//! Results and problems in other forms: text, HTML, JSON and packages for other judges.

pub(crate) mod export;
#[allow(dead_code)]
pub(crate) mod hardened_folder;
pub mod html;
pub(crate) mod json;
mod summary;
pub(crate) mod template;
pub(crate) mod terminal;
