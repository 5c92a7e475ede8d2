use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use super::*;

fn values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        vec(any::<char>(), 0..8).prop_map(|text| String::from_iter(text).into()),
    ];
    leaf.prop_recursive(4, 40, 5, |inner| {
        let member = (any::<char>().prop_map(String::from), inner.clone());
        prop_oneof![vec(inner, 0..5).prop_map(Value::from), vec(member, 0..5).prop_map(Value::from_iter)]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_serde_json_writes_is_read_back(value in values()) {
        prop_assert_eq!(read(&value.to_string()), Ok(value.clone()));
        let commented = format!("{value:#}").replace('\n', " /* ] */ // \",\r\n");
        prop_assert_eq!(read(&commented), Ok(value));
    }

    #[test]
    fn a_file_cut_short_is_an_error_with_a_line(value in values(), cut in any::<prop::sample::Index>()) {
        let text = format!("[{value:#}]");
        let head = &text[..text.floor_char_boundary(cut.index(text.len()))];
        prop_assert!(read::<Value>(head).unwrap_err().to_string().starts_with("case.json:"));
    }
}
