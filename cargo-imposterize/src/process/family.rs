//! Ending a process together with those that it has started.

#[cfg(unix)]
pub use unix::Family;
#[cfg(windows)]
pub use windows::Family;

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::io::{self, PipeReader};
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    use std::path::{Path, PathBuf};
    use std::process::{Child, Command};

    use rustix::process::{Pid, Signal, kill_process, kill_process_group};

    pub struct Family {
        group: Pid,
        /// What Linux calls the pipe that they write to.
        pipe: Option<PathBuf>,
    }

    impl Family {
        pub fn found(command: &mut Command, output: &PipeReader) -> io::Result<(Child, Family)> {
            let child = command.process_group(0).spawn()?;
            let pipe = fs::read_link(format!("/proc/self/fd/{}", output.as_raw_fd())).ok();
            let group = Pid::from_child(&child);
            Ok((child, Family { group, pipe }))
        }

        pub fn interrupt(&self) {
            let _ = kill_process_group(self.group, Signal::INT);
        }

        pub fn ask_to_end(&self) {
            let _ = kill_process_group(self.group, Signal::TERM);
        }

        pub fn kill(&self) {
            let _ = kill_process_group(self.group, Signal::KILL);
        }

        /// Kills those that have left the group, and still write to its pipe.
        pub fn kill_strays(&self) {
            let Some(pipe) = &self.pipe else { return };
            let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
            for process in entries(Path::new("/proc")) {
                let holds_it = entries(&process.path().join("fd")).any(|file| {
                    fs::read_link(file.path()).is_ok_and(|target| target == *pipe)
                        && file.metadata().is_ok_and(|link| link.permissions().mode() & 0o200 != 0)
                });
                let number = process.file_name().to_str().and_then(|name| name.parse().ok());
                if let Some(pid) = number.and_then(Pid::from_raw).filter(|_| holds_it) {
                    let _ = kill_process(pid, Signal::KILL);
                }
            }
        }
    }
}

#[cfg(windows)]
mod windows {
    use std::io::{self, PipeReader};
    use std::process::{Child, Command};

    pub struct Family(u32);

    impl Family {
        pub fn found(command: &mut Command, _: &PipeReader) -> io::Result<(Child, Family)> {
            let child = command.spawn()?;
            let family = Family(child.id());
            Ok((child, family))
        }

        /// Windows gives Ctrl-C to every program of the console by itself.
        pub fn interrupt(&self) {}

        pub fn ask_to_end(&self) {
            drop(Command::new("taskkill").args(["/F", "/T", "/PID", &self.0.to_string()]).output());
        }

        /// Windows no longer knows the children of a process that has ended.
        pub fn kill(&self) {}

        pub fn kill_strays(&self) {}
    }
}
