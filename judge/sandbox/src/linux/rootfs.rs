//! The root file system of the `namespaces` level. It is read-only, and holds only listed paths.

use std::ffi::CString;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rustix::fs::{StatVfsMountFlags, statvfs};
use rustix::mount::{
    MountFlags, MountPropagationFlags, UnmountFlags, mount, mount_bind, mount_bind_recursive,
    mount_change, mount_remount, unmount,
};
use rustix::process::{chdir, pivot_root};

use super::system_paths::DEVICES;
use super::work_folder::{MAX_ENTRIES, WorkFolder};
use crate::error::Context;
use crate::setup::Paths;
use crate::{Error, Limits, Setup, sys};

const PROGRAM: &str = "/program";
const SCRATCH: &str = "/scratch";
const EXCHANGE: &str = "/exchange";

const READ_ONLY: MountFlags = MountFlags::BIND
    .union(MountFlags::RDONLY)
    .union(MountFlags::NOSUID);

const LINKS: [(&str, &str); 6] = [
    ("/dev/fd", "/proc/self/fd"),
    ("/dev/stdin", "/proc/self/fd/0"),
    ("/dev/stdout", "/proc/self/fd/1"),
    ("/dev/stderr", "/proc/self/fd/2"),
    ("/dev/shm", SCRATCH),
    ("/tmp", SCRATCH),
];

/// Builds the tree and makes it this process's root. The host's tree is then out of reach.
pub(super) fn enter(
    setup: &Setup,
    work: &WorkFolder,
    readable: &[PathBuf],
) -> Result<Paths, Error> {
    let root = work.path.join("root");
    let rootfs = RootFs { root };
    rootfs.create().context("mount a file system")?;
    for path in readable {
        rootfs
            .share(path)
            .context(format_args!("share {}", path.display()))?;
    }
    if let Some(program) = &setup.program {
        rootfs
            .bind_read_only(program, Path::new(PROGRAM))
            .context("share the program")?;
    }
    if setup.exchange {
        rootfs
            .bind(&work.paths.exchange, Path::new(EXCHANGE))
            .context("share a folder")?;
    }
    rootfs.add_special_files().context("make /dev and /proc")?;
    rootfs.become_root().context("change the root folder")?;
    Ok(Paths {
        program: PROGRAM.into(),
        scratch: SCRATCH.into(),
        exchange: EXCHANGE.into(),
        exchange_outside: work.paths.exchange_outside.clone(),
    })
}

/// Mounts what no two runs may share. The caller has new mount and process namespaces.
pub(super) fn mount_for_one_run(limits: &Limits) -> Result<(), Error> {
    let restricted = MountFlags::NOSUID | MountFlags::NODEV;
    let size = limits.files.max(1);
    let options = format!("size={size},nr_inodes={MAX_ENTRIES},mode=777");
    let options = CString::new(options).context("mount the scratch folder")?;
    mount("scratch", SCRATCH, "tmpfs", restricted, &*options)
        .context("mount the scratch folder")?;
    let flags = restricted | MountFlags::NOEXEC | MountFlags::RDONLY;
    mount("proc", "/proc", "proc", flags, None).context("mount /proc")
}

struct RootFs {
    root: PathBuf,
}

impl RootFs {
    fn create(&self) -> io::Result<()> {
        let private = MountPropagationFlags::PRIVATE | MountPropagationFlags::REC;
        mount_change("/", private)?;
        fs::create_dir(&self.root)?;
        mount("root", &self.root, "tmpfs", MountFlags::NOSUID, c"mode=755")?;
        Ok(())
    }

    fn host_path(&self, inside: &Path) -> PathBuf {
        self.root.join(inside.strip_prefix("/").unwrap_or(inside))
    }

    /// Makes a host path visible at the same path inside, unless it is visible already.
    fn share(&self, path: &Path) -> io::Result<()> {
        let target = self.host_path(path);
        if target.symlink_metadata().is_ok() {
            return Ok(());
        }
        match fs::read_link(path) {
            // Where /usr is merged, /bin and /lib are such links, and need no mount.
            Ok(link) if path.parent() == Some(Path::new("/")) => symlink(link, target),
            _ => self.bind_read_only(path, path),
        }
    }

    fn mount_point(&self, source: &Path, inside: &Path) -> io::Result<PathBuf> {
        let target = self.host_path(inside);
        if source.is_dir() {
            fs::create_dir_all(&target)?;
        } else {
            fs::create_dir_all(target.parent().unwrap_or(&self.root))?;
            File::create(&target)?;
        }
        Ok(target)
    }

    fn bind(&self, source: &Path, inside: &Path) -> io::Result<PathBuf> {
        let target = self.mount_point(source, inside)?;
        mount_bind_recursive(source, &target)?;
        Ok(target)
    }

    fn bind_read_only(&self, source: &Path, inside: &Path) -> io::Result<()> {
        let target = self.bind(source, inside)?;
        if sys::make_read_only(&target).is_ok() {
            return Ok(());
        }
        // An older kernel changes one mount at a time, so the mounts below are left out. In a user
        // namespace it refuses to drop a flag, so the existing flags are passed again.
        unmount(&target, UnmountFlags::DETACH)?;
        mount_bind(source, &target)?;
        let present = statvfs(&target)?.f_flag;
        let has = |flag| present.contains(flag);
        let mut flags = READ_ONLY;
        flags.set(MountFlags::NODEV, has(StatVfsMountFlags::NODEV));
        flags.set(MountFlags::NOEXEC, has(StatVfsMountFlags::NOEXEC));
        Ok(mount_remount(&target, flags, "")?)
    }

    fn add_special_files(&self) -> io::Result<()> {
        for device in DEVICES.map(Path::new) {
            self.bind_read_only(device, device)?;
        }
        // A user namespace may mount a /proc only if one is mounted already. Each run mounts its
        // own over this one before its program starts.
        self.bind(Path::new("/proc"), Path::new("/proc"))?;
        fs::create_dir(self.host_path(Path::new(SCRATCH)))?;
        for (link, destination) in LINKS {
            // A toolchain that lives in /tmp has taken that name.
            let target = self.host_path(Path::new(link));
            if !target.exists() {
                symlink(destination, target)?;
            }
        }
        Ok(())
    }

    fn become_root(&self) -> io::Result<()> {
        chdir(&self.root)?;
        pivot_root(".", ".")?;
        unmount(".", UnmountFlags::DETACH)?;
        chdir("/")?;
        Ok(mount_remount("/", READ_ONLY, "")?)
    }
}
