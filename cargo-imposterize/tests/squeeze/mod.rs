mod code;
#[cfg(target_os = "linux")]
mod confinement;
mod files;
mod flight;
mod refusals;
mod reports;
mod values;
mod workspaces;

use crate::support::{Project, Said};

/// Commits the project, changes `right` to `wrong` in `file`, and squeezes the test `big`. The test
/// that this writes must fail with the defect, and pass without it.
#[track_caller]
fn squeezed(project: &Project, file: &str, right: &str, wrong: &str) -> Said {
    project.commit();
    let good = project.read(file);
    project.edit(file, right, wrong);
    let said = project.run("squeeze big --write").exits(0);
    let written = "test --workspace --tests -- squeezed _pruned";
    project.cargo(written).exits(101).says(&["1 failed"]);
    project.edit(file, wrong, right);
    project.cargo(written).exits(0).says(&["1 passed"]);
    project.write(file, &good);
    project.program("git").args(["checkout", "."]).output().unwrap();
    said
}

#[track_caller]
fn squeezed_lib(project: &Project, right: &str, wrong: &str) -> Said {
    squeezed(project, "src/lib.rs", right, wrong)
}
