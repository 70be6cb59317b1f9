#![doc = include_str!("links.md")]
#![doc = imposterize_derive::manual_page!("README.md")]

// A link's first definition counts, so `links.md` leads each to its module instead of its file.
macro_rules! pages {
    ($($name:ident: $file:literal;)*) => {$(
        #[doc = include_str!("links.md")]
        #[doc = imposterize_derive::manual_page!($file)]
        pub mod $name {}
    )*};
}

pages! {
    expectations: "expectations.md";
    matchers: "matchers.md";
    reports: "reports.md";
    verification: "verification.md";
    asynchronous: "async.md";
    traits: "traits.md";
    sharing: "sharing.md";
    recording: "recording.md";
    tapes: "tapes.md";
    theories: "theories.md";
    rules: "rules.md";
    suites: "suites.md";
    running: "running.md";
    squeeze: "squeeze.md";
    from_mockall: "from-mockall.md";
    performance: "performance.md";
}
