//! Lists the files that a build has read, from what the compiler and the build scripts have noted.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::Artifact;

use super::{Build, Workspace, cargo, places_of};
use crate::process::{Child, Stop, Streams};

#[derive(Default)]
pub struct Inputs {
    /// The folders of the packages that come from a path, and not from a registry or from git.
    pub packages: BTreeSet<PathBuf>,
    /// A build script may name a folder here, which stands for all that is in it.
    pub files: BTreeSet<PathBuf>,
    /// Set if the build has succeeded. Otherwise it may read further files once it is mended.
    pub is_complete: bool,
}

impl Inputs {
    pub fn of(build: &Build, workspace: &Workspace, stop: &Stop) -> Result<Self> {
        let is_complete = build.has_succeeded && !build.local_artifacts.is_empty();
        let mut inputs = Inputs { is_complete, ..Inputs::default() };
        for artifact in &build.local_artifacts {
            let package = PathBuf::from(artifact.manifest_path.with_file_name(""));
            for rules in rule_files(artifact) {
                inputs.files.extend(sources_in(&rules, workspace.root()));
            }
            if artifact.target.is_custom_build() {
                for run in build.scripts.iter().filter(|run| run.package_id == artifact.package_id)
                {
                    let said = fs::read_to_string(run.out_dir.with_file_name("output"));
                    let said = said.unwrap_or_default();
                    inputs.files.extend(rerun_paths(&said).map(|path| package.join(path)));
                }
            }
            inputs.packages.insert(package);
        }
        if !is_complete {
            inputs.packages.extend(workspace.path_dependencies().map(Path::to_owned));
            inputs.packages.extend(local_packages(workspace, stop)?);
        }
        if !build.has_succeeded {
            inputs.add_files_at_fault(workspace, stop)?;
        }
        // A package may inherit from the manifest of a workspace above it.
        let folders = inputs.packages.iter().flat_map(|package| package.ancestors());
        inputs
            .files
            .extend(folders.map(|folder| folder.join("Cargo.toml")).filter(|file| file.exists()));
        inputs.files.extend(workspace.config()?.files().map(Path::to_owned));
        Ok(inputs)
    }

    /// A crate that fails to build leaves no list of its files, so they are taken from its errors.
    /// Those of the user's build went straight to the terminal, and so it has to be tried again.
    fn add_files_at_fault(&mut self, workspace: &Workspace, stop: &Stop) -> Result<()> {
        let build = super::build(workspace, Streams::Merged, stop)?;
        for error in &build.errors {
            self.files.extend(places_of(error, workspace.root()).into_iter().map(|(file, _)| file));
            let missing = error
                .message
                .strip_prefix("couldn't read `")
                .and_then(|rest| rest.split_once("`: "));
            self.files.extend(missing.map(|(file, _)| workspace.root().join(file)));
        }
        // cargo shows what a failed build script has printed, and it may be any package's.
        for path in rerun_paths(&build.remarks) {
            self.files.extend(self.packages.iter().map(|package| package.join(path)));
        }
        Ok(())
    }
}

/// The compiler's `.d` files for one crate. Some of these may not exist.
fn rule_files(artifact: &Artifact) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for built in &artifact.filenames {
        let mut stem = built.file_stem().unwrap_or_default().to_owned();
        if artifact.target.is_custom_build() {
            // cargo has renamed the program, and only its folder still has the hash.
            let hash = built.parent().and_then(|folder| folder.as_str().rsplit('-').next());
            stem = format!("{}-{}", stem.replace('-', "_"), hash.unwrap_or_default());
        }
        let stems = [&*stem].into_iter().chain(stem.strip_prefix("lib"));
        files.extend(stems.map(|stem| built.with_file_name(format!("{stem}.d")).into()));
    }
    files
}

/// The files that a `.d` file lists. The compiler's relative paths start from `root`.
pub(super) fn sources_in(rules: &Path, root: &Path) -> Vec<PathBuf> {
    let rules = fs::read_to_string(rules).unwrap_or_default();
    prerequisites(&rules).into_iter().map(|path| root.join(path)).collect()
}

/// Reads the first rule, `output: one.rs another\ one.rs`. Any others list the same files.
fn prerequisites(rules: &str) -> Vec<String> {
    let list = rules.lines().next().and_then(|rule| rule.split_once(": "));
    let list = list.map_or("", |(_, list)| list).replace("\\ ", "\0");
    list.split(' ').filter(|path| !path.is_empty()).map(|path| path.replace('\0', " ")).collect()
}

fn rerun_paths(script_output: &str) -> impl Iterator<Item = &str> {
    let instructions =
        script_output.lines().filter_map(|line| line.trim_start().strip_prefix("cargo:"));
    instructions.filter_map(|line| line.trim_start_matches(':').strip_prefix("rerun-if-changed="))
}

/// Asks cargo for the packages, which finds also those that a failed build has not reached.
fn local_packages(workspace: &Workspace, stop: &Stop) -> Result<Vec<PathBuf>> {
    let mut command = cargo(&workspace.folder);
    command.args(["tree", "--prefix=none", "--color=never"]).args(workspace.flags.for_selection());
    let (_, said) = Child::spawn(command, Streams::Merged)?.finish(None, stop)?;
    // A line is `name v1.0.0 (proc-macro) (/folder) (*)`, of which each bracket may be missing.
    let folders = said.lines().filter_map(|line| {
        let line = line.trim_end_matches(" (*)").replacen(" (proc-macro)", "", 1);
        Some(PathBuf::from(line.split_once(" (")?.1.strip_suffix(')')?))
    });
    Ok(folders.filter(|folder| folder.is_absolute()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_may_have_spaces_in_its_paths() {
        let rules = "/a project/x.d: src/lib.rs src/my\\ query.sql\n\nsrc/lib.rs:\n";
        assert_eq!(prerequisites(rules), ["src/lib.rs", "src/my query.sql"]);
    }

    #[test]
    fn a_build_script_may_use_either_spelling() {
        let said = "cargo:rerun-if-changed=a\ncargo::rerun-if-changed=b c\ncargo:warning=d\n";
        assert_eq!(Vec::from_iter(rerun_paths(said)), ["a", "b c"]);
    }
}
