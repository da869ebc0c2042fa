//! Files as other programs save them give the clean file's result.

use crate::support::{
    FIVE, FIVE_TOUR, FOUR, WAREHOUSE, assert_blames, chosen, gzip, read, read_with, tour,
};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The same text in other bytes, with other line ends, or under a title.
pub fn resavings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("DOS end of file", format!("{text}\x1a").into()),
        ("blank rows", text.replace('\n', "\n\n \t\n").into()),
        ("no last line end", text.trim_end().into()),
        ("title", format!("2024 plan, second draft\n\n{text}").into()),
        ("combining accents", text.replace('é', "e\u{301}").into()),
        ("gzip", gzip(text)),
    ]
}

/// The same numbers and keywords, typed otherwise.
pub fn retypings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let retyped = [
        ("tabs", text.replace(' ', "\t")),
        ("no-break spaces", text.replace(' ', "\u{a0}")),
        ("semicolons", text.replace(' ', ";").replace('\n', ";;\n")),
        ("commas", text.replace(' ', ", ")),
        ("lower case", text.to_lowercase()),
        ("spaced colons", text.replace(':', " : ")),
        ("no EOF", text.replace("EOF", "")),
    ];
    retyped.map(|(name, text)| (name, text.into())).into()
}

#[test]
fn both_published_formats_are_read_however_they_were_saved() {
    for text in [FIVE, FOUR] {
        let clean = read(text).unwrap().instance;
        let decimal_commas = [text.to_owned(), text.replace(' ', ";")]
            .map(|text| ("decimal commas", text.replace('.', ",").into()));
        for (name, content) in [resavings(text), retypings(text), decimal_commas.into()].concat() {
            assert_eq!(read(content).expect(name).instance, clean, "{name}");
        }
    }
}

#[test]
fn a_matrix_may_be_wrapped_at_any_width() {
    let (header, costs) = FOUR.split_at(FOUR.find("0 1.5").unwrap());
    let costs: Vec<_> = costs.split_whitespace().collect();
    for width in 1..=costs.len() {
        let lines: Vec<_> = costs.chunks(width).map(|line| line.join(" ")).collect();
        let wrapped = read(header.to_owned() + &lines.join("\n")).unwrap();
        assert_eq!(wrapped.instance, read(FOUR).unwrap().instance);
    }
}

#[test]
fn a_table_keeps_its_names_however_it_was_saved() {
    let delimited = |by| WAREHOUSE.replace(',', by).replace(&format!("7{by} north"), "7, north");
    let retyped = [
        ("tabs", delimited("\t")),
        ("semicolons and decimal commas", delimited(";").replace('.', ",")),
        (
            "quoted decimal commas",
            WAREHOUSE.replace("6.5", "\"6,5\"").replace("1250.25", "\"1250,25\""),
        ),
        ("padded cells", delimited(" , ").replace("\" ", "\"")),
        ("empty cells", WAREHOUSE.replace('\n', ",\n,,,,,\n")),
        ("upper case", WAREHOUSE.replace("name,x,y", "NAME,X,Y").replace("depot", "DEPOT")),
    ];
    let retyped = retyped.map(|(name, text)| (name, text.into_bytes()));
    let clean = read(WAREHOUSE).unwrap();
    for (name, content) in resavings(WAREHOUSE).into_iter().chain(retyped) {
        let named = read(content).expect(name);
        assert_eq!((&named.instance, &named.labels), (&clean.instance, &clean.labels), "{name}");
    }
}

#[test]
fn another_encoding_is_named_by_an_option_or_above_the_header() {
    let names = [
        (encoding_rs::WINDOWS_1251, "Северный склад"),
        (encoding_rs::SHIFT_JIS, "ひがしの倉庫"),
        (encoding_rs::WINDOWS_1252, "Größe Straße"),
    ];
    for (encoding, name) in names {
        let (text, label) = (format!("name,x,y\n{name},0,0\n"), encoding.name());
        let bytes = encoding.encode(&text).0;
        assert_blames(&read(&bytes).unwrap_err(), 2, "not text in UTF-8");
        assert_eq!(read_with(&bytes, &format!("encoding {label}")).unwrap().label(0), name);
        let line = format!("Encoding: {label},,\n");
        assert_eq!(read([line.as_bytes(), &bytes].concat()).unwrap().label(0), name);
    }
    let clean = read(WAREHOUSE).unwrap().labels;
    let western = encoding_rs::WINDOWS_1252.encode(WAREHOUSE).0;
    assert_eq!(chosen(western, "encoding windows-1252").labels, clean);
    let unmarked = utf16(WAREHOUSE, u16::to_le_bytes);
    assert_eq!(read_with(unmarked, "encoding utf-16le").unwrap().labels, clean);
}

#[test]
fn tours_are_read_however_they_were_saved() {
    let json = "{\n\"tour\": [0, 1, 2, 4]\n}\n";
    for (name, content) in [resavings(FIVE_TOUR), retypings(FIVE_TOUR), resavings(json)].concat() {
        assert_eq!(tour(FIVE, content).expect(name).nodes(), [0, 1, 2, 4], "{name}");
    }
    for (name, content) in resavings("Dock\nRack A1\nCafé shelf\nRack A3\n") {
        assert_eq!(tour(WAREHOUSE, content).expect(name).nodes(), [0, 1, 2, 5], "{name}");
    }
}

#[test]
fn counts_may_be_written_as_real_numbers_unless_they_may_be_thousands() {
    let with_demand = |demand| read(WAREHOUSE.replace("bolts,2", &format!("bolts,{demand}")));
    for demand in ["2.0", "2.0000", "2E+00", "\"2,00\"", "2.000000000000000000e+00"] {
        assert_eq!(with_demand(demand).unwrap().instance.families()[0].visits, 2);
    }
    for demand in ["2.000", "\"2,000\"", "-2.0", "2e-1", "inf"] {
        assert_blames(&with_demand(demand).unwrap_err(), 2, "whole number");
    }
}

#[test]
fn a_comment_that_lists_headings_does_not_make_a_table() {
    let commented = format!("COMMENT: a row holds id, x, y, family\n{FIVE}");
    assert_eq!(read(commented).unwrap().instance, read(FIVE).unwrap().instance);
}
