//! Seeded searches for panics and misreads. `PROPTEST_CASES` makes them longer.

use std::io::Write;

use ftsp_formats::{read_tour, write_matrix, write_tsplib};
use ftsp_model::{Costs, Family, Instance, Metric, NamedInstance};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::matrices::NAMED_FORMS;
use crate::people::text;
use crate::support::{FIVE, FIVE_TOUR, FOUR, WAREHOUSE, file, read, read_beside};
use crate::tolerance::{resavings, retypings};
use crate::tsplib::SETS;
use crate::workbooks::workbook;

const METRICS: &str = "euclidean rounded ceiling manhattan rounded-manhattan maximum att geo \
                       sphere great-circle xray1 xray2";

/// Pieces that mean something to one parser or another.
#[rustfmt::skip]
const SPLINTERS: [&str; 40] = [
    "", " ", "\n", ",", ";", "\t", "\"", ":", "#", ".", "-", "{", "é", "\u{2003}", "0", "1", "-1", "nan",
    "1e308", "4294967296", "18446744073709551615", "EOF", "depot", "\nFAMILY_SECTION", "\nTOUR_SECTION",
    "\nEDGE_WEIGHT_SECTION", "\nDIMENSION: 1", "\nMETRIC: geo", "EXPLICIT", "distance: att\n",
    "end: anywhere\n", "depot: none\n", "NA", "inf", "[", "]", "°", "|", "\"\n\"", ",,,",
];

fn costs(nodes: usize) -> impl Strategy<Value = Costs> {
    let cost = prop_oneof![(0..2000).prop_map(f64::from), 0.0..1e-9, 0.0..1e12];
    let metrics: Vec<Metric> = METRICS.split(' ').map(|name| name.parse().unwrap()).collect();
    let point = [-90.0..90.0, -180.0..180.0, -9.0..9.0];
    let points =
        (select(metrics), vec(point, nodes), any::<bool>()).prop_map(|(metric, points, flat)| {
            let points = points.into_iter().map(|[x, y, z]| [x, y, if flat { 0.0 } else { z }]);
            Costs::Points(metric, points.collect())
        });
    prop_oneof![vec(cost, nodes * nodes).prop_map(Costs::Matrix), points]
}

fn instances() -> impl Strategy<Value = Instance> {
    let shape = (1..4usize).prop_flat_map(|size| (Just(size), 0..=size));
    vec(shape, 0..4).prop_flat_map(|shapes| {
        let nodes = 1 + shapes.iter().map(|(size, _)| size).sum::<usize>();
        let families = Family::consecutive(shapes);
        costs(nodes).prop_map(move |costs| Instance::new(costs, families.clone()).unwrap())
    })
}

/// The instance in the matrix format, or else in TSPLIB's.
fn written(instance: &Instance, as_matrix: bool) -> String {
    let mut bytes = Vec::new();
    match as_matrix {
        true => write_matrix(&mut bytes, instance).unwrap(),
        false => write_tsplib(&mut bytes, &NamedInstance::new("x", instance.clone())).unwrap(),
    }
    String::from_utf8(bytes).unwrap()
}

/// One of `originals`, with a few stretches replaced by splinters or by stray bytes.
fn damaged(originals: impl Strategy<Value = String>) -> impl Strategy<Value = Vec<u8>> {
    let splinter = select(&SPLINTERS[..]).prop_map(|text| text.as_bytes().to_vec());
    let patch = prop_oneof![9 => splinter, 1 => vec(any::<u8>(), 0..3)];
    (originals, vec((any::<Index>(), 0..4usize, patch), 1..4)).prop_map(|(text, edits)| {
        let mut bytes = text.into_bytes();
        for (place, length, patch) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), patch);
        }
        bytes
    })
}

fn one_of(texts: &[&str]) -> impl Strategy<Value = String> + use<> {
    select(texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>())
}

/// A file of each kind that people have.
fn peoples_files() -> impl Strategy<Value = String> {
    let names = [
        "aisles.csv",
        "bare-matrix-alone.csv",
        "headerless-id-x-y.txt",
        "matrix-with-missing-legs.csv",
        "table-lat-lon-in-one-cell.csv",
        "table-one-bin-two-products.csv",
        "table-r-NA-demand.csv",
        "table-sku-qty.csv",
        "table-two-line-name.csv",
        "tsplib-zero-based-nodes.tsp",
    ];
    let forms = NAMED_FORMS.map(|form| form.replace('/', "\n"));
    select([&names.map(text)[..], &forms, &[SETS.to_owned()]].concat())
}

