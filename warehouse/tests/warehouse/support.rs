//! What the tests share.

use ftsp_formats::ReadError;
use ftsp_formats::day::{Day, DayOptions, Source, read_day};
use ftsp_warehouse::{Answer, PlanSettings};
use serde_json::Value;
use tempfile::TempDir;

/// Reads the stock, the orders and the floor, which may be empty for none.
pub fn read(texts: [&str; 3], options: &[(&str, &str)]) -> Result<Day, ReadError> {
    let folder = TempDir::new().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        Source::File(folder.path().join(name))
    };
    let mut given = DayOptions::default();
    options.iter().for_each(|(key, value)| given.set(key, value).unwrap());
    let floor = (!texts[2].is_empty()).then(|| file("floor.txt", texts[2]));
    read_day(file("stock.csv", texts[0]), file("orders.csv", texts[1]), floor, &given)
}

pub fn answer_on(threads: usize, day: &Day) -> Value {
    let mut settings = PlanSettings::default();
    settings.threads = threads;
    serde_json::to_value(Answer::new(&ftsp_warehouse::plan(day, settings, &()).unwrap())).unwrap()
}

#[track_caller]
pub fn answer(texts: [&str; 3], options: &[(&str, &str)]) -> Value {
    answer_on(2, &read(texts, options).unwrap_or_else(|error| panic!("{error}")))
}

#[track_caller]
pub fn refusal(texts: [&str; 3], options: &[(&str, &str)]) -> String {
    let error = read(texts, options).err().expect("the files are refused");
    error.to_string().replace(error.path.parent().unwrap().to_str().unwrap(), "")
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The values under some keys of each object of a list, as words.
pub fn words(objects: &Value, keys: &[&str]) -> Vec<String> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    list(objects)
        .iter()
        .map(|it| Vec::from_iter(keys.iter().map(|&key| word(&it[key]))).join(" "))
        .collect()
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
