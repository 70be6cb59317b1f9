//! The line to paste at the end of an unexpected call's report.

use super::*;

#[imposter]
trait Shop {
    fn scalars(&self, a: i8, b: f32, c: char, d: &str, e: String);
    fn wrapped(&self, a: Option<&str>, b: (u8, Result<bool, String>), c: &[u8], d: Vec<String>);
    fn others(&self, a: &User, b: Opaque, c: f64, d: Vec<Option<String>>, e: &str);
    fn r#type<T: 'static>(&self) -> User;
    fn open();
}

/// The line must be the one that the report suggests, and must allow the call.
macro_rules! remedy {
    ($shop:ident => $call:expr, $($line:tt)*) => {{
        let $shop = MockShop::named("shop");
        let report = failure(|| $call);
        take_failures(&$shop);
        let (_, suggested) = report.split_once("this line allows it:\n  ").unwrap();
        let words = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(words(suggested), words(stringify!($($line)*)));
        expectations! { $($line)* }
        $call
    }};
}

#[test]
fn it_compiles_and_allows_the_call() {
    remedy!(shop => shop.scalars(-1, 0.5, '\n', "a\"b", "é".into()),
        one(shop).scalars(-1, 0.5, '\n', "a\"b", "é"););
    remedy!(shop => shop.wrapped(Some("a"), (1, Err("b".into())), &[], vec!["c".into()]),
        one(shop).wrapped(Some("a"), (1, Err("b")), [], ["c"]););
    remedy!(shop => shop.others(&ann(), Opaque, f64::NAN, vec![None], &"long".repeat(50)),
        one(shop).others(_, _, _, _, _););
}

#[test]
fn it_has_what_the_method_needs() {
    let says = "one(mock).r#type::<u8>().answers(|| todo!());";
    assert!(failure(|| MockShop::new().r#type::<u8>()).ends_with(says));
    assert!(failure(MockShop::open).ends_with("one(MockShop::statics()).open();"));
}

#[test]
fn there_is_none_for_a_call_that_is_forbidden_or_out_of_order() {
    let account = MockAccount::new();
    expectations! {
        never(account).balance();
        in_order! { one(account).deposit(1); one(account).deposit(2); }
    }
    assert!(!failure(|| account.balance()).contains("allows it"));
    assert!(!failure(|| account.deposit(2)).contains("allows it"));
    account.deposit(1);
    account.deposit(2);
    assert!(failure(|| account.deposit(2)).ends_with("one(account).deposit(2);"));
    take_failures(&account);
}
