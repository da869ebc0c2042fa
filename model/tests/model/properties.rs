//! Seeded searches for panics and misreads. `PROPTEST_CASES` makes them longer.

use std::io::Write;

use ftsp_model::{
    Costs, Family, Instance, Metric, NamedInstance, read_tour, write_matrix, write_tsplib,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{FIVE, FIVE_TOUR, FOUR, WAREHOUSE, file, read};
use crate::tolerance::{resavings, retypings};

const METRICS: &str = "euclidean rounded ceiling manhattan rounded-manhattan maximum att geo \
                       sphere great-circle xray1 xray2";

/// Pieces that mean something to one parser or another.
#[rustfmt::skip]
const SPLINTERS: [&str; 30] = [
    "", " ", "\n", ",", ";", "\t", "\"", ":", "#", ".", "-", "{", "é", "\u{2003}", "0", "1", "-1", "nan",
    "1e308", "4294967296", "18446744073709551615", "EOF", "depot", "\nFAMILY_SECTION", "\nTOUR_SECTION",
    "\nEDGE_WEIGHT_SECTION", "\nDIMENSION: 1", "\nMETRIC: geo", "EXPLICIT", "distance: att\n",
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
    fn a_file_cut_short_is_refused_or_flagged_or_whole(
        instance in instances(), as_matrix: bool, cut: Index,
    ) {
        let text = written(&instance, as_matrix);
        if let Ok(named) = read(&text[..cut.index(text.len())]) {
            let flagged = named.notes.concat().contains("no FAMILY_SECTION");
            prop_assert!(flagged || named.instance.content_hash() == instance.content_hash());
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
            (instances(), any::<bool>()).prop_map(|(instance, format)| written(&instance, format)),
        ]),
    ) {
        let lines = 1..=content.split(|byte| b"\r\n".contains(byte)).count();
        match read(&content) {
            Err(error) => prop_assert!(error.line.is_none_or(|line| lines.contains(&line))),
            Ok(NamedInstance { instance, .. }) => {
                let n = instance.nodes();
                let sound = |cell| (0.0..=f64::MAX).contains(&instance.cost(cell / n, cell % n));
                prop_assert!((0..n * n).all(sound));
            }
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
        content in damaged(one_of(&[FIVE_TOUR, "{\"tour\": [0, 1, 2, 5]}", "Dock\nRack A1\nCafé shelf\nRack A3"])),
        instance in select(&[FIVE, WAREHOUSE][..]),
    ) {
        let named = read(instance).unwrap();
        if let Ok(tour) = read_tour(file(content), &named) {
            prop_assert_eq!(tour.nodes().len(), 1 + named.instance.visits());
        }
    }
}
