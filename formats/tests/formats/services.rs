//! GeoJSON, GPX and the replies of routing services.

use ftsp_formats::{RouteFormat, read_tour, write_route};

use crate::support::{assert_blames, cheapest, chosen, file, labels, read, read_beside, read_with};

fn costs(reply: &str, options: &str) -> [f64; 2] {
    let instance =
        read_with(reply, options).unwrap_or_else(|error| panic!("{reply}: {error}")).instance;
    [instance.cost(0, 1), instance.cost(1, 0)]
}

#[test]
fn each_service_gives_distances_or_if_asked_durations() {
    let replies = [
        r#"{"code":"Ok","distances":[[0,7],[null,0]],"durations":[[0,60],[null,0]]}"#,
        r#"{"distances":[[0,7],[null,0]],"times":[[0,60],[null,0]],"weights":[[0,1],[null,0]],"info":{}}"#,
        r#"{"status":"finished","solution":{"distances":[[0,7],[null,0]],"times":[[0,60],[null,0]]}}"#,
        r#"{"sources_to_targets":{"durations":[[0,60],[null,0]],"distances":[[0,7],[null,0]]},"units":"kilometers"}"#,
        r#"{"sources":[[{"lat":1,"lon":2},{"lat":3,"lon":4}]],"targets":[[{"lat":3,"lon":4},{"lat":1,"lon":2}]],
            "sources_to_targets":[[{"distance":7,"time":60},{"distance":0,"time":0}],[{"distance":0,"time":0},{"distance":null,"time":null}]]}"#,
        r#"{"status":"OK","origin_addresses":["A","B"],"destination_addresses":["A","B"],"rows":[
            {"elements":[{"status":"OK","distance":{"value":0},"duration":{"value":0}},{"status":"OK","distance":{"value":7},"duration":{"value":60}}]},
            {"elements":[{"status":"ZERO_RESULTS"},{"status":"OK","distance":{"value":0},"duration":{"value":0}}]}]}"#,
        r#"[{"originIndex":1,"status":{},"condition":"ROUTE_NOT_FOUND"},{"status":{},"duration":"0s","condition":"ROUTE_EXISTS"},
            {"destinationIndex":1,"distanceMeters":7,"duration":"60s","condition":"ROUTE_EXISTS"},
            {"originIndex":1,"destinationIndex":1,"duration":"0s","condition":"ROUTE_EXISTS"}]"#,
    ];
    for reply in replies {
        assert_eq!(costs(reply, ""), [7.0, f64::INFINITY], "{reply}");
        assert_eq!(costs(reply, "column cost=durations"), [60.0, f64::INFINITY], "{reply}");
    }
}

