//! Values and calls as Rust.

use std::collections::BTreeSet;
use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, Type};

use crate::source::{last_name, words};
use crate::squeeze::judge::Evidence;
use crate::squeeze::trace::{Callee, Function, Outcome};
use crate::squeeze::value::{Kind, Value};

/// How deep one value's maker may lean on another's.
const MOST_MAKERS: usize = 2;

#[derive(Clone)]
pub struct Spelling<'e> {
    evidence: &'e Evidence,
    /// `None` for people, who are shown all that is known, without paths.
    site: Option<Site>,
    makers_left: usize,
}

/// Where the code is going to stand.
#[derive(Clone)]
struct Site {
    module: Vec<String>,
    /// What `use super::*` brings.
    imported: BTreeSet<String>,
    /// Whether other items are named as their crate's root would export them.
    by_root: bool,
    /// The call that is being written, which comes after any that made its arguments.
    call: usize,
}

impl<'e> Spelling<'e> {
    pub fn for_people(evidence: &'e Evidence) -> Self {
        Spelling { evidence, site: None, makers_left: 0 }
    }

    pub fn beside(evidence: &'e Evidence, call: usize, by_root: bool) -> Self {
        let function = evidence.function_of(call);
        let items = &evidence.catalog.files[function.file].source.syntax.items;
        let imports =
            items.iter().filter(|item| matches!(item, Item::Use(_)) && function.modules.is_empty());
        let imported = imports.flat_map(|item| words(item.to_token_stream())).collect();
        let site = Site { module: evidence.catalog.module_of(function), imported, by_root, call };
        Spelling { evidence, site: Some(site), makers_left: MOST_MAKERS }
    }

    /// `None` if it cannot be written whole.
    pub fn value(&self, value: &Value) -> Option<String> {
        let Value { kind, text, parts } = value;
        let all = || {
            Some(parts.iter().map(|part| self.value(part)).collect::<Option<Vec<_>>>()?.join(", "))
        };
        let first = parts.first().map(|part| part.kind);
        Some(match kind {
            Kind::Literal | Kind::Code | Kind::Str => text.clone(),
            Kind::Form if text.is_empty() && parts.len() == 1 => format!("({},)", all()?),
            Kind::Made if first == Some(Kind::Str) => {
                format!("{}({})", text.replace("::new", "::from"), all()?)
            }
            Kind::Made
                if self.site.is_none()
                    && ["String::from", "std::borrow::Cow::from"].contains(&&**text) =>
            {
                all()?
            }
            Kind::Form | Kind::Made => format!("{text}({})", all()?),
            Kind::Ref if first == Some(Kind::Str) => all()?,
            Kind::Ref if first == Some(Kind::Slice) && self.site.is_some() => {
                format!("&{}[..]", all()?)
            }
            Kind::Ref => format!("&{}", all()?),
            Kind::Mut => format!("&mut {}", all()?),
            Kind::Slice | Kind::Array => format!("[{}]", all()?),
            Kind::Vec => format!("vec![{}]", all()?),
            Kind::Field if text.parse::<usize>().is_ok() => all()?,
            Kind::Field => format!("{text}: {}", all()?),
            Kind::Own => {
                let built = || {
                    let name = self.constructor(value)?;
                    Some(match parts.first() {
                        None => name,
                        Some(field) if field.text == "0" => format!("{name}({})", all()?),
                        Some(_) => format!("{name} {{ {} }}", all()?),
                    })
                };
                built().or_else(|| self.made_earlier(value))?
            }
            Kind::Debug if self.site.is_none() => text.clone(),
            Kind::Debug => self
                .made_earlier(value)
                .or_else(|| Some(format!("{}.parse().unwrap()", parts.first()?.text)))
                .or_else(|| self.as_debugged(text))?,
            Kind::Opaque => self.site.is_none().then_some("_")?.to_owned(),
            Kind::Cut => self.site.is_none().then_some("<too large>")?.to_owned(),
        })
    }

    /// The path of an `Own` value's struct or variant, if its fields can be named here.
    pub fn constructor(&self, value: &Value) -> Option<String> {
        let [module, reach, name] =
            value.text.splitn(3, ' ').collect::<Vec<_>>().try_into().ok()?;
        let module: Vec<_> = module.split("::").map(str::to_owned).collect();
        let is_in_reach = self.site.as_ref().is_none_or(|site| match reach {
            "module" => site.module.starts_with(&module),
            "crate" => site.module[0] == module[0],
            _ => true,
        });
        is_in_reach.then(|| self.path(&module, name))
    }

    /// `name` may go on, as `Type::Variant`.
    fn path(&self, module: &[String], name: &str) -> String {
        let item = name.split([':', ' ']).next().unwrap_or(name);
        let is_foreign = |site: &&Site| {
            site.module != module && !site.imported.contains(item) && !name.starts_with('<')
        };
        let Some(site) = self.site.as_ref().filter(is_foreign) else { return name.to_owned() };
        let root = if site.module[0] == module[0] { "crate" } else { &module[0] };
        // What a private module holds is usually exported by the module around that.
        let is_in_reach = |&depth: &usize| {
            let is_private =
                self.evidence.catalog.private_modules.iter().any(|own| *own == module[..=depth]);
            !site.by_root && (!is_private || site.module.starts_with(&module[..depth]))
        };
        let inner = (1..module.len()).take_while(is_in_reach).map(|depth| module[depth].as_str());
        [root].into_iter().chain(inner).chain([name]).collect::<Vec<_>>().join("::")
    }

