//! Results and problems in other forms: text, HTML, JSON and packages for other judges.

pub(crate) mod export;
mod gradebook_file;
pub(crate) mod harden;
pub(crate) mod hardened_folder;
pub mod html;
pub(crate) mod json;
pub(crate) mod summary;
pub(crate) mod template;
pub(crate) mod terminal;

pub(crate) use self::gradebook_file::gradebook_file;
