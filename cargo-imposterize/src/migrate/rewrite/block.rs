//! Puts `expectations!` round the expectations that stand next to each other.

use std::collections::HashMap;
use std::ops::Range;

use super::Rewriter;
use crate::migrate::model::{Chain, Position};
use crate::source::{Edit, reindented};

impl<'r> Rewriter<'r> {
    /// Groups the translated expectations among `uses` into blocks.
    pub fn blocks(&self, uses: Range<usize>) -> Vec<Vec<usize>> {
        let mut blocks = Vec::<Vec<usize>>::new();
        let mut block_of = HashMap::new();
        for index in uses.filter(|index| self.plan.translated.contains_key(index)) {
            let Some(chain) = self.survey.uses[index].chain() else { continue };
            let previous = match chain.position {
                Position::Statement { follows, .. } => follows,
                Position::Expression => None,
            };
            let joined = previous.filter(|&previous| self.can_share_a_block(previous, index));
            let block =
                joined.and_then(|previous| block_of.get(&previous).copied()).unwrap_or_else(|| {
                    blocks.push(Vec::new());
                    blocks.len() - 1
                });
            blocks[block].push(index);
            block_of.insert(index, block);
        }
        blocks
    }

    fn chain(&self, usage: usize) -> Option<&'r Chain> {
        self.survey.uses[usage].chain()
    }

    /// Attributes stay in front of their statement, and so come to stand on its block.
    fn can_share_a_block(&self, first: usize, second: usize) -> bool {
        let has_attributes = |usage| !self.attributes_of(usage).is_empty();
        !has_attributes(first)
            && !has_attributes(second)
            && self.context_of(first) == self.context_of(second)
    }

    fn attributes_of(&self, usage: usize) -> &str {
        match self.chain(usage).map(|chain| chain.position) {
            Some(Position::Statement { start, .. }) => {
                &self.source.text[start..self.survey.uses[usage].at.place.start]
            }
            _ => "",
        }
    }

    /// The variable of the `Mockery` that is to own the expectation, if its mock does not.
    fn context_of(&self, usage: usize) -> Option<String> {
        let chain = self.chain(usage).filter(|chain| chain.statics_of.is_some())?;
        Some(self.text(chain.receiver.clone()))
    }

    pub fn place_of_block(&self, block: &[usize]) -> Range<usize> {
        let place_of = |usage: usize| &self.survey.uses[usage].at.place;
        place_of(block[0]).start..place_of(block[block.len() - 1]).end
    }

    pub fn block(&mut self, block: &[usize]) -> Edit {
        let mut place = self.place_of_block(block);
        let is_expression =
            self.chain(block[0]).is_some_and(|chain| chain.position == Position::Expression);
        let rest_of_line = self.source.text[place.end..].lines().next().unwrap_or_default();
        if !is_expression && rest_of_line.trim_start().starts_with("//") {
            place.end += rest_of_line.len();
        }
        let indent = self.source.indent_at(place.start);
        let inner = format!("{indent}{}", self.step_at(place.start));
        let name = self.names.of("expectations!", self.survey.uses[block[0]].scope);
        let owner =
            self.context_of(block[0]).map(|context| format!("{context}, ")).unwrap_or_default();
        let expectations = reindented(&self.text(place.clone()), indent, &inner);
        let statement = format!("{name}({owner}{{\n{inner}{expectations}\n{indent}}});");

        // The compiler ignores any attribute but `cfg` on the call of a macro.
        let has_other_attribute = self.attributes_of(block[0]).replace("#[cfg(", "").contains("#[");
        if is_expression || has_other_attribute {
            let statement = reindented(&statement, indent, &inner);
            return Edit::replace(place, format!("{{\n{inner}{statement}\n{indent}}}"));
        }
        Edit::replace(place, statement)
    }
}