#[test]
fn a_services_own_error_is_passed_on() {
    for (reply, cause) in [
        (
            r#"{"error_code":154,"error":"Path distance exceeds the limit","status_code":400,"status":"Bad Request"}"#,
            "Path distance",
        ),
        (
            r#"{"message":"Cannot find point 2","hints":[{"message":"Cannot find point 2"}]}"#,
            "Cannot find point 2",
        ),
        (
            r#"{"times":[[0,null],[null,0]],"hints":[{"message":"No point 1","details":"PointNotFound"}]}"#,
            "No point 1",
        ),
        (
            r#"{"destination_addresses":[],"error_message":"Bad key","origin_addresses":[],"rows":[],"status":"REQUEST_DENIED"}"#,
            "REQUEST_DENIED: Bad key",
        ),
        (
            r#"[{"error":{"code":400,"message":"Too many elements","status":"INVALID_ARGUMENT"}}]"#,
            "Too many elements",
        ),
        (
            r#"{"error":{"code":6004,"message":"Exceeds the limits"},"info":{}}"#,
            "Exceeds the limits",
        ),
        (
            r#"[{"status":{"code":5,"message":"No such address"},"condition":"ROUTE_NOT_FOUND"}]"#,
            "No such address",
        ),
        (r#"[{"destinationIndex":1,"distanceMeters":7}]"#, "one element from each"),
        (r#"{"durations":[[310,620,450],[280,150,700],[90,540,330]]}"#, "may be different places"),
        (r#"{"distances":[[0,1,2],[1,0,3]]}"#, "2 origins have 3 destinations"),
        ("[[0,1,2],[1,0,2],[1,2", "EOF while parsing"),
    ] {
        assert_blames(&read(reply).expect_err(reply), None, cause);
    }
}

#[test]
fn a_request_to_another_solver_is_more_than_its_matrix() {
    let request = |more| format!(r#"{{"distance_matrix":[[0,1],[2,0]],"num_vehicles":1,{more}}}"#);
    assert_eq!(costs(&request(r#""depot":0"#), ""), [1.0, 2.0]);
    for more in [r#""depot":1"#, r#""time_windows":[]"#, r#""demands":[0,1]"#] {
        assert_eq!(chosen(request(more), "column cost=distance_matrix").instance.nodes(), 2);
    }
}

#[test]
fn a_saved_route_is_read_back_as_its_places_and_as_its_tour() {
    let named =
        read("name,lat,lon\nYard,59.9139,10.7522\nB & <C>,59.9412,10.7105\nMill,59.955,10.7801")
            .unwrap();
    let tour = cheapest(&named).unwrap();
    for name in ["r.geojson", "r.gpx"] {
        let mut saved = Vec::new();
        write_route(&mut saved, RouteFormat::of(name.as_ref()).unwrap(), &named, &tour).unwrap();
        let again = read(&saved).unwrap();
        assert_eq!((again.instance.nodes(), again.label(0).as_str()), (3, "Yard"));
        assert!((cheapest(&again).unwrap().cost() - tour.cost()).abs() < 1e-9);
        assert_eq!(read_tour(file(saved), &named).unwrap(), tour);
    }
}

#[test]
fn properties_are_columns_and_no_feature_is_dropped() {
    let feature = |name, geometry: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}","family":"{name}","lat":0}},"geometry":{geometry}}}"#
        )
    };
    let point = |x| format!(r#"{{"type":"Point","coordinates":[{x},4,90]}}"#);
    let all = |more: &str, second: &str| {
        read(format!(
            r#"{{"type":"FeatureCollection",{more}"features":[{},{}]}}"#,
            feature("A", &point(1)),
            feature("depot", second)
        ))
    };
    let named = all("", &point(2)).unwrap();
    assert_eq!((labels(&named).as_str(), named.display.unwrap()[0]), ("depot A", [2.0, 4.0]));
    let projected = r#""crs":{"type":"name","properties":{"name":"EPSG:25832"}},"#;
    assert_eq!(all(projected, &point(501)).unwrap().instance.cost(0, 1), 500.0);
    for geometry in ["null", r#"{"type":"Polygon","coordinates":[]}"#] {
        assert_blames(&all("", geometry).unwrap_err(), None, "feature 2 is not one point");
    }
    let listed = read(r#"[{"name":"A","x":0,"y":0},{"name":"B","x":3,"y":4.0}]"#).unwrap();
    assert_eq!(listed.instance.cost(0, 1), 5.0);
}

#[test]
fn of_a_gpx_files_lists_the_user_chooses_one() {
    let gpx = r#"<gpx version="1.1"><wpt lat="1" lon="1"/><wpt lat="1" lon="2"/>
        <rte><rtept lat="5" lon="5"/><rtept lat="5" lon="6"/><rtept lat="6" lon="6"/></rte></gpx>"#;
    assert_eq!(chosen(gpx, "sheet waypoints").instance.nodes(), 2);
    assert_eq!(chosen(gpx, "sheet route 1").instance.nodes(), 3);
}

#[test]
fn a_reply_that_shows_another_order_than_the_tables_is_matched_or_refused() {
    let table = "name,lat,lon\nB,52.5,13.5\nA,52.5,13.3";
    let reply = |places: &str| {
        format!(
            r#"{{"code":"Ok","distances":[[0,1],[2,0]],"sources":{places},"destinations":{places}}}"#
        )
    };
    assert_eq!(read_beside(table, reply(r#"["A","B"]"#)).unwrap().instance.cost(0, 1), 2.0);
    let located = |[first, second]: [f64; 2]| {
        let places = format!(r#"[{{"location":[{first},52.5]}},{{"location":[{second},52.5]}}]"#);
        read_beside(table, reply(&places))
    };
    assert_eq!(located([13.502, 13.3]).unwrap().instance.cost(0, 1), 1.0);
    assert_blames(&located([13.3, 13.5]).unwrap_err(), None, "source 1 is at `A`, not at `B`");
}