    /// A derived `Debug` of the workspace's own types is nearly Rust.
    fn as_debugged(&self, text: &str) -> Option<String> {
        syn::parse_str::<syn::Expr>(text).ok()?;
        let path_of = |word: &str| {
            self.evidence.catalog.types.iter().find_map(|own| {
                let ty = &own.declaration.ident;
                let name = match &own.declaration.data {
                    syn::Data::Enum(all) => format!(
                        "{ty}::{}",
                        all.variants.iter().find(|own| own.ident == word)?.ident
                    ),
                    _ => (ty == word).then(|| word.to_owned())?,
                };
                Some(self.path(&own.module, &name))
            })
        };
        let mut spelt = text.to_owned();
        for (word, place) in capitalised_words(text.parse().ok()?).into_iter().rev() {
            if !["Some", "None", "Ok", "Err"].contains(&&*word) {
                spelt.replace_range(place, &path_of(&word)?);
            }
        }
        Some(spelt)
    }

    /// For a value whose fields are out of reach: a call that has returned its equal.
    fn made_earlier(&self, value: &Value) -> Option<String> {
        let (site, makers_left) = (self.site.as_ref()?, self.makers_left.checked_sub(1)?);
        let simpler = Spelling { makers_left, ..self.clone() };
        let earlier = self.evidence.trace.calls[..site.call].iter().enumerate();
        let makers = earlier.filter(|_| value.is_whole()).filter_map(|(index, call)| {
            let (function, Outcome::Returned(seen)) =
                (self.evidence.function_of(index), &call.outcome)
            else {
                return None;
            };
            let unwrapping = match &seen.first()?.value {
                result if result == value => "",
                Value { kind: Kind::Form, text, parts }
                    if ["Some", "Ok"].contains(&&**text) && parts[0] == *value =>
                {
                    ".unwrap()"
                }
                _ => return None,
            };
            let is_in_reach = !function.is_private
                || site.module.starts_with(&self.evidence.catalog.module_of(function));
            (is_in_reach && function.signature.asyncness.is_none())
                .then_some((function, call, unwrapping))
        });
        makers.take(8).find_map(|(function, call, unwrapping)| {
            let arguments = call.arguments.iter().map(|argument| simpler.value(argument));
            Some(simpler.call(function, &arguments.collect::<Option<Vec<_>>>()?)? + unwrapping)
        })
    }

    /// `arguments` has the receiver first, as it is passed.
    pub fn call(&self, function: &Function, arguments: &[String]) -> Option<String> {
        let (name, module) = (&function.name, self.evidence.catalog.module_of(function));
        let is_unsafe = words(function.signature.to_token_stream())
            .iter()
            .take_while(|word| *word != "fn")
            .any(|word| word == "unsafe");
        let block = match &function.callee {
            Callee::Unreachable if self.site.is_some() => return None,
            _ if is_unsafe && self.site.is_some() => return None,
            Callee::Member(block) => block,
            _ => return Some(format!("{}({})", self.path(&module, name), arguments.join(", "))),
        };
        if let (Some(format), [receiver]) = (function.format(), arguments) {
            return Some(format!("format!({format:?}, {})", receiver.trim_start_matches('&')));
        }
        let is_in_scope = |path: &syn::Path| path.get_ident().is_some() || self.site.is_none();
        if let (Some(_), [receiver, rest @ ..]) = (function.signature.receiver(), arguments)
            && function.trait_path().is_none_or(is_in_scope)
        {
            let receiver = receiver.trim_start_matches("&mut ").trim_start_matches('&');
            let needs_parentheses = receiver.starts_with('-');
            let receiver =
                if needs_parentheses { format!("({receiver})") } else { receiver.to_owned() };
            return Some(format!("{receiver}.{name}({})", rest.join(", ")));
        }
        let inferred = |tokens: &dyn ToTokens| {
            let parameters: Vec<_> =
                block.generics.type_params().map(|own| own.ident.to_string()).collect();
            let text = tokens.to_token_stream().to_string();
            let each = text.split(' ').map(|word| match word {
                _ if word.starts_with('\'') => "'_",
                _ if parameters.iter().any(|own| own == word) => "_",
                _ => word,
            });
            each.collect::<Vec<_>>().join(" ")
        };
        let owner = match (&*block.self_ty, function.trait_path()) {
            (Type::Path(ty), path) if path.is_none() || self.site.is_none() => last_name(&ty.path),
            (ty, Some(path)) => format!("<{} as {}>", inferred(ty), inferred(path)),
            (ty, None) => format!("<{}>", inferred(ty)),
        };
        Some(format!(
            "{}({})",
            self.path(&module, &format!("{owner}::{name}")),
            arguments.join(", ")
        ))
    }
}

fn capitalised_words(tokens: TokenStream) -> Vec<(String, Range<usize>)> {
    let each = tokens.into_iter().flat_map(|token| match token {
        TokenTree::Group(group) => capitalised_words(group.stream()),
        TokenTree::Ident(word) if word.to_string().starts_with(char::is_uppercase) => {
            vec![(word.to_string(), word.span().byte_range())]
        }
        _ => Vec::new(),
    });
    each.collect()
}
