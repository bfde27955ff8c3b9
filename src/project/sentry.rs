//! Spares a console on a very large project from looking at every file again for each edit.
//!
//! The kernel queues word of a change before the call that makes it returns. So an empty queue proves that the folders
//! which were listed, and their files, are as they were. Wherever that cannot be had, everything is read again.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::files::Entry;
use super::walk::{Child, Disk, Folders, walk, walk_in};
use wire::Wire;

/// Fewer are looked at in a few milliseconds.
const MANY_FILES: usize = 2000;
/// The system has only so many watches to give.
const MAX_FOLDERS: usize = 4000;

#[derive(Debug, Default)]
pub struct Sentry {
    is_on_duty: AtomicBool,
    wire: OnceLock<Option<Wire>>,
    /// How often anything may have changed.
    alarms: Mutex<u64>,
}

/// A time in which nothing changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lull(u64);

impl Sentry {
    /// For a process that stays. One that ends after a command would only lose time.
    pub fn go_on_duty(&self) {
        self.is_on_duty.store(true, Ordering::Relaxed);
    }

    fn wire(&self) -> Option<&Wire> {
        self.wire.get()?.as_ref()
    }

    /// The present one. Reading that starts after this call is good for as long as it lasts.
    pub fn lull(&self) -> Option<Lull> {
        let mut alarms = self.alarms.lock().unwrap_or_else(PoisonError::into_inner);
        *alarms += u64::from(self.wire()?.was_tripped());
        Some(Lull(*alarms))
    }

    fn end_lull(&self) {
        *self.alarms.lock().unwrap_or_else(PoisonError::into_inner) += 1;
    }

    /// Call it before reading a file there. A folder that is not there yet shows up in the one above it.
    pub fn guard(&self, folder: &Path) {
        let nearest = || {
            folder
                .ancestors()
                .find(|folder| folder.exists())
                .unwrap_or(folder)
        };
        if self
            .wire()
            .is_some_and(|wire| !wire.stretch_over(nearest()))
        {
            self.end_lull();
        }
    }

    /// As `walk`, with each folder guarded.
    pub fn walk(&self, root: &Path, wanted: fn(&Path) -> bool) -> Vec<Entry> {
        if self.wire().is_some() {
            let guarded = Guarded {
                disk: Disk(root),
                sentry: self,
                listed: AtomicUsize::new(0),
            };
            return walk_in(&guarded, Path::new(""), wanted);
        }
        let entries = walk(root, wanted);
        if entries.len() >= MANY_FILES && self.is_on_duty.load(Ordering::Relaxed) {
            self.wire.get_or_init(Wire::new);
        }
        entries
    }
}

struct Guarded<'s> {
    disk: Disk<'s>,
    sentry: &'s Sentry,
    listed: AtomicUsize,
}

impl Folders for Guarded<'_> {
    fn list(&self, folder: &Path) -> io::Result<Vec<Child>> {
        match self.listed.fetch_add(1, Ordering::Relaxed) < MAX_FOLDERS {
            true => self.sentry.guard(&self.disk.0.join(folder)),
            false => self.sentry.end_lull(),
        }
        let children = self.disk.list(folder);
        // What a link leads to can change unseen.
        if children.iter().flatten().any(|child| child.is_link) {
            self.sentry.end_lull();
        }
        children
    }

    fn real(&self, folder: &Path) -> Option<PathBuf> {
        self.disk.real(folder)
    }
}

/// What was last read through a sentry.
pub struct Memo<T>(Mutex<Option<(Lull, T)>>);

impl<T: Clone> Memo<T> {
    /// Provided that nothing has changed since.
    pub fn recall(&self, sentry: &Sentry) -> Option<T> {
        let (then, value) = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()?;
        (sentry.lull() == Some(then)).then_some(value)
    }

