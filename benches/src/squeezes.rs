//! `cargo imposterize squeeze`, on defects that are planted in published crates.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::defects::Defect;
use crate::scratch::{Scratch, attempt, files_in, median, seconds};
use crate::verdicts::{self, Verdicts};

/// Its name, its version, and how many defects it gets.
type Crate = (&'static str, &'static str, usize);

const DEVELOPED_ON: [Crate; 4] = [
    ("semver", "1.0.27", 11),
    ("textwrap", "0.16.2", 11),
    ("heck", "0.5.0", 6),
    ("humantime", "2.3.0", 8),
];
const OTHERS: [Crate; 4] = [
    ("shlex", "1.3.0", 5),
    ("bytesize", "1.3.0", 5),
    ("httpdate", "1.0.3", 5),
    ("glob", "0.3.2", 5),
];
const MOST_IN_A_FUNCTION: usize = 3;
const HARMLESS: &str = " let _ = 0;";

struct Result {
    is_sound: bool,
    is_exact: bool,
    seconds: f64,
    questions: usize,
    is_exact_by_answers: bool,
}

pub fn on_known_crates() {
    measure_on(&DEVELOPED_ON);
}

pub fn on_other_crates() {
    measure_on(&OTHERS);
}

fn measure_on(crates: &[Crate]) {
    println!(
        "\n| Crate | defects | sound | exact | median, s | median questions | exact by answers |"
    );
    println!("|---|---|---|---|---|---|---|");
    let mut all = Vec::new();
    for &(name, version, wanted) in crates {
        let project = Scratch::published(name, version);
        let unplanted = verdicts::of(&project, &["--tests"]).expect("the crate's tests run");
        let (mut results, mut counts) = (Vec::new(), HashMap::<_, usize>::new());
        for defect in Defect::all_in(&project) {
            let count = counts.entry((defect.file.clone(), defect.function.clone())).or_default();
            if results.len() < wanted
                && *count < MOST_IN_A_FUNCTION
                && let Some(test) =
                    defect.planted(&project, || test_that_meets(&defect, &project, &unplanted))
            {
                *count += 1;
                results.push(squeeze(&defect, &test, &project, results.len() % 2 == 1));
            }
        }
        row(&format!("{name} {version}"), &results);
        all.extend(results);
    }
    row("all", &all);
}

fn row(title: &str, results: &[Result]) {
    let count = |is_it: fn(&Result) -> bool| results.iter().filter(|result| is_it(result)).count();
    println!(
        "| {title} | {} | {} | {} | {:.1} | {} | {} |",
        results.len(),
        count(|result| result.is_sound),
        count(|result| result.is_exact),
        median(results.iter().map(|result| result.seconds)),
        median(results.iter().map(|result| result.questions as f64)),
        count(|result| result.is_exact_by_answers),
    );
}

/// One that fails only with the defect, and whose text does not call the broken function.
fn test_that_meets(defect: &Defect, project: &Scratch, unplanted: &Verdicts) -> Option<String> {
    let files =
        ["src", "tests"].into_iter().flat_map(|folder| files_in(&project.folder.join(folder)));
    let source: String = files.filter_map(|file| std::fs::read_to_string(file).ok()).collect();
    let calls_it = |test: &str| {
        let opening = format!("fn {}(", test.rsplit("::").next().unwrap_or(test));
        let mut bodies =
            source.split(&opening).skip(1).filter_map(|rest| rest.split("#[test]").next());
        bodies.any(|body| body.contains(&format!("{}(", defect.function)))
    };
    let verdicts = verdicts::of(project, &["--tests"])?;
    let mut failures =
        verdicts::failures(&verdicts).filter(|failure| unplanted.get(*failure) != Some(&false));
    let (binary, test) = failures.find(|(_, test)| !calls_it(test))?;
    Some(format!("{binary} {test}"))
}

