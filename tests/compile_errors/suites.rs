#![allow(unused)]

use imposterize::{category, suite};

#[suite]
mod unknown_value {
    #[shared]
    fn database() -> u8 { 1 }

    #[test]
    fn saves(databse: &u8) {}
}

#[suite]
mod values_in_a_circle {
    #[shared]
    fn hen(egg: &u8) -> u8 { 1 }

    #[shared]
    fn egg(hen: &u8) -> u8 { 1 }
}

#[suite]
mod tests_in_a_circle {
    #[test]
    #[only_if_passing(second)]
    fn first() {}

    #[test]
    #[only_if_passing(first)]
    fn second() {}
}

#[suite]
mod unknown_prerequisite {
    #[test]
    #[only_if_passing(nothing)]
    fn first() {}
}

#[suite]
mod by_value {
    #[shared]
    fn database() -> u8 { 1 }

    #[test]
    fn saves(database: u8) {}
}

#[suite(each(path: &str = ["a/b", "a.b"]))]
mod labels_alike {}

#[suite]
mod category_too_late {
    #[test]
    #[category(slow)]
    fn imports() {}
}

#[suite]
fn not_a_module() {}

fn main() {}
