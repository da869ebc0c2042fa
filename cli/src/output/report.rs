//! Saves a report, with each table as CSV and each plot as PDF too.

use std::path::Path;

use anyhow::{Result, anyhow};
use ftsp_report::Report;
use ftsp_report::save::replace_report;
use rayon::prelude::*;
use svg2pdf::usvg::{Options, Tree};

use super::{Format, escape, note, render};

/// Gives the report's warnings, and returns the path of its page.
pub fn save_report(report: Report, folder: &Path) -> Result<String> {
    // The font is our own, since a cluster's login node may have none.
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().into());
    options.fontdb_mut().set_sans_serif_family("DejaVu Sans");
    let plots =
        report.files.par_iter().filter_map(|(path, svg)| Some((path.strip_suffix(".svg")?, svg)));
    let pdfs = plots.map(|(stem, svg)| Ok((format!("{stem}.pdf"), to_pdf(svg, &options)?)));
    let mut files: Vec<_> = pdfs.collect::<Result<_>>()?;
    files.extend(report.files.into_iter().map(|(path, text)| (path, text.into_bytes())));
    for (path, table) in report.tables {
        files.push((path, (render(&table, Format::Csv)? + "\n").into_bytes()));
    }
    let edited = replace_report(folder, &files)?;
    let kept = |name| format!("{name} is of an earlier report, and stays because it was edited");
    for warning in report.warnings.into_iter().chain(edited.iter().map(kept)) {
        note(format!("warning: {}", escape(&warning)));
    }
    Ok(escape(&folder.join(Report::PAGE).to_string_lossy()))
}

fn to_pdf(svg: &str, options: &Options<'_>) -> Result<Vec<u8>> {
    svg2pdf::to_pdf(&Tree::from_str(svg, options)?, Default::default(), Default::default())
        .map_err(|error| anyhow!("a plot cannot be written as PDF: {error}"))
}
