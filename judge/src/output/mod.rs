//! Results and problems in other forms: text, HTML, JSON and packages for other judges.

pub(crate) mod export;
pub(crate) mod harden;
pub(crate) mod hardened_folder;
pub mod html;
pub(crate) mod json;
mod summary;
pub(crate) mod template;
pub(crate) mod terminal;
