//! A member of a class.

use crate::system::printable;

/// A member of a class.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Student {
    /// The name to show. Two students may share one.
    pub name: String,
    /// What the course site knows them by.
    pub id: Option<String>,
    /// What a roster may have in place of that id, the likeliest first.
    pub(crate) other_ids: Vec<String>,
}

impl Student {
    /// A student of this name and id.
    pub fn new(name: impl Into<String>, id: Option<String>) -> Self {
        Self {
            name: name.into(),
            id,
            other_ids: Vec::new(),
        }
    }

    /// Their name and id, on one line that is safe to show.
    pub(crate) fn label(&self) -> String {
        let id = self.id.as_ref().filter(|&id| *id != self.name);
        let id = id.map(|id| format!(" ({id})"));
        let label = format!("{}{}", self.name, id.unwrap_or_default());
        printable(&label.replace(char::is_whitespace, " "))
    }
}
