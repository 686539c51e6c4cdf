//! The hidden file that a result is written to before it takes its real name.
//!
//! A draft is removed when it is dropped, and on Unix also when a signal ends the program.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The drafts on disk. Whoever creates, renames or removes one holds the lock meanwhile.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A new file that vanishes unless it is renamed, with the permissions of any other new file.
pub(super) struct Draft {
    pub(super) file: File,
    path: PathBuf,
}

impl Draft {
    pub(super) fn create_in(directory: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        signals::watch();
        let mut drafts = drafts();
        let mut builder = tempfile::Builder::new();
        let created =
            (builder.prefix(".bfhdl-")).make_in(directory, |path| File::create_new(path))?;
        let (file, path) = created.keep()?;
        drafts.push(path.clone());
        Ok(Self { file, path })
    }

    /// Replaces `target` in one step.
    pub(super) fn rename(self, target: &Path) -> io::Result<()> {
        let mut drafts = drafts();
        std::fs::rename(&self.path, target)?;
        drafts.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        for path in drafts().extract_if(.., |path| *path == self.path) {
            // The error that abandoned the draft is the one to report.
            let _ = std::fs::remove_file(path);
        }
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::sync::{Once, mpsc};
    use std::{fs, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Starts the thread that cleans up after a signal, once, and waits until it listens. If it
    /// cannot start, signals end the program as they otherwise would.
    pub(super) fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let (starting, started) = mpsc::channel::<()>();
            let _ = thread::Builder::new().spawn(|| {
                let signals = Signals::new(fatal_signals());
                drop(starting);
                if let Some(signal) = signals.ok().and_then(|mut all| all.forever().next()) {
                    remove_drafts_and_die(signal);
                }
            });
            let _ = started.recv();
        });
    }

    /// Dies of the signal itself, which tells a shell's loop or `make` to stop too.
    fn remove_drafts_and_die(signal: c_int) {
        // The lock is held to the end, so that no draft is made or renamed after this.
        let drafts = super::drafts();
        for path in drafts.iter() {
            let _ = fs::remove_file(path);
        }
        let _ = emulate_default_handler(signal);
    }

    /// A signal that the parent chose to ignore, as `nohup` does, must stay ignored. Only Linux
    /// lists those in a file, so elsewhere the hang-up is left alone.
    fn fatal_signals() -> impl Iterator<Item = c_int> {
        let bit = |signal: c_int| 1_u128 << (signal - 1);
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let ignored = (status.lines().find_map(|line| line.strip_prefix("SigIgn:")))
            .and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
            .unwrap_or(bit(SIGHUP));
        let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ];
        fatal
            .into_iter()
            .filter(move |&signal| ignored & bit(signal) == 0)
    }
}
