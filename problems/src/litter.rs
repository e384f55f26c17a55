//! Files that editors and systems leave behind.

use std::ffi::OsStr;

/// Whether a file or folder of this name is hidden, or was left by an editor or a system.
///
/// ```
/// assert!(problems::is_litter("__MACOSX") && problems::is_litter("main.c~"));
/// assert!(!problems::is_litter("main.c"));
/// ```
pub fn is_litter(name: impl AsRef<OsStr>) -> bool {
    const NAMES: [&str; 5] = [
        "__macosx",
        "__pycache__",
        "desktop.ini",
        "icon\r",
        "thumbs.db",
    ];
    const STARTS: [&str; 2] = [".", "~$"];
    const ENDS: [&str; 7] = [
        "~",
        ".bak",
        ".orig",
        ".pyc",
        ".swo",
        ".swp",
        ":zone.identifier",
    ];

    let name = name.as_ref().to_string_lossy().to_ascii_lowercase();
    NAMES.contains(&name.as_str())
        || STARTS.iter().any(|start| name.starts_with(start))
        || ENDS.iter().any(|end| name.ends_with(end))
        || (name.starts_with('#') && name.ends_with('#'))
}
