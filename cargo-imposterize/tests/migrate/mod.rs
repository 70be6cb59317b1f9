mod api;
mod files;
mod staying;

use std::collections::BTreeSet;

use crate::support::{Project, Said, library};

const DEPENDENCIES: &str = r#"
[dev-dependencies]
async-trait = "0.1"
futures = { version = "0.3", default-features = false, features = ["executor"] }
mockall = "0.15"
mockall_double = "0.3"
trait-variant = "0.1"
"#;

/// Its `name` is to be its own, since all share a target folder.
fn project(name: &str, files: &str) -> Project {
    let project = Project::new("").sharing_target();
    project.write(
        "Cargo.toml",
        &format!("[package]\nname = {name:?}\nedition = \"2021\"\n{DEPENDENCIES}"),
    );
    project.add(files);
    project
}

fn migrate(project: &Project, options: &str) -> Said {
    let mut command = project.command(&format!("migrate {options} --path"));
    command.arg(library()).output().unwrap().into()
}

/// Each test with its verdict. One whose name starts with `wrong` has to fail, and any other to pass.
#[track_caller]
fn verdicts(project: &Project) -> BTreeSet<String> {
    let said = project.cargo("test --workspace --tests --no-fail-fast").never_says("warning");
    let lines =
        said.stdout.lines().filter(|line| line.starts_with("test ") && line.contains(" ... "));
    let verdicts: BTreeSet<_> = lines.map(str::to_owned).collect();
    assert!(!verdicts.is_empty(), "{}", said.all);
    for verdict in &verdicts {
        assert_eq!(
            verdict.contains("wrong"),
            verdict.ends_with("FAILED"),
            "{verdict}\n{}",
            said.all
        );
    }
    verdicts
}

/// Migrates it, and checks that every verdict stays, and that a second run changes nothing.
#[track_caller]
fn migrated(project: &Project) -> Said {
    let before = verdicts(project);
    project.commit();
    let said = migrate(project, "").exits(0).never_says("warning");
    assert_eq!(verdicts(project), before);
    let files = project.snapshot();
    migrate(project, "--allow-dirty").exits(0).says(&["nothing to change"]);
    assert!(project.snapshot() == files);
    said
}

#[track_caller]
fn wholly_migrated(project: &Project) -> Said {
    let said = migrated(project).never_says("Stays");
    for (path, bytes) in
        project.snapshot().iter().filter(|(path, _)| !path.to_string_lossy().contains(".git"))
    {
        assert!(
            !String::from_utf8_lossy(bytes).contains("mockall"),
            "{}\n{}",
            path.display(),
            said.all
        );
    }
    said
}
