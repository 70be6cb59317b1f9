//! Starts a program so that it can write only inside one folder, and cannot connect by TCP.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

use anyhow::Result;

use super::{Child, Streams};

pub struct Confinement {
    writable: PathBuf,
}

impl Confinement {
    /// Fails, with the reason, if this system cannot confine a program.
    pub fn to(folder: &Path) -> Result<Self> {
        let confinement = Confinement { writable: folder.to_owned() };
        confinement.on_a_confined_thread(|| Ok(()))?;
        Ok(confinement)
    }

    pub fn spawn(&self, command: Command) -> Result<Child> {
        self.on_a_confined_thread(|| Child::spawn(command, Streams::Merged))
    }

    /// Landlock binds one thread and whatever that starts, so the rest of this program stays free.
    fn on_a_confined_thread<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let confined = || confine_this_thread(&self.writable).and_then(|()| work());
        thread::scope(|scope| {
            scope.spawn(confined).join().expect("starting a program never panics")
        })
    }
}

#[cfg(target_os = "linux")]
fn confine_this_thread(writable: &Path) -> Result<()> {
    use anyhow::Context;
    use landlock::{
        ABI, AccessFs, AccessNet, CompatLevel, Compatible, PathBeneath, PathFd, Ruleset,
        RulesetAttr, RulesetCreatedAttr, Scope, path_beneath_rules,
    };

    /// Programs write to these to discard their output, or to provoke an error.
    const HARMLESS_DEVICES: [&str; 3] = ["/dev/null", "/dev/zero", "/dev/full"];

    let writing = AccessFs::from_write(ABI::V4);
    let ruleset = Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(writing)
        .and_then(|ruleset| ruleset.handle_access(AccessNet::ConnectTcp))
        .ok()
        .context("it needs Linux 6.7 or later, with Landlock turned on")?;
    // Newer kernels can also keep the program from signalling processes that it has not started.
    let ruleset = ruleset.set_compatibility(CompatLevel::BestEffort).scope(Scope::Signal)?;
    ruleset
        .create()?
        .add_rule(PathBeneath::new(PathFd::new(writable)?, writing))?
        .add_rules(path_beneath_rules(HARMLESS_DEVICES, writing))?
        .restrict_self()
        .map_err(|error| anyhow::anyhow!("Landlock has refused: {error}"))?;
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn confine_this_thread(_writable: &Path) -> Result<()> {
    anyhow::bail!("it needs Linux")
}
