//! What `record` adds to a method: copies of its arguments, for `verify!`.

use proc_macro2::TokenStream;
use quote::quote;

use super::passing_on::Stage;
use super::writer::MethodWriter;
use crate::imposter::model::Param;
use crate::syntax::tokens::local;

impl MethodWriter<'_> {
    pub(super) fn record(&self, stage: Stage<'_>) -> Option<TokenStream> {
        if !self.mock.records() {
            return None;
        }
        let (runtime, handle, entry) = (self.runtime, self.handle(), &self.mocked.entry);
        let copier = |param: &Param| {
            let checked = self.mocked.inferred(&param.checked);
            quote!(#runtime::CopierOf::<fn(#runtime::Param<#checked>)>::PROBE)
        };
        let copiers: Vec<_> = self.method.params.iter().map(copier).collect();
        let copies = copiers.iter().enumerate().map(|(index, copier)| match stage {
            Stage::Checked(checked) => {
                let actual = &checked[index];
                quote!(#runtime::Copied::new(#copier.__copy(#actual), #runtime::Peek(#actual).shown()))
            }
            Stage::Unchecked => quote!(#runtime::Copied::unseen()),
        });
        let views: Vec<_> = (0..copiers.len()).map(|index| local("view", index)).collect();
        let (key, past) = (self.optional(self.mocked.key()), self.mocked.past_check_type());
        Some(quote! {
            __call.record(
                &#handle,
                #entry,
                #key,
                __place,
                #runtime::std::vec![#(#copies),*],
                |__copies, __check, __matching| {
                    let [#(#views),*] = __copies else { return #runtime::unreachable() };
                    #(let #views = #copiers.__view(#views);)*
                    #runtime::check_past::<#past, _>(__check, __matching, (#(#views.get(),)*))
                }
            );
        })
    }
}
