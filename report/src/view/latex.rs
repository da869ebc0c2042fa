//! A sheet as a `longtable`, which pdfLaTeX sets with its default fonts and no other package.

use super::sheet::Shown;
use super::{Sheet, Tone, printable};

/// The letters beyond ASCII that LaTeX can set in its default font encoding.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                        ĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŪūŮůŰűŹźŻżŽž";

/// The least and the greatest share of the line that a column of wrapped text takes.
const PROSE_WIDTHS: (f64, f64) = (0.13, 0.17);
/// The shares of a landscape page's line that a letter and the space between two columns take.
const LETTER_WIDTH: f64 = 0.0058;
const SPACE_WIDTH: f64 = 0.0105;

/// A longer word may be broken, since it might not fit in such a column.
const LONGEST_WORD: usize = 20;

impl Sheet {
    pub fn latex(&self) -> String {
        let columns = self.shown();
        let line = |cell: &dyn Fn(&Shown) -> String| {
            Vec::from_iter(columns.iter().map(cell)).join(" & ") + " \\tabularnewline\n"
        };
        let groups = Self::groups(&columns).into_iter();
        let groups = groups
            .map(|(group, width)| format!("\\multicolumn{{{width}}}{{c}}{{{}}}", escape(&group)));
        let mut groups = Vec::from_iter(groups).join(" & ");
        groups += if groups.is_empty() { "" } else { " \\tabularnewline\n" };
        let head = format!("\\hline\n{groups}{}\\hline\n", line(&|column| escape(&column.heading)));
        let prose_width = self.prose_width(&columns);
        let mut text = format!(
            "\\begin{{longtable}}{{{}}}\n\\caption{{{}}} \\tabularnewline\n\
             {head}\\endfirsthead\n{head}\\endhead\n\\hline\n\\endfoot\n",
            String::from_iter(columns.iter().map(|column| alignment(column, prose_width))),
            escape(&self.title),
        );
        for row in 0..self.table.rows.len() {
            let is_bold =
                |column: &Shown| self.tone(row) == Tone::Good || self.is_bold(row, column);
            text += if row == self.body_rows() { "\\hline\n" } else { "" };
            text += &line(&|column| cell(&self.cell(row, column), column, is_bold(column)));
        }
        text + "\\end{longtable}\n"
    }

    /// The columns of wrapped text share what the others leave of the line.
    fn prose_width(&self, columns: &[Shown]) -> f64 {
        let (prose, others): (Vec<_>, Vec<_>) = columns.iter().partition(|column| column.is_prose);
        let letters = |column: &Shown| {
            let cells =
                (0..self.table.rows.len()).map(|row| self.cell(row, column).chars().count());
            cells.fold(column.heading.chars().count(), usize::max)
        };
        let taken = LETTER_WIDTH * others.into_iter().map(letters).sum::<usize>() as f64
            + SPACE_WIDTH * columns.len() as f64;
        ((1.0 - taken) / prose.len().max(1) as f64).clamp(PROSE_WIDTHS.0, PROSE_WIDTHS.1)
    }
}

fn alignment(column: &Shown, prose_width: f64) -> String {
    match (column.is_number, column.is_prose) {
        (true, _) => "r".into(),
        (_, true) => format!("p{{{prose_width:.2}\\linewidth}}"),
        _ => "l".into(),
    }
}

fn cell(text: &str, column: &Shown, is_bold: bool) -> String {
    let text = match (column.is_number, column.is_prose) {
        (true, _) => text.replace('-', "$-$"),
        (_, true) => Vec::from_iter(text.split(' ').map(breakable)).join(" "),
        _ => escape(text),
    };
    let text = if is_bold { format!("\\textbf{{{text}}}") } else { text };
    if column.is_prose { format!("\\raggedright {text}") } else { text }
}

fn breakable(word: &str) -> String {
    let letters = Vec::from_iter(word.chars());
    let pieces = letters.chunks(LONGEST_WORD).map(|piece| escape(&String::from_iter(piece)));
    Vec::from_iter(pieces).join("\\allowbreak{}")
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '#' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // `\$` needs a font that the smallest installations lack.
        '$' => "{\\char36}".into(),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\"}".into(),
        // These would be read as an argument of the line's end, or join into a ligature.
        '[' | '*' | '`' => format!("{{{c}}}"),
        '-' | '\'' => format!("{c}{{}}"),
        _ if c.is_ascii() || ACCENTED.contains(c) => c.into(),
        _ => format!("{{[}}U+{:04X}]", u32::from(c)),
    };
    printable(text).chars().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_never_a_command() {
        assert_eq!(escape(r"\input{a_b}%"), r"\textbackslash{}input\{a\_b\}\%");
        assert_eq!(escape("São 中"), "São {[}U+4E2D]");
    }
}
