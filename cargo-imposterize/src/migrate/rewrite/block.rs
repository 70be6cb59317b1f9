//! Putting `expectations!` round some statements.

use super::line::WIDTH;
use super::{Rewriter, marks};
use crate::migrate::plan::{Block, Owner};
use crate::source::{Edit, reindented};

impl Rewriter<'_> {
    pub fn block(&mut self, block: &Block) -> Edit {
        let (source, mut place) = (self.source, block.place.clone());
        let rest_of_line = source.text[place.end..].lines().next().unwrap_or_default();
        if rest_of_line.trim_start().starts_with("//") {
            place.end += rest_of_line.len();
        }
        let (indent, step) = (source.indent_at(place.start), self.step_at(place.start));
        let mut lines = Vec::new();
        if let Owner::Named(owner) = &block.owner {
            lines.push(format!("in {owner};"));
        }
        lines.extend(
            block.strict.iter().map(|&own| format!("never({});", self.survey.variables[own].name)),
        );
        lines.extend((!block.chains.is_empty()).then(|| self.text(place.clone())));

        let module = self.survey.functions[block.function].module;
        let name = self.names.of("expectations!", module, Some(block.function));
        let short = format!("{name} {{ {} }}", lines.join(" "));
        let text = if indent.len() + marks::without(&short).len() <= WIDTH
            && !short.contains('\n')
            && !short.contains("//")
        {
            short
        } else {
            let inner = format!("{indent}{step}");
            let lines =
                lines.iter().map(|line| format!("{inner}{}\n", reindented(line, indent, &inner)));
            format!("{name} {{\n{}{indent}}}", lines.collect::<String>())
        };
        match block.chains.is_empty() {
            true => Edit::insert(place.end, format!("\n{indent}{text}")),
            false => Edit::replace(place, text),
        }
    }

    /// One level of indentation, as the file has it there.
    pub fn step_at(&self, offset: usize) -> &'static str {
        if self.source.indent_at(offset).starts_with('\t') { "\t" } else { "    " }
    }
}
