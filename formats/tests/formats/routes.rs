//! Routes as CSV, GeoJSON and GPX.

use ftsp_formats::{RouteFormat, WriteError, write_route};
use ftsp_model::{Costs, End, Family, Instance, Metric, NamedInstance, Shape, Tour, UserRow};
use serde_json::{Value, json};

/// A dock, and a bin with two products under names that must stay text.
fn shop(metric: Metric, end: End) -> NamedInstance {
    let mut shape = Shape::default();
    shape.end = end;
    let families = [1, 1, 0].map(|visits| Family { members: vec![1], visits });
    let costs = Costs::Points(metric, vec![[0.0, 0.0, 0.0], [-3.0, 4.0, 0.0]]);
    let mut named =
        NamedInstance::new("a&b", Instance::with_shape(costs, families.into(), shape).unwrap());
    named.labels = Some(["Dock", "=<A1>"].map(String::from).into());
    named.family_labels = Some(["bolts", "nuts", "glue"].map(String::from).into());
    named.columns.headings = ["qty", "Total", "@zone"].map(String::from).into();
    let row = |family, cells: [&str; 3]| UserRow {
        node: 1,
        family: Some(family),
        cells: cells.map(String::from).into(),
    };
    named.columns.rows =
        vec![row(1, ["7", "-2", "+z"]), row(0, ["5", "-2", "+z"]), row(2, ["9", "", ""])];
    named
}

fn written(format: RouteFormat, named: &NamedInstance) -> Result<String, WriteError> {
    let mut file = Vec::new();
    write_route(&mut file, format, named, &Tour::new(&named.instance, vec![0, 1]).unwrap())?;
    Ok(String::from_utf8(file).unwrap())
}

#[test]
fn a_spreadsheet_has_each_stop_once_with_what_it_picks_and_no_formula() {
    let open = "stop,name,picks,leg,total,x,y,qty,Total (2),'@zone\n\
                0,Dock,,0,0,0,0,,,\n\
                1,'=<A1>,bolts; nuts,5,5,-3,4,5; 7,'-2;' -2,'+z\n";
    let csv = |end| written(RouteFormat::Csv, &shop(Metric::Euclidean, end)).unwrap();
    assert_eq!(csv(End::Anywhere), open);
    assert_eq!(csv(End::Start), format!("{open}2,Dock,,5,10,0,0,,,\n"));

    let mut accented = shop(Metric::Euclidean, End::Start);
    accented.labels = Some(["Quai", "Café"].map(String::from).into());
    assert!(written(RouteFormat::Csv, &accented).unwrap().starts_with("\u{feff}stop,"));
}

#[test]
fn maps_have_longitude_and_latitude_where_each_format_wants_them() {
    let named = shop(Metric::GreatCircle, End::Start);
    let map: Value = written(RouteFormat::GeoJson, &named).unwrap().parse().unwrap();
    let (line, bin) = (&map["features"][0], &map["features"][2]);
    assert_eq!(line["geometry"]["coordinates"], json!([[0.0, 0.0], [4.0, -3.0], [0.0, 0.0]]));
    assert_eq!(line["properties"]["unit"], "km");
    assert_eq!(bin["properties"]["picks"], json!(["bolts", "nuts"]));
    assert_eq!(bin["properties"]["qty"], "5; 7");

    let file = written(RouteFormat::Gpx, &named).unwrap();
    let route = gpx::read(file.as_bytes()).unwrap().routes.remove(0);
    assert_eq!((route.name.as_deref(), route.points.len()), (Some("a&b"), 3));
    let bin = &route.points[1];
    assert_eq!((bin.point().x_y(), bin.name.as_deref()), ((4.0, -3.0), Some("=<A1>")));
    assert!(bin.description.as_ref().unwrap().starts_with("picks: bolts; nuts, leg: "));

    for format in [RouteFormat::GeoJson, RouteFormat::Gpx] {
        let flat = written(format, &shop(Metric::Euclidean, End::Start));
        assert!(matches!(flat, Err(WriteError::NotOnGlobe)));
    }
}

#[test]
fn degrees_and_minutes_become_decimal_and_longitudes_stay_within_180() {
    let degrees = |metric, point| {
        NamedInstance::new("", Instance::new(Costs::Points(metric, vec![point]), vec![]).unwrap())
            .degrees()
    };
    let [east, north] = degrees(Metric::Geo, [10.3, -20.45, 0.0]).unwrap()[0];
    assert!((east + 20.75).abs() < 1e-9 && (north - 10.5).abs() < 1e-9);
    assert_eq!(degrees(Metric::GreatCircle, [1.0, 350.0, 0.0]), Some(vec![[-10.0, 1.0]]));
    assert_eq!(degrees(Metric::Geo, [500.0, 0.0, 0.0]), None);
}

#[test]
fn equal_quantities_at_one_stop_are_each_given() {
    for (qty, expected) in [("1", "1; 1"), ("2 pcs", "2 pcs; 2 pcs"), ("A1", "A1"), ("", "")] {
        for families in [[0, 0], [0, 1]] {
            let mut named = shop(Metric::Euclidean, End::Anywhere);
            named.columns.headings = vec!["qty".into()];
            let row = |family| UserRow { node: 1, family: Some(family), cells: vec![qty.into()] };
            named.columns.rows = families.map(row).into();
            let csv = written(RouteFormat::Csv, &named).unwrap();
            assert!(csv.ends_with(&format!(",-3,4,{expected}\n")), "{csv}");
        }
    }
}

#[test]
fn a_line_over_the_180th_meridian_is_cut_there_and_its_stops_stay_points() {
    let costs = Costs::Points(Metric::GreatCircle, vec![[-18.0, 178.0, 0.0], [-13.0, -172.0, 0.0]]);
    let named = NamedInstance::new("", Instance::new(costs, Family::visit_all(2)).unwrap());
    let map: Value = written(RouteFormat::GeoJson, &named).unwrap().parse().unwrap();
    let parts = json!([
        [[178.0, -18.0], [180.0, -17.0]],
        [[-180.0, -17.0], [-172.0, -13.0], [-180.0, -17.0]],
        [[180.0, -17.0], [178.0, -18.0]],
    ]);
    let geometry = |feature: usize| &map["features"][feature]["geometry"];
    assert_eq!(geometry(0), &json!({ "type": "MultiLineString", "coordinates": parts }));
    assert_eq!(geometry(2), &json!({ "type": "Point", "coordinates": [-172.0, -13.0] }));
}

#[test]
fn a_name_with_what_xml_forbids_leaves_the_gpx_readable() {
    let mut named = shop(Metric::GreatCircle, End::Start);
    named.name = "a\u{1b}b]]>\u{ffff}c".into();
    let file = written(RouteFormat::Gpx, &named).unwrap();
    assert_eq!(gpx::read(file.as_bytes()).unwrap().routes[0].name.as_deref(), Some("a b]]> c"));
}
