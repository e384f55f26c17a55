//! The parts of the host that every confined program may read.

use std::path::PathBuf;

use crate::folder;

/// Programs, libraries and headers. `/usr` is not taken whole: containers keep their application
/// in `/usr/src`, and courses their files in `/usr/local/share`.
const FIXED: &[&str] = &[
    "/bin",
    "/lib",
    "/lib64",
    "/usr/bin",
    "/usr/include",
    "/usr/lib",
    "/usr/lib64",
    "/usr/libexec",
    "/usr/share",
    "/usr/local/bin",
    "/usr/local/include",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/usr/local/libexec",
    "/etc/alternatives",
    "/etc/crypto-policies",
    "/etc/ld.so.cache",
    "/gnu/store",
    "/nix/store",
];

/// Distributions keep parts of these toolchains in `/etc`, under names with these prefixes.
const IN_ETC: &[&str] = &["java", "ld-musl"];

/// Devices that give access to no data.
pub(super) const DEVICES: [&str; 4] = ["/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"];

/// The readable paths that exist on this host. Some may be links to others.
pub(super) fn existing() -> Vec<PathBuf> {
    let in_etc = folder::entries("/etc").filter(|entry| {
        let name = entry.file_name();
        let name = name.as_encoded_bytes();
        IN_ETC.iter().any(|it| name.starts_with(it.as_bytes()))
    });
    let fixed = FIXED.iter().map(PathBuf::from);
    let all = fixed.chain(in_etc.map(|entry| entry.path()));
    all.filter(|path| path.exists()).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn places_where_people_keep_their_own_files_are_not_shared() {
        let is_shared = |place: &str| FIXED.iter().any(|it| Path::new(place).starts_with(it));
        assert!(is_shared("/usr/include/stdio.h"));
        for place in "/usr/src /usr/local/share /usr/local/src /etc /home /opt /srv /var".split(' ')
        {
            assert!(!is_shared(place), "{place}");
        }
    }
}
