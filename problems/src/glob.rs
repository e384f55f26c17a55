//! The patterns of `submissions.yaml` and of `--main`: `*` within a name, and `{a,b}`.

use crate::bounds;

/// A pattern with its braces expanded.
pub struct Glob(Vec<String>);

impl Glob {
    /// The error completes a sentence that starts with the pattern.
    pub fn new(pattern: &str) -> Result<Self, String> {
        const LONGEST: usize = 1024;
        if pattern.len() > LONGEST {
            return Err(format!("is longer than the limit of {LONGEST} bytes"));
        }
        if pattern.contains("**") || pattern.contains('[') {
            return Err("has `**` or `[`; only `*` and `{a,b}` may be used".to_owned());
        }
        let (mut pending, mut expanded) = (vec![pattern.to_owned()], Vec::new());
        while let Some(pattern) = pending.pop() {
            // The first closing brace belongs to an innermost pair.
            let braces = pattern
                .split_once('}')
                .map(|(start, after)| (start.rsplit_once('{'), after));
            match braces {
                Some((Some((before, choices)), after)) => pending.extend(
                    choices
                        .split(',')
                        .map(|one| [before, one.trim(), after].concat()),
                ),
                None if !pattern.contains('{') => expanded.push(pattern),
                _ => return Err("has a brace without its partner".to_owned()),
            }
            if pending.len() + expanded.len() > bounds::GLOB_ALTERNATIVES {
                let limit = bounds::GLOB_ALTERNATIVES;
                return Err(format!(
                    "expands to more than the limit of {limit} patterns"
                ));
            }
        }
        Ok(Self(expanded))
    }

    /// Whether it matches `path` or a folder above it.
    pub fn covers(&self, path: &str) -> bool {
        self.0.iter().any(|pattern| {
            let mut names = path.split('/');
            (pattern.trim_end_matches('/').split('/'))
                .all(|part| names.next().is_some_and(|name| matches(part, name)))
        })
    }
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == name;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name
        .strip_prefix(start)
        .and_then(|name| name.strip_suffix(end));
    // Taking each piece as early as it occurs leaves the most room for the rest.
    let after = |text| {
        middle
            .split('*')
            .try_fold(text, |text: &str, piece| Some(text.split_once(piece)?.1))
    };
    between.and_then(after).is_some()
}
