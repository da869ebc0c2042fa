//! The names of the enums, which files, flags and stored data all use.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use ftsp_model::{Ablation, Method, Metric, Preset};
use serde::Serialize;
use strum::VariantNames;

#[track_caller]
fn assert_names<T: VariantNames + FromStr<Err: Debug> + Display + Serialize>(names: &str) {
    assert_eq!(T::VARIANTS.join(" "), names);
    for &name in T::VARIANTS {
        let value: T = name.parse().unwrap();
        assert_eq!(value.to_string(), name);
        assert_eq!(serde_json::to_value(value).unwrap(), name);
    }
}

#[test]
fn a_value_is_read_shown_and_stored_under_one_name() {
    assert_names::<Method>("pbc brkga-ql lns external");
    assert_names::<Preset>("tuned thesis");
    assert_names::<Ablation>("no-local-search first-decoder-only fixed-parameters");
    assert_names::<Metric>(
        "euclidean rounded ceiling manhattan rounded-manhattan maximum att geo sphere \
         great-circle xray1 xray2 geom truncated",
    );
}

#[test]
fn a_metric_is_read_in_any_case_and_an_unknown_one_lists_the_others() {
    for name in ["Great Circle", "GREAT_CIRCLE"] {
        assert_eq!(name.parse(), Ok(Metric::GreatCircle));
    }
    let message = "road".parse::<Metric>().unwrap_err().to_string();
    assert!(message.starts_with("`road` is not a metric: use one of euclidean, rounded, "));
    assert_eq!(format!("{:>5}", Metric::Geo), "  geo");
}
