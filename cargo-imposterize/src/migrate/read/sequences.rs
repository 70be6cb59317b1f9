//! Finds the places that make one of mockall's sequences.

use syn::Expr;

use super::variables::associated_call;
use super::walk::Walk;
use crate::migrate::model::SiteKind;
use crate::source::place;

impl Walk<'_> {
    /// Notes `Sequence::new()`, and says whether the expression is that.
    pub fn add_new_sequence(&mut self, expression: &Expr) -> bool {
        let Some((owner, function)) = associated_call(expression) else { return false };
        let whole = place(expression);
        let path = &self.source.text[whole.start..place(owner).end];
        let is_qualified = path.trim_start_matches(':') == "mockall::Sequence";
        let is_new = function.ident == "new" || function.ident == "default";
        if !is_new || !(is_qualified || path == "Sequence" && self.means_mockalls_sequence()) {
            return false;
        }
        let before = self.source.text[..whole.start].trim_end().strip_suffix(['=', ':']);
        let name = before.and_then(|text| {
            text.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()
        });
        let variable = name.filter(|name| name.starts_with(char::is_lowercase)).map(str::to_owned);
        self.add_site(whole, SiteKind::Sequence { is_qualified, is_call: true, variable });
        true
    }

    pub fn means_mockalls_sequence(&self) -> bool {
        self.imported.is_mockalls("Sequence").unwrap_or(self.has_sequences)
    }
}
