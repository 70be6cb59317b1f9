//! A project to run the command on, and what the command has said.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// For the projects' tests: `note` writes a line to `notes.log`, and `is_told` asks for a file.
const HELPERS: &str = r#"
#[allow(dead_code)]
fn note(line: impl std::fmt::Display) {
    let file = std::fs::OpenOptions::new().create(true).append(true).open(env!("NOTES"));
    std::io::Write::write_all(&mut file.unwrap(), format!("{line}\n").as_bytes()).unwrap();
}
#[allow(dead_code)]
fn is_told(what: &str) -> bool {
    std::path::Path::new(env!("NOTES")).with_file_name(what).exists()
}
"#;

pub struct Project {
    /// It holds the project, whose name has a space, and what is to stay outside of that.
    pub outside: TempDir,
    pub root: PathBuf,
    shares_target: bool,
}

impl Project {
    /// In `text`, a line `--- path` starts a file, and `HELPERS` stands for [`HELPERS`].
    pub fn new(text: &str) -> Self {
        let outside = TempDir::new().unwrap();
        let root = outside.path().canonicalize().unwrap().join("a project");
        let project = Project { outside, root, shares_target: false };
        project.write("Cargo.toml", "[package]\nname = \"demo\"\nedition = \"2024\"\n");
        project.write(".gitignore", "/target\n");
        project.add(text);
        project
    }

    /// All such projects share a target folder, so that the library is built once. Each needs a
    /// `name` of its own.
    pub fn with_library(name: &str, text: &str) -> Self {
        let project = Project::new(text).sharing_target();
        let package = format!("[package]\nname = {name:?}\nedition = \"2024\"\n");
        let dependency = format!("[dev-dependencies]\nimposterize.path = {:?}\n", library());
        project.write("Cargo.toml", &(package + &dependency));
        project
    }

    pub fn sharing_target(self) -> Self {
        fs::copy(library().with_file_name("Cargo.lock"), self.root.join("Cargo.lock")).unwrap();
        Project { shares_target: true, ..self }
    }

    pub fn add(&self, text: &str) {
        for file in format!("\n{text}").split("\n--- ").skip(1) {
            let (path, content) = file.split_once('\n').unwrap_or((file, ""));
            self.write(path, &(content.trim_end().replace("HELPERS", HELPERS) + "\n"));
        }
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, path: &str, old: &str, new: &str) {
        assert_holds(&self.read(path), &[old]);
        self.write(path, &self.read(path).replacen(old, new, 1));
    }

    pub fn tell(&self, what: &str, is_so: bool) {
        let path = self.outside.path().join(what);
        if is_so { fs::write(path, "") } else { fs::remove_file(path) }.unwrap();
    }

    /// What the tests have noted since this was last asked.
    pub fn notes(&self) -> Vec<String> {
        let path = self.outside.path().join("notes.log");
        let notes = fs::read_to_string(&path).unwrap_or_default();
        drop(fs::remove_file(path));
        notes.lines().map(str::to_owned).collect()
    }

    pub fn wait_for_a_note(&self) -> String {
        let path = self.outside.path().join("notes.log");
        wait_until("a note", || fs::read_to_string(&path).is_ok_and(|text| text.ends_with('\n')));
        self.notes().remove(0)
    }

    /// Without what the run of these tests has put in the environment.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars() {
            let ours = ["CARGO_PKG", "CARGO_BIN", "CARGO_TARGET", "CARGO_TERM", "NEXTEST", "GIT_"];
            if ours.iter().any(|start| name.starts_with(start)) {
                command.env_remove(name);
            }
        }
        command.current_dir(&self.root).env("NOTES", self.outside.path().join("notes.log"));
        command.env("RUST_BACKTRACE", "0").env("CARGO_NET_OFFLINE", "true").env_remove("NO_COLOR");
        command
            .envs(self.shares_target.then_some(("CARGO_TARGET_DIR", env!("CARGO_TARGET_TMPDIR"))));
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_cargo-imposterize"));
        command.arg("imposterize").args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Said {
        self.command(arguments).output().unwrap().into()
    }

    pub fn cargo(&self, arguments: &str) -> Said {
        self.program(env!("CARGO")).args(arguments.split_whitespace()).output().unwrap().into()
    }

    pub fn start(&self, arguments: &str) -> Running {
        self.start_with(&mut self.command(arguments))
    }

    pub fn start_with(&self, command: &mut Command) -> Running {
        let log = tempfile::NamedTempFile::new_in(&self.outside).unwrap().keep().unwrap().1;
        let file = File::options().append(true).open(&log).unwrap();
        Running {
            child: command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap(),
            log,
        }
    }

    pub fn commit(&self) {
        let identity = "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
        for step in ["init", "add --all", "commit --allow-empty --message=state"] {
            let arguments = identity.split(' ').chain(step.split(' '));
            Said::from(self.program("git").args(arguments).output().unwrap()).exits(0);
        }
    }

    /// Every byte outside the target folder, git's too.
    pub fn snapshot(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut walk = ignore::WalkBuilder::new(&self.root);
        walk.standard_filters(false).filter_entry(|entry| entry.file_name() != "target");
        let files = walk.build().flatten().filter(|entry| entry.path().is_file());
        files.map(|file| (file.path().to_owned(), fs::read(file.path()).unwrap())).collect()
    }
}

pub fn library() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("mock-core")
}

pub struct Said {
    pub code: Option<i32>,
    pub stdout: String,
    /// With the standard error.
    pub all: String,
}

impl From<Output> for Said {
    fn from(output: Output) -> Self {
        let stdout = String::from_utf8(output.stdout).unwrap();
        let all = String::from_utf8(output.stderr).unwrap() + &stdout;
        Said { code: output.status.code(), stdout, all }
    }
}

impl Said {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.all);
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        assert_holds(&self.all, parts);
        self
    }

    #[track_caller]
    pub fn never_says(self, part: &str) -> Self {
        assert!(!self.all.contains(part), "{part:?} is in:\n{}", self.all);
        self
    }
}

pub struct Running {
    child: Child,
    log: PathBuf,
}

impl Running {
    pub fn said(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    #[track_caller]
    pub fn wait_for(&self, part: &str, times: usize) {
        wait_until(part, || self.said().matches(part).count() >= times);
    }

    pub fn interrupt(self) -> Said {
        self.signal(rustix::process::Signal::INT);
        self.wait()
    }

    pub fn wait(mut self) -> Said {
        Said { code: self.child.wait().unwrap().code(), stdout: String::new(), all: self.said() }
    }

    fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), signal)
            .unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.child.try_wait().unwrap().is_none() {
            eprintln!("{}", self.said());
            self.signal(rustix::process::Signal::TERM);
        }
    }
}

#[track_caller]
pub fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is missing from:\n{text}");
    }
}

#[track_caller]
pub fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(240), "waited in vain for {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn assert_ends(pid: &str) {
    wait_until("the end of a process", || {
        let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
        matches!(state.trim_ascii().first(), None | Some(b'Z'))
    });
}
