use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::people::{path, text};
use crate::support::{assert_blames, assert_optimum, chosen, labels, read, read_beside, tour};

const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook of sheets, each a name and the XML of its rows, and of other parts.
fn archive(sheets: &[(&str, String)], others: &[(&str, String)]) -> Vec<u8> {
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{SCHEMA}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="s{id}"/>"#);
        links += &link(&format!("s{id}"), "worksheet", &format!("worksheets/{id}.xml"));
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        parts.push((format!("xl/worksheets/{id}.xml"), sheet));
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    let outline = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{SCHEMA}"><sheets>{list}</sheets></workbook>"#),
        ),
    ];
    parts.extend(outline.iter().chain(others).map(|(name, xml)| (name.to_string(), xml.clone())));
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The cells of a CSV file with no quotation marks, from cell B2 on.
fn rows(csv: &str) -> String {
    let row = |(line, row): (&str, usize)| {
        let cells = line.split(',').zip('B'..).map(|(text, column)| match text.parse::<f64>() {
            _ if text.is_empty() => String::new(),
            Ok(number) => format!(r#"<c r="{column}{row}"><v>{number}</v></c>"#),
            Err(_) if text == "#N/A" => format!(r#"<c r="{column}{row}" t="e"><v>#N/A</v></c>"#),
            Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        });
        format!("<row>{}</row>", cells.collect::<String>())
    };
    csv.lines().zip(2..).map(row).collect()
}

pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    archive(&Vec::from_iter(sheets.iter().map(|&(name, csv)| (name, rows(csv)))), &[])
}

#[test]
fn a_sheet_is_read_as_its_csv_file_is() {
    for name in ["aisles.csv", "matrix-with-missing-legs.csv", "headerless-id-x-y.txt"] {
        let csv = text(name).replace("inf", "").replace("null", "#N/A");
        for csv in [csv.clone(), csv.replace(": ", ",").replace(' ', ",")] {
            let csv = if name.ends_with("txt") { csv.replace(' ', ",") } else { csv };
            let (sheet, plain) = (read(workbook(&[("One", &csv)])).unwrap(), read(&csv).unwrap());
            assert_eq!((sheet.instance, sheet.labels), (plain.instance, plain.labels), "{name}");
        }
    }
    let fault = read(workbook(&[("One", "x,y\n0,0\n\n3,far")])).unwrap_err();
    assert_blames(&fault, 5, "in the sheet `One`, expected a number");
}

#[test]
fn the_sheet_of_places_is_found_and_may_name_another_as_its_matrix() {
    let (costs, table) = (text("named-matrix-alone.csv"), "name,family\nDock,depot\nA,f\nB,f");
    let places = format!("matrix,minutes\n{table}");
    let sheets = [
        ("Read me", "Ask,Logistics\nVersion,2\nRows,3"),
        ("Minutes", &costs),
        ("Stops", &places),
        ("Blank", ""),
    ];
    let named = read(workbook(&sheets[..3])).unwrap();
    assert_optimum(&named, 26.0);
    assert_optimum(&read_beside(table, workbook(&[sheets[3], sheets[1]])).unwrap(), 26.0);
    let route = workbook(&[("Route", "stop,name\n1,Dock\n2,C\n3,A\n4,B")]);
    assert_eq!(tour(&costs, route).unwrap().nodes(), [0, 3, 1, 2]);
}

#[test]
fn a_date_is_never_read_as_a_number() {
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    let with_date = |csv| {
        let rows = rows(csv).replace("><v>45413", r#" s="1"><v>45413"#);
        read(archive(&[("One", rows)], &[("xl/styles.xml", styles.into())]))
    };
    assert_blames(&with_date("x,y\n0,0\n3,45413").unwrap_err(), 4, "found `2024-05-01`");
    assert_eq!(with_date("id,x,y,due\n1,0,0,45413").unwrap().columns.rows[0].cells, ["2024-05-01"]);
}

#[test]
fn a_small_workbook_cannot_take_much_memory() {
    let sheet = [("One", rows("x,y\n0,0"))];
    assert_eq!(labels(&read(archive(&sheet, &[])).unwrap()), "1");
    let long = "a".repeat(1 << 20);
    let styles = format!(
        r#"<styleSheet><fonts><font><name val="{long}"/></font></fonts><cellXfs>{}</cellXfs></styleSheet>"#,
        r#"<xf fontId="0"/>"#.repeat(10_000)
    );
    let error = read(archive(&sheet, &[("xl/styles.xml", styles)])).unwrap_err();
    assert_blames(&error, None, "limit of 128 MiB");

    let strings = [("xl/sharedStrings.xml", format!("<sst><si><t>{long}</t></si></sst>"))];
    let repeated = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(1000);
    let corners: String = (1..20_000)
        .map(|row| format!(r#"<c r="A{row}"><v>1</v></c><c r="XFD{row}"><v>1</v></c>"#))
        .collect();
    for rows in [repeated, corners] {
        let error = read(archive(&[("One", rows)], &strings)).unwrap_err();
        assert!(error.cause.contains("limit of 256 MiB"), "{error}");
    }
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let one = archive(&[], &[("padding", " ".repeat(1 << 20))]);
    let mut parts = zip::ZipArchive::new(Cursor::new(one)).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for copy in 0..129 {
        zip.raw_copy_file_rename(parts.by_name("padding").unwrap(), copy.to_string()).unwrap();
    }
    assert_blames(&read(zip.finish().unwrap().into_inner()).unwrap_err(), None, "limit of 128 MiB");
}

#[test]
fn other_archives_are_named_for_what_they_are() {
    let whole = std::fs::read(path("table.xlsx")).unwrap();
    assert_blames(&read(&whole[..3000]).unwrap_err(), None, "cannot be read as an .xlsx workbook");
    assert_blames(&read(b"\xd0\xcf\x11\xe0\xa1\xb1").unwrap_err(), None, ".xls workbook");
    assert_blames(&read(workbook(&[("One", "")])).unwrap_err(), None, "empty");
}

#[test]
fn of_several_tables_the_user_chooses_one_unless_they_are_the_same() {
    let (near, far) = ("x,y\n0,0\n3,4", "x,y\n0,0\n30,40");
    assert_optimum(&chosen(workbook(&[("Near", near), ("Far", far)]), "sheet Far"), 100.0);
    assert_optimum(&read(workbook(&[("Near", near), ("Copy", near)])).unwrap(), 10.0);
    let mistyped = workbook(&[("Near", near), ("Far", "x,y\n0,0\n30,far")]);
    assert_blames(&read(mistyped).unwrap_err(), None, "each hold a table");
}

#[test]
fn a_number_has_no_thousands_and_a_formula_needs_its_value() {
    assert_optimum(&read(workbook(&[("One", "x,y\n0,840\n1.125,840")])).unwrap(), 2.25);
    let with_formula = |heading, value| {
        let rows = rows(&format!("x,y,{heading}\n0,0,7\n3,4,8"));
        read(archive(&[("One", rows.replace("<v>8</v>", &format!("<f>1+7</f>{value}")))], &[]))
    };
    assert_optimum(&with_formula("remark", "").unwrap(), 10.0);
    assert_optimum(&with_formula("name", "<v>8</v>").unwrap(), 10.0);
    assert_blames(&with_formula("name", "").unwrap_err(), 4, "never calculated");
}