fn squeeze(defect: &Defect, test: &str, project: &Scratch, is_hidden: bool) -> Result {
    let (right, answers) = (project.read(&defect.file), project.folder.join("target/answers"));
    project.write("target/answers", "");
    let result = defect.planted(project, || {
        let mut said = String::new();
        if is_hidden {
            change_harmlessly(project, &defect.file);
        }
        let mut command = project.imposterize(&["squeeze", test, "--write"]);
        let seconds =
            seconds(|| said = attempt(command.env("IMPOSTERIZE_SQUEEZE_ANSWERS", &answers)).1);
        // Where a macro has written the test and nothing lower can be, it is its own result.
        let own = test.rsplit(' ').take(1).collect();
        let written = if said.contains("as it stands") { own } else { vec!["squeezed", "_pruned"] };
        let verdict = || attempt(project.imposterize(&["test", "--tests"]).args(&written)).1;
        let fails = verdict().contains(" failed, ");
        defect.mend(project, &right);
        let is_sound = fails && verdict().contains("Passed ");
        let is_exact = said.contains(&format!("fn {}_", defect.function.to_lowercase()))
            && !said.contains("_pruned");
        eprintln!(
            "{}:{} in {}: sound {is_sound}, exact {is_exact}\n{said}",
            defect.file, defect.line, defect.function
        );
        Result { is_sound, is_exact, seconds, questions: 0, is_exact_by_answers: false }
    });
    project.git("checkout .");
    let said = defect.planted(project, || {
        project.git("commit --all --message=defect");
        answered(test, project)
    });
    project.git("reset --hard HEAD~1");
    let is_exact_by_answers = said.contains(&format!("next to, `{}`", defect.function));
    Result { questions: said.matches("[w]rong").count(), is_exact_by_answers, ..result }
}

/// Adds a statement that does nothing to each function of every other file.
fn change_harmlessly(project: &Scratch, spared: &str) {
    for path in
        files_in(&project.folder.join("src")).into_iter().filter(|path| !path.ends_with(spared))
    {
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        let opens_a_body =
            |line: &str| line.contains("fn ") && line.ends_with(" {") && !line.contains("//");
        let lines = text
            .lines()
            .map(|line| format!("{line}{}\n", if opens_a_body(line) { HARMLESS } else { "" }));
        project.write(&path.to_string_lossy(), &lines.collect::<String>());
    }
}

/// Runs the squeeze at a terminal, and answers as the comparison with the good revision has judged.
fn answered(test: &str, project: &Scratch) -> String {
    let answers = project.read("target/answers");
    let answers: Vec<_> = answers.split('\0').collect();
    let answers: HashMap<_, _> = answers.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    let keyboard = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).expect("there are terminals");
    let name = grantpt(&keyboard).and(unlockpt(&keyboard)).and(ptsname(&keyboard, Vec::new()));
    let terminal = File::open(&*name.expect("it has a name").to_string_lossy()).expect("it opens");
    let mut command = project.imposterize(&["squeeze", test]);
    command.stdin(terminal).stdout(Stdio::piped()).stderr(Stdio::null());
    let (mut child, mut keyboard) = (command.spawn().expect("it starts"), File::from(keyboard));
    let (mut said, mut start) = (Vec::new(), 0);
    for byte in std::io::BufReader::new(child.stdout.take().expect("it is piped"))
        .bytes()
        .map_while(|byte| byte.ok())
    {
        said.push(byte);
        if said.ends_with(b"know? ") || said.ends_with(b"pass) ") {
            let question =
                String::from_utf8_lossy(&said[std::mem::replace(&mut start, said.len())..]);
            let answer =
                question.rsplit_once("\nIs that").map(|(call, _)| answers.get(call.trim_start()));
            let key =
                answer.map_or("", |known| known.filter(|own| **own != "Unknown").unwrap_or(&"d"));
            writeln!(keyboard, "{key}").expect("the terminal is open");
        }
    }
    child.wait().expect("it ends");
    String::from_utf8_lossy(&said).into_owned()
}
