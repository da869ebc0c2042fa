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
                1,'=<A1>,bolts; nuts,5,5,-3,4,5; 7,-2,'+z\n";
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

    let gpx = written(RouteFormat::Gpx, &named).unwrap();
    assert!(gpx.contains("<name>a&amp;b</name>") && gpx.matches("<rtept ").count() == 3);
    assert!(
        gpx.contains(
            r#"<rtept lat="-3" lon="4"><name>=&lt;A1&gt;</name><desc>picks: bolts; nuts, "#
        )
    );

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
