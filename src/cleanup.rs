//! What an interrupt must not leave behind: temporary files and folders, and the programs that we started.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

enum Leftover {
    Path(PathBuf),
    ProcessGroup(u32),
}

struct Register {
    leftovers: BTreeMap<u64, Leftover>,
    entered: u64,
    /// Only the command line handles signals. Without a handler, children stay in our process group, where Ctrl-C reaches them.
    handles_signals: bool,
}

static REGISTER: Mutex<Register> =
    Mutex::new(Register { leftovers: BTreeMap::new(), entered: 0, handles_signals: false });

/// While this lives, an interrupt removes what it stands for.
pub struct Tracked(u64);

/// Removed when it is dropped, and on an interrupt.
pub struct Scratch {
    pub folder: TempDir,
    _tracked: Tracked,
}

pub struct Running {
    pub child: Child,
    tracked: Tracked,
}

fn register() -> MutexGuard<'static, Register> {
    REGISTER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Register {
    fn enter(&mut self, leftover: Leftover) -> Tracked {
        self.entered += 1;
        self.leftovers.insert(self.entered, leftover);
        Tracked(self.entered)
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        register().leftovers.remove(&self.0);
    }
}

/// Makes a file or folder and notes its path in one step, so that no signal comes between the two.
pub fn track<T>(make: impl FnOnce() -> io::Result<T>, path: impl FnOnce(&T) -> PathBuf) -> io::Result<(T, Tracked)> {
    let mut register = register();
    let made = make()?;
    let tracked = register.enter(Leftover::Path(path(&made)));
    Ok((made, tracked))
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let (folder, _tracked) =
            track(|| tempfile::Builder::new().prefix("votersmith-").tempdir(), |folder| folder.path().into())?;
        Ok(Self { folder, _tracked })
    }
}

impl Running {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let mut register = register();
        #[cfg(unix)]
        if register.handles_signals {
            std::os::unix::process::CommandExt::process_group(command, 0);
        }
        let child = command.spawn()?;
        Ok(Self { tracked: register.enter(Leftover::ProcessGroup(child.id())), child })
    }

    /// Ends the program, and those that it started.
    pub fn stop(mut self) -> io::Result<()> {
        let register = register();
        register
            .leftovers
            .get(&self.tracked.0)
            .filter(|_| register.handles_signals)
            .into_iter()
            .for_each(Leftover::remove);
        drop(register);
        self.child.kill().and_then(|()| self.child.wait()).map(drop)
    }
}

impl Leftover {
    /// What is gone already, or cannot be removed, needs no word.
    fn remove(&self) {
        match self {
            // Another thread may still add a file to a folder.
            Self::Path(path) => {
                _ = std::fs::remove_file(path).is_ok() || (0..10).any(|_| std::fs::remove_dir_all(path).is_ok())
            }
            #[cfg(unix)]
            Self::ProcessGroup(id) => {
                use rustix::process::{Pid, Signal, kill_process_group};
                _ = Pid::from_raw(*id as i32).map(|group| kill_process_group(group, Signal::KILL));
            }
            #[cfg(not(unix))]
            Self::ProcessGroup(_) => {}
        }
    }
}

/// From now on a signal that ends the program cleans up first.
#[cfg(unix)]
pub fn on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let hang_up = is_known_to_be_heeded(SIGHUP).then_some(SIGHUP);
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hang_up))
    else {
        return;
    };
    register().handles_signals = true;
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        // The lock is never given back, so nothing new is started, and a killed child is not reported as an error.
        let register = register();
        register.leftovers.values().rev().for_each(Leftover::remove);
        _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    });
}

#[cfg(not(unix))]
pub fn on_signals() {}

/// `nohup` makes a program ignore SIGHUP, and a handler would undo that.
#[cfg(unix)]
fn is_known_to_be_heeded(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|mask| mask >> (signal - 1) & 1 == 0)
}