/// How a matrix is laid out in a file.
#[derive(Clone, Copy, Debug)]
struct Layout {
    top: bool,
    side: bool,
    /// Which half is empty, if one is.
    triangle: Option<std::cmp::Ordering>,
    delimiter: &'static str,
}

fn layouts() -> impl Strategy<Value = Layout> {
    use std::cmp::Ordering::{Greater, Less};
    let triangles = select(&[None, None, Some(Less), Some(Greater)][..]);
    (any::<[bool; 2]>(), triangles, select(&[",", ";", "\t", " "][..]))
        .prop_map(|([top, side], triangle, delimiter)| Layout { top, side, triangle, delimiter })
}

impl Layout {
    fn write(self, names: &[String], cost: impl Fn(usize, usize) -> u32) -> String {
        let row = |from: usize| {
            let is_empty = |to: usize| self.triangle == Some(from.cmp(&to));
            let cell = |to| if is_empty(to) { String::new() } else { cost(from, to).to_string() };
            let name = self.side.then(|| names[from].clone());
            Vec::from_iter(name.into_iter().chain((0..names.len()).map(cell))).join(self.delimiter)
        };
        let corner = if self.side { self.delimiter } else { "" };
        let header = self.top.then(|| corner.to_owned() + &names.join(self.delimiter));
        Vec::from_iter(header.into_iter().chain((0..names.len()).map(row))).join("\n")
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back_exactly_however_it_is_saved(
        instance in instances(), as_matrix: bool, variant: Index,
    ) {
        let text = written(&instance, as_matrix);
        let variants = [resavings(&text), retypings(&text)].concat();
        let (name, content) = variant.get(&variants);
        prop_assert_eq!(read(content).expect(name).instance.content_hash(), instance.content_hash());
    }

    #[test]
    fn a_file_cut_short_is_refused_or_a_plain_tsp_or_whole(
        instance in instances(), as_matrix: bool, cut: Index,
    ) {
        let text = written(&instance, as_matrix);
        if let Ok(named) = read(&text[..cut.index(text.len())]) {
            let is_plain_tsp = !as_matrix && !text[..cut.index(text.len())].contains("FAMILY_SECTION");
            prop_assert!(is_plain_tsp || named.instance.content_hash() == instance.content_hash());
        }
    }

    #[test]
    fn a_lost_or_doubled_number_is_never_read_as_another_instance(
        instance in instances(), as_matrix: bool, place: Index, copies in select(&[0, 2][..]),
    ) {
        let text = written(&instance, as_matrix);
        let words: Vec<_> = text.split_inclusive([' ', '\n']).collect();
        let numbers: Vec<_> = (0..words.len()).filter(|&i| words[i].trim().parse::<f64>().is_ok()).collect();
        let at = *place.get(&numbers);
        let number = words[at].trim();
        let changed = words[at].replace(number, &format!("{number} ").repeat(copies));
        if let Ok(named) = read([words[..at].concat(), changed, words[at + 1..].concat()].concat()) {
            prop_assert_eq!(named.instance.content_hash(), instance.content_hash());
        }
    }

    #[test]
    fn a_table_keeps_any_names_and_coordinates(
        rows in vec(("[a-zé#,;|\"' ]{0,6}", -1e6..1e6, -1e6..1e6), 1..6),
        delimiter in select(&b",;\t|"[..]),
        decimal_mark in select(&[".", ","][..]),
    ) {
        let rows: Vec<(String, f64, f64)> = rows;
        let name = |row: usize| format!("{}{row}", rows[row].0.trim_start());
        let mut table = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        table.write_record(["name", "family", "x", "y", "demand"]).unwrap();
        for (row, (_, x, y)) in rows.iter().enumerate() {
            let [x, y] = [x, y].map(|value| value.to_string().replace('.', decimal_mark));
            table.write_record([&*name(row), if row == 0 { "depot" } else { "f" }, &x, &y, "0"]).unwrap();
        }
        let named = read(table.into_inner().unwrap()).unwrap();
        prop_assert_eq!(named.labels, Some((0..rows.len()).map(name).collect()));
        prop_assert_eq!(named.display, Some(rows.iter().map(|&(_, x, y)| [x, y]).collect()));
    }

    #[test]
    fn a_damaged_instance_is_refused_at_one_of_its_lines_or_has_sound_costs(
        content in damaged(prop_oneof![
            one_of(&[FIVE, FOUR, WAREHOUSE]),
            peoples_files(),
            (instances(), any::<bool>()).prop_map(|(instance, format)| written(&instance, format)),
        ]),
    ) {
        let lines = 1..=content.split(|byte| b"\r\n".contains(byte)).count();
        match read(&content) {
            Err(error) => prop_assert!(error.line.is_none_or(|line| lines.contains(&line))),
            Ok(NamedInstance { instance, .. }) => {
                let n = instance.nodes();
                let sound = |cell| instance.cost(cell / n, cell % n) >= 0.0;
                prop_assert!((0..n * n).all(sound));
            }
        }
    }

    #[test]
    fn a_matrix_in_any_layout_gives_its_costs_beside_a_table_and_alone(
        order in (4..8usize).prop_flat_map(|size| Just(Vec::from_iter(0..size)).prop_shuffle()),
        costs in vec(1..500u32, 64),
        (prefix, first) in select(&[("P", 0), ("", 0), ("", 1), ("", 101)][..]),
        layout in layouts(),
    ) {
        let size = order.len();
        let cost = |from: usize, to: usize| match layout.triangle {
            _ if from == to => 0,
            Some(_) => costs[8 * from.min(to) + from.max(to)],
            None => costs[8 * from + to],
        };
        let names = Vec::from_iter((0..size).map(|place| format!("{prefix}{}", first + place)));
        let content = layout.write(&names, cost);
        let in_place = Vec::from_iter(0..size);
        let order = if layout.top || layout.side { order } else { in_place.clone() };
        let rows: String = order.iter().map(|&place| format!("\n{}", names[place])).collect();
        for (named, order) in [(read_beside(&format!("name{rows}"), &content), order), (read(&content), in_place)] {
            let instance = named.map_err(|error| TestCaseError::fail(format!("{content}\n{error}")))?.instance;
            let expected = (0..size * size).map(|cell| cost(order[cell / size], order[cell % size]).into());
            prop_assert_eq!(instance.costs(), &Costs::Matrix(expected.collect()), "{}", content);
        }
    }

    #[test]
    fn a_damaged_workbook_is_refused_or_unharmed(place: Index, byte: u8) {
        let mut bytes = workbook(&[("One", &text("aisles.csv"))]);
        let whole = read(&bytes).unwrap().instance;
        *place.get_mut(&mut bytes) = byte;
        prop_assert!(read(bytes).ok().is_none_or(|named| named.instance == whole));
    }

    #[test]
    fn any_damaged_file_is_refused_as_a_matrix_or_fits_the_table(content in damaged(peoples_files())) {
        if let Ok(named) = read_beside("name\nDock\nA\nB\nC", content) {
            prop_assert_eq!(named.instance.nodes(), 4);
        }
    }

    #[test]
    fn a_damaged_matrix_file_is_blamed_or_fits_its_locations(
        content in damaged(one_of(&[",A,depot\nA,0,1.5\ndepot,2,0\n", "0 1.5\n2 0\n"])),
    ) {
        let (costs, mut table) = (file(content), Vec::new());
        write!(table, "matrix: {}\nname,family,demand\nA,f,1\ndepot", costs.path().display()).unwrap();
        match read(table) {
            Err(error) => prop_assert_eq!(error.path, costs.path()),
            Ok(named) => prop_assert_eq!(named.instance.nodes(), 2),
        }
    }

    #[test]
    fn a_damaged_tour_is_refused_or_makes_every_visit(
        content in damaged(one_of(&[FIVE_TOUR, "{\"tour\": [0, 1, 2, 5]}", "Dock\nRack A1\nCafé shelf\nRack A3", "4\n0 1 2 5", "stop,name\n0,Dock\n1,Rack A1\n2,Café shelf\n3,Rack A3"])),
        instance in select(&[FIVE, WAREHOUSE][..]),
    ) {
        let named = read(instance).unwrap();
        if let Ok(tour) = read_tour(file(content), &named) {
            prop_assert_eq!(tour.nodes().len(), 1 + named.instance.visits());
        }
    }
}
