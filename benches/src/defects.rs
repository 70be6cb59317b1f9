//! One-line defects to plant in a crate: a changed operator, or a changed literal.

use std::ops::Range;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Attribute, BinOp, Block, Expr, Lit, Signature};

use crate::scratch::{Scratch, files_in};

pub struct Defect {
    pub file: String,
    pub line: usize,
    pub function: String,
    place: Range<usize>,
    wrong: String,
}

impl Defect {
    /// In an order that is random, and the same each time.
    pub fn all_in(project: &Scratch) -> Vec<Defect> {
        let mut finder = Finder::default();
        for path in files_in(&project.folder.join("src")) {
            let file =
                path.strip_prefix(&project.folder).expect("it is in there").to_string_lossy();
            let is_product = !["test", "mock", "example"].iter().any(|word| file.contains(word));
            if file.ends_with(".rs") && is_product {
                finder.file = file.into_owned();
                syn::parse_file(&project.read(&finder.file))
                    .iter()
                    .for_each(|f| finder.visit_file(f));
            }
        }
        fastrand::Rng::with_seed(1).shuffle(&mut finder.found);
        finder.found
    }

    /// The defect that puts `wrong` in place of the first `right` in a file.
    pub fn replacing(project: &Scratch, file: &str, right: &str, wrong: &str) -> Defect {
        let text = project.read(file);
        let start = text.find(right).unwrap_or_else(|| panic!("{file} lacks {right}"));
        Defect {
            file: file.to_owned(),
            line: 1 + text[..start].matches('\n').count(),
            function: String::new(),
            place: start..start + right.len(),
            wrong: wrong.to_owned(),
        }
    }

    /// Takes it out of its file, to which a test may have been added since it was `planted`.
    pub fn mend(&self, project: &Scratch, right: &str) {
        let now = project.read(&self.file);
        let is_moved = !now.starts_with(&right[..self.place.start]);
        let added = now.len() + self.place.len() - right.len() - self.wrong.len();
        let start = self.place.start + if is_moved { added } else { 0 };
        let (before, after) = (&now[..start], &now[start + self.wrong.len()..]);
        project.write(&self.file, &[before, &right[self.place.clone()], after].concat());
    }

    /// It is there only during `work`.
    pub fn planted<T>(&self, project: &Scratch, work: impl FnOnce() -> T) -> T {
        let right = project.read(&self.file);
        let mut wrong = right.clone();
        wrong.replace_range(self.place.clone(), &self.wrong);
        project.write(&self.file, &wrong);
        let result = work();
        project.write(&self.file, &right);
        result
    }
}

#[derive(Default)]
struct Finder {
    file: String,
    function: Option<String>,
    found: Vec<Defect>,
}

impl Finder {
    fn function(&mut self, attributes: &[Attribute], signature: &Signature, body: &Block) {
        if !is_for_tests(attributes) {
            let outer = self.function.replace(signature.ident.to_string());
            self.visit_block(body);
            self.function = outer;
        }
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let texts = attributes.iter().filter(|each| !each.path().is_ident("doc"));
    texts.filter_map(|each| each.span().source_text()).any(|text| text.contains("test"))
}

impl Visit<'_> for Finder {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if !is_for_tests(&module.attrs) {
            visit::visit_item_mod(self, module);
        }
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_expr(&mut self, expression: &Expr) {
        let change = match expression {
            Expr::Binary(binary) => {
                other_operator(binary.op).map(|op| (binary.op.span(), op.into()))
            }
            Expr::Lit(literal) => match &literal.lit {
                Lit::Bool(flag) => Some((flag.span(), (!flag.value).to_string())),
                Lit::Int(int) => {
                    int.base10_parse::<u32>().ok().map(|n| (int.span(), (n ^ 1).to_string()))
                }
                _ => None,
            },
            _ => None,
        };
        if let (Some((span, wrong)), Some(function)) = (change, self.function.clone()) {
            let (file, line) = (self.file.clone(), span.start().line);
            self.found.push(Defect { file, line, function, place: span.byte_range(), wrong });
        }
        visit::visit_expr(self, expression);
    }
}

fn other_operator(operator: BinOp) -> Option<&'static str> {
    Some(match operator {
        BinOp::Add(_) => "-",
        BinOp::Sub(_) | BinOp::Mul(_) => "+",
        BinOp::And(_) => "||",
        BinOp::Or(_) => "&&",
        BinOp::Eq(_) => "!=",
        BinOp::Ne(_) => "==",
        BinOp::Lt(_) => "<=",
        BinOp::Le(_) => "<",
        BinOp::Gt(_) => ">=",
        BinOp::Ge(_) => ">",
        BinOp::Shl(_) => ">>",
        BinOp::Shr(_) => "<<",
        BinOp::BitOr(_) => "&",
        BinOp::BitAnd(_) => "|",
        _ => return None,
    })
}
