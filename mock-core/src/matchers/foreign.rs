//! Matchers that stand on other crates, each behind its cargo feature.

/// `Foreign(matcher).__settled()` has a predicate over both `String` and `str` see a `String` as
/// it is, where inference could not choose.
pub struct Foreign<M>(pub M);

pub trait Unambiguous<M> {
    fn __settled(self) -> M;
}

impl<M> Unambiguous<M> for Foreign<M> {
    fn __settled(self) -> M {
        self.0
    }
}

#[cfg(feature = "regex")]
pub(crate) mod regex {
    use std::fmt::{self, Formatter};

    use crate::matchers::Matcher;

    /// Accepts text in which `pattern` is found; anchor it with `^` and `$` to match the whole.
    ///
    /// ```
    /// # use imposterize::prelude::*;
    /// assert_that!("order-42", matches_regex(r"^order-\d+$"));
    /// ```
    ///
    /// # Panics
    ///
    /// If `pattern` is not a regular expression.
    #[track_caller]
    pub fn matches_regex(pattern: impl AsRef<str>) -> MatchesRegex {
        match ::regex::Regex::new(pattern.as_ref()) {
            Ok(regex) => MatchesRegex(regex),
            Err(error) => panic!("`matches_regex` was given a bad pattern: {error}"),
        }
    }

    pub struct MatchesRegex(::regex::Regex);

    impl<T: AsRef<str> + ?Sized> Matcher<T> for MatchesRegex {
        fn matches(&self, actual: &T) -> bool {
            self.0.is_match(actual.as_ref())
        }

        fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "text matching /{}/", self.0)
        }

        fn explain(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "does not match /{}/", self.0)
        }
    }

    combinable!(MatchesRegex);
}

#[cfg(feature = "predicates")]
pub(super) mod predicates {
    use std::fmt::{self, Formatter};
    use std::marker::PhantomData;

    use predicates_core::Predicate;
    use predicates_core::reflection::PredicateReflection;

    use super::Foreign;
    use crate::matchers::Matcher;
    use crate::matchers::equality::Directly;
    use crate::matchers::matcher::KnownMatcher;

    /// Accepts what a predicate of the `predicates` crate holds for.
    ///
    /// ```
    /// # use imposterize::prelude::*;
    /// assert_that!(7, from_predicate(predicates::ord::gt(5)));
    /// ```
    pub fn from_predicate<P, How>(predicate: P) -> FromPredicate<P, How> {
        FromPredicate(predicate, PhantomData)
    }

    pub struct FromPredicate<P, How>(P, PhantomData<How>);

    /// Lets the crate's `str` predicates see a `String`.
    pub struct AsStr;

    pub trait Sees<T: ?Sized, How>: Predicate<Self::Seen> {
        type Seen: ?Sized;
        fn seen(actual: &T) -> &Self::Seen;
    }

    impl<T: ?Sized, P: Predicate<T>> Sees<T, Directly> for P {
        type Seen = T;

        fn seen(actual: &T) -> &T {
            actual
        }
    }

    impl<P: Predicate<str>> Sees<String, AsStr> for P {
        type Seen = str;

        fn seen(actual: &String) -> &str {
            actual
        }
    }

    impl<P: Predicate<String>> Foreign<FromPredicate<P, Directly>> {
        pub fn __settled(self) -> FromPredicate<P, Directly> {
            self.0
        }
    }

    impl<T: ?Sized, P: Sees<T, How>, How> Matcher<T> for FromPredicate<P, How> {
        fn matches(&self, actual: &T) -> bool {
            self.0.eval(P::seen(actual))
        }

        fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "a value for which `{}` holds", self.0)
        }

        fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
            let case = self.0.find_case(false, P::seen(actual));
            let mut innermost = case.as_ref();
            while let Some(child) = innermost.and_then(|case| case.children().find(|c| !c.result()))
            {
                innermost = Some(child);
            }
            match innermost.and_then(|case| case.predicate()) {
                Some(failed) => write!(f, "fails `{failed}`"),
                None => write!(f, "fails `{}`", self.0),
            }
        }
    }

    combinable!(FromPredicate<P, K>);

    pub struct Predicates;

    impl<P: PredicateReflection> KnownMatcher<Predicates> for P {}
}

#[cfg(feature = "googletest")]
pub(super) mod googletest {
    use std::fmt::{self, Debug, Formatter};
    use std::marker::PhantomData;

    use ::googletest::description::Description;
    use ::googletest::matcher::{Matcher as Foreign, MatcherBase, MatcherResult};

    use crate::matchers::Matcher;
    use crate::matchers::matcher::KnownMatcher;

    /// Accepts what a matcher of the `googletest` crate accepts, by value or by reference.
    ///
    /// ```
    /// # use imposterize::prelude::*;
    /// assert_that!(7, from_googletest(googletest::matchers::gt(5)));
    /// ```
    pub fn from_googletest<M, How>(matcher: M) -> FromGoogletest<M, How> {
        FromGoogletest(matcher, PhantomData)
    }

    pub struct FromGoogletest<M, How>(M, PhantomData<How>);
    pub struct ByCopy;
    pub struct ByRef;

    pub trait Judges<T: ?Sized, How> {
        fn result(&self, actual: &T) -> MatcherResult;
        fn description(&self) -> Description;
        fn explanation(&self, actual: &T) -> Description;
    }

    impl<T: Debug + Copy, M: Foreign<T>> Judges<T, ByCopy> for M {
        fn result(&self, actual: &T) -> MatcherResult {
            self.matches(*actual)
        }

        fn description(&self) -> Description {
            self.describe(MatcherResult::Match)
        }

        fn explanation(&self, actual: &T) -> Description {
            self.explain_match(*actual)
        }
    }

    impl<T: Debug + ?Sized, M: for<'a> Foreign<&'a T>> Judges<T, ByRef> for M {
        fn result(&self, actual: &T) -> MatcherResult {
            self.matches(actual)
        }

        fn description(&self) -> Description {
            self.describe(MatcherResult::Match)
        }

        fn explanation(&self, actual: &T) -> Description {
            self.explain_match(actual)
        }
    }

    impl<T: ?Sized, M: Judges<T, How>, How> Matcher<T> for FromGoogletest<M, How> {
        fn matches(&self, actual: &T) -> bool {
            self.0.result(actual).is_match()
        }

        fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "a value that {}", self.0.description())
        }

        fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "is a value {}", self.0.explanation(actual))
        }
    }

    combinable!(FromGoogletest<M, K>);

    pub struct Googletest;

    impl<M: MatcherBase> KnownMatcher<Googletest> for M {}
}
