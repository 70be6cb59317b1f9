//! Runs the code in the README and the manual as doctests.

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        $(#[$condition])*
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    expectations: "docs/expectations.md",
    matchers: "docs/matchers.md",
    verification: "docs/verification.md",
    asynchronous: "docs/async.md",
    traits: "docs/traits.md",
    sharing: "docs/sharing.md",
    recording: "docs/recording.md",
    #[cfg(feature = "tape")]
    tapes: "docs/tapes.md",
    theories: "docs/theories.md",
    rules: "docs/rules.md",
    suites: "docs/suites.md",
    squeeze: "docs/squeeze.md",
    from_mockall: "docs/from-mockall.md",
}
