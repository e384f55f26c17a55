//! Names for the files of a Kattis package.

/// A name that the format allows. It has no dot, which the format's tools take for an extension.
pub(crate) fn safe_name(name: &str) -> String {
    const LONGEST: usize = 100;
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let mut safe = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-");
    safe.truncate(LONGEST);
    if safe.is_empty() {
        "unnamed".to_owned()
    } else {
        safe
    }
}

/// Safe names that sort in the order given, since the format grades by name. They get numbers in
/// front if they need them.
pub(crate) fn in_order<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<String> = names.map(safe_name).collect();
    // Some tools sort whole file names, so the ending must not change the order.
    let is_before = |a: &String, b: &String| a < b && format!("{a}.") < format!("{b}.");
    if names.is_sorted_by(is_before) && !names.iter().any(|name| name == "test_group") {
        return names;
    }
    let width = names.len().to_string().len();
    (1..)
        .zip(names)
        .map(|(number, name)| format!("{number:0width$}-{name}"))
        .collect()
}
