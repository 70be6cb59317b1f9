//! Which file holds which module of a crate.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

pub struct ModuleFile {
    /// Without the crate's name, so the root's is empty.
    pub module: Vec<String>,
    pub path: PathBuf,
}

/// It reads tokens, not syntax, and so finds the modules inside `cfg_if!` and its like too.
pub fn module_files(root: &Path) -> Vec<ModuleFile> {
    let mut found = Vec::new();
    add_file(root, &[], true, &mut found);
    found
}

/// The modules of a file that `owns_its_folder` are beside it, as with `mod.rs`.
fn add_file(path: &Path, module: &[String], owns_its_folder: bool, found: &mut Vec<ModuleFile>) {
    let (Ok(path), Ok(text)) = (path.canonicalize(), std::fs::read_to_string(path)) else { return };
    if found.iter().any(|known| known.path == path && module.starts_with(&known.module)) {
        return;
    }
    found.push(ModuleFile { module: module.to_vec(), path: path.clone() });
    let declares_any = text.split("mod ").skip(1).any(|rest| {
        let after_name =
            rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_# ".contains(c));
        after_name.starts_with(';')
    });
    if declares_any && let Ok(tokens) = text.parse() {
        let beside = path.with_file_name("");
        let below = if owns_its_folder { beside.clone() } else { path.with_extension("") };
        add_declared(tokens, module, &Folders { beside, below }, found);
    }
}

struct Folders {
    /// What a `#[path]` starts from.
    beside: PathBuf,
    below: PathBuf,
}

fn add_declared(
    tokens: TokenStream,
    module: &[String],
    folders: &Folders,
    found: &mut Vec<ModuleFile>,
) {
    let (mut tokens, mut paths) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                paths.extend(path_attributes(group.stream()));
            }
            TokenTree::Group(group) => add_declared(group.stream(), module, folders, found),
            TokenTree::Ident(word) if word == "mod" => {
                let Some(TokenTree::Ident(name)) = tokens.next() else { continue };
                let inner = [module, &[name.to_string()]].concat();
                let usual = folders.below.join(name.to_string().trim_start_matches("r#"));
                let given: Vec<_> = paths.drain(..).map(|path| folders.beside.join(path)).collect();
                if let Some(TokenTree::Group(body)) = tokens.next() {
                    let below = given.into_iter().next().unwrap_or(usual);
                    let folders = Folders { beside: below.clone(), below };
                    add_declared(body.stream(), &inner, &folders, found);
                } else {
                    given.iter().for_each(|path| add_file(path, &inner, true, found));
                    add_file(&usual.with_extension("rs"), &inner, false, found);
                    add_file(&usual.join("mod.rs"), &inner, true, found);
                }
            }
            _ => {}
        }
    }
}

/// Also those under `cfg_attr`.
fn path_attributes(attribute: TokenStream) -> Vec<String> {
    let tokens = Vec::from_iter(attribute);
    if let [TokenTree::Ident(_), TokenTree::Group(inside)] = &tokens[..] {
        return path_attributes(inside.stream());
    }
    let each = tokens.windows(3).filter_map(|three| match three {
        [TokenTree::Ident(key), _, value @ TokenTree::Literal(_)] if key == "path" => {
            syn::parse2::<syn::LitStr>(value.clone().into()).ok()
        }
        _ => None,
    });
    each.map(|path| path.value()).collect()
}
