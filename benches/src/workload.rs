//! The same traits and tests, written for each library.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Library {
    Stubs,
    Imposterize,
    Unimock,
    Mockall,
}

const METHODS: usize = 10;
const EXPECTED: usize = 5;

/// A parameter's type, a value for the call, and that value as mockall and unimock match it.
/// unimock 0.6.8 compiles no pattern but `_` for a borrowed struct, so it checks less here.
const PARAMETERS: [[&str; 4]; 7] = [
    ["u32", "7", "eq(7)", "7"],
    ["&str", "\"key\"", "eq(\"key\")", "\"key\""],
    ["u64", "9", "eq(9)", "9"],
    ["String", "String::from(\"name\")", "eq(String::from(\"name\"))", "\"name\""],
    ["&[u8]", "&[1, 2]", "eq(&[1_u8, 2][..])", "[1, 2]"],
    ["&Item", "&item()", "eq(item())", "_"],
    ["i64", "-3", "eq(-3)", "-3"],
];

/// A result's type, and a value of it.
const RESULTS: [[&str; 2]; 5] = [
    ["()", "()"],
    ["u64", "5_u64"],
    ["String", "String::from(\"text\")"],
    ["Option<Item>", "Some(item())"],
    ["Result<u64, Fault>", "Ok(5_u64)"],
];

struct Method {
    name: String,
    parameters: Vec<[&'static str; 4]>,
    result: [&'static str; 2],
}

impl Method {
    /// The signatures are spread by a fixed generator, so that few of them repeat.
    fn new(number: usize, seed: &mut u64) -> Self {
        let mut below = |limit: usize| {
            *seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (*seed >> 33) as usize % limit
        };
        let parameters = (0..=below(3)).map(|_| PARAMETERS[below(PARAMETERS.len())]).collect();
        Method { name: format!("m{number}"), parameters, result: RESULTS[below(RESULTS.len())] }
    }

    fn list(&self, column: usize) -> String {
        self.parameters.iter().map(|parameter| parameter[column]).collect::<Vec<_>>().join(", ")
    }

    fn signature(&self) -> String {
        let parameters =
            self.parameters.iter().enumerate().map(|(at, [ty, ..])| format!(", a{at}: {ty}"));
        let result =
            if self.result[0] == "()" { String::new() } else { format!(" -> {}", self.result[0]) };
        format!("fn {}(&self{}){result}", self.name, parameters.collect::<String>())
    }
}

impl Library {
    pub fn dependency(self) -> String {
        match self {
            Library::Stubs => String::new(),
            Library::Imposterize => format!(
                "imposterize = {{ path = {:?} }}",
                concat!(env!("CARGO_MANIFEST_DIR"), "/../mock-core")
            ),
            Library::Unimock => "unimock = \"=0.6.8\"".to_owned(),
            Library::Mockall => "mockall = \"=0.15.0\"".to_owned(),
        }
    }

    /// Each file's path and text: the root, and then a module for each trait.
    pub fn files(self, traits: usize) -> Vec<(String, String)> {
        let import = match self {
            Library::Stubs => "",
            Library::Imposterize => "use imposterize::prelude::*;",
            Library::Unimock => "use unimock::*;",
            Library::Mockall => "use mockall::{automock, predicate::eq};",
        };
        let mut root = format!(
            "#![cfg(test)]\n#![allow(unused)]\n{import}\n\
             #[derive(Debug, Clone, PartialEq)] pub struct Item {{ id: u32, name: String }}\n\
             #[derive(Debug, Clone, PartialEq)] pub struct Fault;\n\
             fn item() -> Item {{ Item {{ id: 1, name: String::from(\"item\") }} }}\n",
        );
        let (mut seed, mut files) = (1, Vec::new());
        for number in 0..traits {
            let methods: Vec<_> =
                (0..METHODS).map(|number| Method::new(number, &mut seed)).collect();
            let _ = writeln!(root, "mod t{number};");
            let module = self.trait_and_test(&format!("T{number}"), &methods);
            files.push((format!("src/t{number}.rs"), format!("use super::*;\n{module}")));
        }
        files.insert(0, ("src/lib.rs".to_owned(), root));
        files
    }

    fn trait_and_test(self, name: &str, methods: &[Method]) -> String {
        let each = |methods: &[Method], text: &dyn Fn(&Method) -> String| {
            methods.iter().map(text).collect::<Vec<_>>().join("\n")
        };
        let lines = |text: &dyn Fn(&Method) -> String| each(&methods[..EXPECTED], text);
        let (attribute, setup) = match self {
            Library::Stubs => {
                let stubs = each(methods, &|method| {
                    format!("{} {{ {} }}", method.signature(), method.result[1])
                });
                (
                    format!("struct Stub{name};\nimpl {name} for Stub{name} {{\n{stubs}\n}}"),
                    format!("let mock = Stub{name};"),
                )
            }
            Library::Imposterize => {
                let lines = lines(&|method| match method.result {
                    ["()", _] => format!("one(mock).{}({});", method.name, method.list(1)),
                    [_, value] => {
                        format!("one(mock).{}({}).returns({value});", method.name, method.list(1))
                    }
                });
                (
                    "#[imposter]".to_owned(),
                    format!("let mock = Mock{name}::new();\nexpectations! {{\n{lines}\n}}"),
                )
            }
            Library::Unimock => {
                let lines = lines(&|method| {
                    format!(
                        "{name}Mock::{}.next_call(matching!({})).returns({}),",
                        method.name,
                        method.list(3),
                        method.result[1]
                    )
                });
                (
                    format!("#[unimock(api = {name}Mock)]"),
                    format!("let mock = Unimock::new((\n{lines}\n));"),
                )
            }
            Library::Mockall => {
                let lines = lines(&|method| {
                    let Method { name, result: [_, value], .. } = method;
                    format!(
                        "mock.expect_{name}().with({}).times(1).return_const({value});",
                        method.list(2)
                    )
                });
                ("#[automock]".to_owned(), format!("let mut mock = Mock{name}::new();\n{lines}"))
            }
        };
        let mut source = format!(
            "{attribute}\npub trait {name} {{\n{}\n}}\n",
            each(methods, &|method| method.signature() + ";")
        );
        let calls = lines(&|method| {
            format!("assert_eq!(object.{}({}), {});", method.name, method.list(1), method.result[1])
        });
        let _ = writeln!(
            source,
            "#[test]\nfn uses_{}() {{\n{setup}\nlet object: &dyn {name} = &mock;\n{calls}\n}}",
            name.to_lowercase()
        );
        source
    }
}
