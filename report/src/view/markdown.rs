//! A sheet as a table of GitHub's Markdown.

use super::sheet::Shown;
use super::{Sheet, printable};

/// What can start emphasis, code, a link, a tag, an entity, mathematics or a new cell.
const MARKUP: &str = "\\`*_[]<>&|~$#";

impl Sheet {
    pub fn markdown(&self) -> String {
        let columns = self.shown();
        let line = |cell: &dyn Fn(&Shown) -> String| {
            format!("| {} |\n", Vec::from_iter(columns.iter().map(cell)).join(" | "))
        };
        let mut text = format!("### {}\n\n", escape(&self.title));
        text += &line(&|column| match &column.group {
            Some(group) => escape(&format!("{group} {}", column.heading)),
            None => escape(&column.heading),
        });
        text += &line(&|column| if column.is_number { "---:" } else { "---" }.into());
        for row in 0..self.table.rows.len() {
            text += &line(&|column| {
                let mark = if self.is_bold(row, column) { "**" } else { "" };
                format!("{mark}{}{mark}", escape(&self.cell(row, column)))
            });
        }
        text
    }
}

fn escape(text: &str) -> String {
    let escaped = |c: char| MARKUP.contains(c).then_some('\\').into_iter().chain([c]);
    printable(text).chars().flat_map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_neither_markup_nor_a_new_cell() {
        let sheet = Sheet::of("t", "*T*", &["a|b\n<i>[x](y)"]).text("name", |name| *name);
        let expected =
            "### \\*T\\*\n\n| name | n |\n| --- | ---: |\n| a\\|b \\<i\\>\\[x\\](y) | 1 |\n";
        assert_eq!(sheet.count("n", |_| 1).done().markdown(), expected);
    }
}