    pub fn read<E>(&self, sentry: &Sentry, read: impl Fn() -> Result<T, E>) -> Result<T, E> {
        let (lull, value) = (sentry.lull(), read()?);
        match lull {
            Some(lull) => {
                *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((lull, value.clone()))
            }
            // This reading showed that guarding pays, and was not guarded itself.
            None if sentry.wire().is_some() => return self.read(sentry, read),
            None => {}
        }
        Ok(value)
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> fmt::Debug for Memo<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Memo")
    }
}

#[cfg(target_os = "linux")]
mod wire {
    use std::os::fd::OwnedFd;
    use std::path::Path;

    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
    use rustix::io::Errno;

    /// ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. On others, another machine may write without this kernel knowing.
    const LOCAL_FILE_SYSTEMS: [u32; 7] = [
        0xEF53,
        0x5846_5342,
        0x9123_683E,
        0x2FC1_2FC1,
        0xF2F5_2010,
        0x0102_1994,
        0x794C_7630,
    ];

    #[derive(Debug)]
    pub struct Wire(OwnedFd);

    impl Wire {
        pub fn new() -> Option<Self> {
            inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
                .ok()
                .map(Self)
        }

        pub fn stretch_over(&self, folder: &Path) -> bool {
            let changes = WatchFlags::ALL_EVENTS
                - WatchFlags::ACCESS
                - WatchFlags::OPEN
                - WatchFlags::CLOSE_NOWRITE;
            rustix::fs::statfs(folder)
                .is_ok_and(|found| LOCAL_FILE_SYSTEMS.contains(&(found.f_type as u32)))
                && inotify::add_watch(&self.0, folder, changes).is_ok()
        }

        /// Since the last call.
        pub fn was_tripped(&self) -> bool {
            let (mut events, mut is_tripped) = ([0; 4096], false);
            loop {
                match rustix::io::read(&self.0, &mut events) {
                    Ok(1..) => is_tripped = true,
                    outcome => return is_tripped || outcome != Err(Errno::AGAIN),
                }
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod wire {
    /// No other system is known to report a change at once.
    #[derive(Debug)]
    pub enum Wire {}

    impl Wire {
        pub fn new() -> Option<Self> {
            None
        }

        pub fn stretch_over(&self, _: &std::path::Path) -> bool {
            match *self {}
        }

        pub fn was_tripped(&self) -> bool {
            match *self {}
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn what_was_read_is_recalled_until_anything_changes() {
        // Shared memory is a local file system wherever the tests run.
        let (folder, sentry, memo) = (
            tempfile::tempdir_in("/dev/shm").unwrap(),
            Sentry::default(),
            Memo::default(),
        );
        let at = |path: &str| folder.path().join(path);
        fs::create_dir(at("deep")).unwrap();
        (0..MANY_FILES).for_each(|index| fs::write(at(&format!("deep/{index}")), "a").unwrap());
        let read = || {
            memo.read(&sentry, || {
                io::Result::Ok(sentry.walk(folder.path(), |_| true).len())
            })
            .unwrap()
        };
        read();
        assert_eq!(memo.recall(&sentry), None, "it is not on duty");
        sentry.go_on_duty();
        let changes: [&dyn Fn() -> io::Result<()>; 6] = [
            &|| fs::write(at("deep/1"), "b"),
            &|| fs::create_dir(at("deep/er")),
            &|| fs::write(at("deep/er/new"), ""),
            &|| fs::rename(at("deep/er"), at("moved")),
            &|| fs::remove_file(at("moved/new")),
            &|| std::os::unix::fs::symlink("/dev/shm", at("link")),
        ];
        for change in changes {
            let count = read();
            fs::read(at("deep/2")).unwrap();
            assert_eq!(memo.recall(&sentry), Some(count));
            change().unwrap();
            assert_eq!(memo.recall(&sentry), None);
        }
        read();
        assert_eq!(memo.recall(&sentry), None, "a link is not guarded");
    }
}
