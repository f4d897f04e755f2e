//! Assertions on JSON values, which check the type along with the value.

use serde_json::Value;

const TOLERANCE: f64 = 1e-6;

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

#[track_caller]
pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub fn count(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no count"))
}

/// This gives one key's string from each object of a list.
pub fn column<'a>(objects: &'a Value, key: &str) -> Vec<&'a str> {
    list(objects).iter().map(|object| string(&object[key])).collect()
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64) {
    assert!((number(value) - expected).abs() < TOLERANCE, "{value} is not {expected}");
}

#[track_caller]
pub fn assert_all_near<const N: usize>(values: &Value, expected: [f64; N]) {
    let is_near = |(value, expected): (&Value, f64)| (number(value) - expected).abs() < TOLERANCE;
    let is_same = list(values).len() == N && list(values).iter().zip(expected).all(is_near);
    assert!(is_same, "{values} is not {expected:?}");
}

/// Indexing gives null for a missing key too, and a script can tell the two apart.
#[track_caller]
pub fn assert_null(object: &Value, key: &str) {
    assert_eq!(object.get(key), Some(&Value::Null), "{key} in {object}");
}
