//! Indexes what the whole workspace declares by name, so that a statement's mock can be guessed.

use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Default)]
pub(super) struct Names {
    /// The words of the types of all fields that have this name, and of all functions' results.
    pub type_words: HashMap<String, BTreeSet<String>>,
    /// The mocks that have a method of this name, in the order of the survey.
    pub mocks_by_method: HashMap<String, Vec<usize>>,
    /// The functions and methods that the user has written.
    pub functions: HashSet<String>,
    /// The free functions whose result could be a predicate, with their files.
    pub predicates: HashMap<String, HashSet<usize>>,
    /// The module that starts at this offset of this file. A file's own module has no offset.
    pub modules: HashMap<(usize, Option<usize>), usize>,
}

impl Names {
    pub fn mocks_with(&self, method: &str) -> &[usize] {
        self.mocks_by_method.get(method).map_or(&[], Vec::as_slice)
    }

    /// This keeps only the words that could name a mock, so that the table stays small.
    pub fn add_type_words(&mut self, name: String, words: Vec<String>) {
        let of_mocks = words.into_iter().filter(|word| word.starts_with("Mock"));
        self.type_words.entry(name).or_default().extend(of_mocks);
    }
}
