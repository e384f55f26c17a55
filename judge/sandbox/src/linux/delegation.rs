//! Finds the cgroup of version 2 under which the judge may make groups of its own.
//!
//! Two rules apply. The kernel lets a group hand controllers to its children only if it has no
//! processes itself. systemd manages every group that it has not delegated, so a group made anywhere
//! else would escape its unit's limits, and would outlive `systemctl stop`.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The child of a delegated group into which that group's processes are moved.
const LEAF: &str = "supervisor";
/// A process may start another while the group is being emptied.
const MAX_ROUNDS: usize = 20;

/// The group to make ours in, for a process that is in the group `own`.
pub(super) fn parent_for(own: &Path) -> Option<PathBuf> {
    match Path::new("/run/systemd/system").is_dir() {
        true => in_delegated_unit(own, is_delegated),
        false => (own.ancestors().take(2))
            .find(|group| hands_down_memory(group))
            .map(Path::to_owned),
    }
}

fn in_delegated_unit(own: &Path, is_delegated: impl Fn(&Path) -> bool) -> Option<PathBuf> {
    let unit = match own.ends_with(LEAF) {
        true => own.parent()?,
        false => own,
    };
    if !is_delegated(unit) {
        return None;
    }
    for _ in 0..MAX_ROUNDS {
        if hands_down_memory(unit) {
            return Some(unit.to_owned());
        }
        hand_down_controllers(unit)?;
    }
    None
}

/// systemd marks a unit with `Delegate=yes` since its version 251. Before that, the sign is that
/// it has given the unit's group, and not the one above, to the unit's user.
fn is_delegated(group: &Path) -> bool {
    let is_marked = |name| {
        let mut value = [0];
        rustix::fs::getxattr(group, name, &mut value).is_ok() && value == *b"1"
    };
    let user = rustix::process::geteuid().as_raw();
    let is_ours = |group: &Path| group.metadata().is_ok_and(|found| found.uid() == user);
    is_marked("user.delegate")
        || is_marked("trusted.delegate")
        || is_ours(group) && !group.parent().is_some_and(is_ours)
}

fn hands_down_memory(group: &Path) -> bool {
    let controllers = fs::read_to_string(group.join("cgroup.subtree_control"));
    controllers.is_ok_and(|list| list.split_whitespace().any(|name| name == "memory"))
}

/// Empties the group into [`LEAF`], and tries to enable the controllers. `None` if it lacks them.
fn hand_down_controllers(group: &Path) -> Option<()> {
    let offered = fs::read_to_string(group.join("cgroup.controllers")).ok()?;
    let has = |wanted| offered.split_whitespace().any(|name| name == wanted);
    let request = match (has("memory"), has("pids")) {
        (false, _) => return None,
        (true, false) => "+memory",
        (true, true) => "+memory +pids",
    };
    let leaf = group.join(LEAF);
    fs::create_dir_all(&leaf).ok()?;
    for process in fs::read_to_string(group.join("cgroup.procs")).ok()?.lines() {
        // It may have ended since it was listed.
        let _ = fs::write(leaf.join("cgroup.procs"), process);
    }
    let _ = fs::write(group.join("cgroup.subtree_control"), request);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_that_systemd_manages_is_left_alone() {
        let slice = tempfile::tempdir().unwrap();
        let unit = slice.path().join("terminal.scope");
        fs::create_dir(&unit).unwrap();
        fs::write(slice.path().join("cgroup.subtree_control"), "memory").unwrap();
        fs::write(unit.join("cgroup.controllers"), "memory pids").unwrap();
        assert_eq!(in_delegated_unit(&unit, |_| false), None);
        assert!(!unit.join(LEAF).exists());
    }

    #[test]
    fn a_delegated_group_is_emptied_before_it_hands_down_its_controllers() {
        let unit = tempfile::tempdir().unwrap();
        let unit = unit.path();
        let read = |file: &str| fs::read_to_string(unit.join(file)).unwrap();
        fs::write(unit.join("cgroup.controllers"), "cpu memory pids").unwrap();
        fs::write(unit.join("cgroup.procs"), "17\n").unwrap();
        hand_down_controllers(unit).unwrap();
        assert_eq!(read("supervisor/cgroup.procs"), "17");
        assert_eq!(read("cgroup.subtree_control"), "+memory +pids");

        fs::write(unit.join("cgroup.subtree_control"), "memory pids").unwrap();
        let found = in_delegated_unit(&unit.join(LEAF), |group| group == unit);
        assert_eq!(found.as_deref(), Some(unit));
    }
}
