//! A declaration with its names resolved, and with how often each of its tests is going to run.

use std::collections::{BTreeMap, BTreeSet};

use super::declaration::{Declaration, TestFunction};

pub(super) struct Plan {
    pub tests: Vec<PlannedTest>,
    /// For each shared value, those that it needs, at first hand or not, and itself.
    pub foundations: Vec<BTreeSet<usize>>,
    by_path: BTreeMap<&'static str, usize>,
}

pub(super) struct PlannedTest {
    pub function: &'static TestFunction,
    /// The shared values that it uses, each after those that it needs, and whether under `&mut`.
    pub uses: Uses,
    pub prerequisites: Vec<usize>,
}

pub(super) type Uses = BTreeMap<usize, bool>;

impl Plan {
    pub fn of(declaration: &Declaration) -> Self {
        let numbered = declaration.shared.iter().enumerate();
        let values: BTreeMap<_, _> = numbered.map(|(index, shared)| (shared.name, index)).collect();
        let mut foundations: Vec<BTreeSet<usize>> = Vec::new();
        for (index, shared) in declaration.shared.iter().enumerate() {
            let needed = shared.needs.iter().flat_map(|name| &foundations[values[name]]);
            foundations.push(needed.copied().chain([index]).collect());
        }
        let numbered = declaration.tests.iter().enumerate();
        let by_path: BTreeMap<_, _> = numbered.map(|(index, test)| (test.path, index)).collect();
        let tests = declaration.tests.iter().map(|function| {
            let all = function.needs.iter().flat_map(|need| &foundations[values[need.name]]);
            let mut uses: Uses = all.map(|&value| (value, false)).collect();
            let exclusive = function.needs.iter().filter(|need| need.is_exclusive);
            uses.extend(exclusive.map(|need| (values[need.name], true)));
            let prerequisites = function.prerequisites.iter().map(|path| by_path[path]).collect();
            PlannedTest { function, uses, prerequisites }
        });
        Plan { tests: tests.collect(), foundations, by_path }
    }

    pub fn index_of(&self, path: &str) -> usize {
        self.by_path[path]
    }

    /// How often each test runs, if the harness runs `selected`.
    pub fn runs(&self, prefix: &str, selected: &BTreeSet<String>) -> Vec<usize> {
        let mut runs = vec![0; self.tests.len()];
        let prefix = format!("{prefix}::");
        // A module of other tests may have the name of a test function, and is not its cases.
        let has_cases = |path: &str, test: usize| {
            self.tests[test].function.may_have_cases
                && !selected.contains(&format!("{prefix}{path}"))
        };
        for path in selected.range(prefix.clone()..).map_while(|name| name.strip_prefix(&prefix)) {
            let mut outwards =
                std::iter::successors(Some(path), |path| Some(path.rsplit_once("::")?.0));
            let function = outwards.find_map(|outer| {
                self.by_path.get(outer).filter(|&&test| outer == path || has_cases(outer, test))
            });
            if let Some(&test) = function {
                runs[test] += 1;
            }
        }
        let mut reached: Vec<_> = (0..runs.len()).filter(|&test| runs[test] > 0).collect();
        while let Some(test) = reached.pop() {
            for &prerequisite in &self.tests[test].prerequisites {
                if runs[prerequisite] == 0 {
                    runs[prerequisite] = 1;
                    reached.push(prerequisite);
                }
            }
        }
        runs
    }

    /// What has to run before `test`, each after its own prerequisites, but for what `is_done`.
    ///
    /// It does without recursion, since a chain may be as long as the suite.
    pub fn before(&self, test: usize, is_done: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut order, mut seen) = (Vec::new(), BTreeSet::new());
        let mut path = vec![(test, self.tests[test].prerequisites.iter())];
        while let Some((current, rest)) = path.last_mut() {
            match rest.find(|&&next| !is_done(next) && seen.insert(next)) {
                Some(&next) => path.push((next, self.tests[next].prerequisites.iter())),
                None => {
                    order.push(*current);
                    path.pop();
                }
            }
        }
        order.pop();
        order
    }
}
