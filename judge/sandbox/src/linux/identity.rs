//! The user that a sandbox's programs run as.

use std::ops::RangeInclusive;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::path::Path;
use std::{fs, io};

use rustix::process::{Gid, Pid, Uid, getegid, geteuid};
use rustix::thread::{
    CapabilitySet, CapabilitySets, capabilities, set_capabilities, set_thread_groups,
    set_thread_res_gid, set_thread_res_uid,
};

use crate::{Error, Isolation};

/// Ids that systemd's UIDS-GIDS.md lists as unused, and that a container's 65,536 include.
const SPARE_IDS: RangeInclusive<u32> = 60_706..=61_183;

/// A user and group that no other sandbox has, or else the judge's own.
pub(super) struct Identity {
    /// The id, and a socket whose name reserves it. The kernel frees the name when the keeper ends.
    separate: Option<(u32, UnixDatagram)>,
}

impl Identity {
    pub(super) fn claim(isolation: Isolation) -> Result<Self, Error> {
        if !changes_user(isolation) {
            return match isolation {
                Isolation::User => Err(Error::new("it needs root, with the right to change user")),
                _ => Ok(Self { separate: None }),
            };
        }
        let reserve = |id: u32| {
            let name = SocketAddr::from_abstract_name(format!("judge-sandbox-user-{id}")).ok()?;
            Some((id, UnixDatagram::bind_addr(&name).ok()?))
        };
        // Judges in different containers do not see each other's socket names, yet share the
        // kernel's count of a user's tasks. Starting at a random id makes a collision unlikely.
        let start = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) as usize;
        let count = SPARE_IDS.count();
        let mut ids = SPARE_IDS.cycle().skip(start % count).take(count);
        match ids.find_map(reserve) {
            None => Err(Error::new("every spare user id is in use")),
            separate => Ok(Self { separate }),
        }
    }

    pub(super) fn id(&self) -> Option<u32> {
        self.separate.as_ref().map(|(id, _)| *id)
    }

    pub(super) fn is_separate(&self) -> bool {
        self.separate.is_some()
    }

    /// An upper bound on the tasks that this user has outside a run.
    pub(super) fn other_tasks(&self) -> u64 {
        /// Room for what other runs and other programs of the same user start meanwhile.
        const HEADROOM: u64 = 512;
        if self.is_separate() {
            return 0;
        }
        // The fourth field is "running/all", for the whole host.
        let load = fs::read_to_string("/proc/loadavg").unwrap_or_default();
        let all = load
            .split(['/', ' '])
            .nth(4)
            .and_then(|all| all.parse().ok());
        all.unwrap_or(0) + HEADROOM
    }

    /// Maps the judge's ids and this identity's to themselves in the user namespace of `process`.
    pub(super) fn map_into(&self, process: Pid) -> io::Result<()> {
        let write = |file: &str, text: String| fs::write(format!("/proc/{process}/{file}"), text);
        let map = |own: u32| {
            let ids = [own].into_iter().chain(self.id());
            ids.map(|id| format!("{id} {id} 1\n")).collect()
        };
        if !self.is_separate() {
            write("setgroups", "deny".to_owned())?;
        }
        write("uid_map", map(geteuid().as_raw()))?;
        write("gid_map", map(getegid().as_raw()))
    }

    /// Becomes this user, with no capabilities.
    pub(super) fn switch_to(&self) -> io::Result<()> {
        if let Some(id) = self.id() {
            let (user, group) = (Uid::from_raw(id), Gid::from_raw(id));
            set_thread_groups(&[])?;
            set_thread_res_gid(group, group, group)?;
            set_thread_res_uid(user, user, user)?;
        }
        let none = CapabilitySet::empty();
        let sets = CapabilitySets {
            effective: none,
            permitted: none,
            inheritable: none,
        };
        Ok(set_capabilities(None, sets)?)
    }
}

/// Whether programs run as a separate user. They do wherever the judge has the right to switch.
pub(super) fn changes_user(isolation: Isolation) -> bool {
    let needed = CapabilitySet::SETUID
        | CapabilitySet::SETGID
        | CapabilitySet::CHOWN
        | CapabilitySet::DAC_OVERRIDE
        | CapabilitySet::FOWNER
        | CapabilitySet::KILL;
    let has_spare_ids = |map| fs::read_to_string(map).map_or(true, |map| maps_spare_ids(&map));
    isolation != Isolation::None
        && geteuid().is_root()
        && capabilities(None).is_ok_and(|sets| sets.effective.contains(needed))
        && has_spare_ids("/proc/self/uid_map")
        && has_spare_ids("/proc/self/gid_map")
}

/// Each line of a map is: first id inside, first id outside, count.
fn maps_spare_ids(map: &str) -> bool {
    map.lines().any(|line| {
        let numbers: Vec<u64> = line.split_whitespace().flat_map(str::parse).collect();
        matches!(numbers[..], [first, _, count]
            if first <= u64::from(*SPARE_IDS.start()) && u64::from(*SPARE_IDS.end()) < first + count)
    })
}

/// Whether a user who owns nothing can get to `path` and read it.
pub(super) fn is_world_readable(path: &Path) -> bool {
    let mut parents = path.ancestors().skip(1);
    allows_others(path, 0o4) && parents.all(|folder| allows_others(folder, 0o1))
}

pub(super) fn allows_others(path: &Path, bits: u32) -> bool {
    path.metadata()
        .is_ok_and(|found| found.mode() & bits == bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spare_ids_exist_on_a_host_and_in_a_rootless_container_but_not_under_a_single_id() {
        assert!(maps_spare_ids("         0          0 4294967295\n"));
        assert!(maps_spare_ids("0 1000 1\n1 100000 65536\n"));
        assert!(!maps_spare_ids("0 1000 1\n"));
    }
}
