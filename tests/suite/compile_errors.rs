//! The compiler's messages for wrong code. `TRYBUILD=overwrite` writes them afresh.

#[test]
fn wrong_code_is_refused_with_a_remedy() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
