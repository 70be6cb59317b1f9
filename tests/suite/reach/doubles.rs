//! `#[imposter(double)]`

use super::*;

#[imposter]
pub trait Reset {
    fn reset(&self);
}

mod real {
    use super::*;

    pub struct Parser<'a, 'b, T: ?Sized>(pub &'a str, pub &'b T);

    #[imposter(double, record)]
    impl<'b, 'a, T: ?Sized> Parser<'a, 'b, T> {
        pub fn over(text: &'a str, state: &'b T) -> Self {
            Parser(text, state)
        }

        pub fn rest(&self) -> &'a str {
            self.0
        }

        pub fn trimmed(&mut self) -> &mut Self {
            self
        }
    }

    #[imposter(continued)]
    impl<T: ?Sized> Parser<'_, '_, T> {
        pub async fn length(&self) -> usize {
            self.0.len()
        }
    }

    pub struct Cache<K, V, const N: usize>(pub K, pub V);

    #[imposter(double, extends(Reset))]
    impl<T: Clone> Cache<u32, Vec<T>, 4> {
        pub fn get(&self, _key: u32) -> Option<T> {
            self.1.first().cloned()
        }

        pub fn merge(&self, _other: &Self) {}
    }

    #[imposter(continued)]
    impl<K, V, const N: usize> Cache<K, V, N> {
        pub fn capacity(&self) -> usize {
            N
        }
    }

    pub struct Lines<'a>(pub &'a str);

    #[imposter(double)]
    impl<'a> Iterator for Lines<'a> {
        type Item = &'a str;

        fn next(&mut self) -> Option<Self::Item> {
            Some(self.0)
        }
    }
}

use real::{MockCache as Cache, MockLines as Lines, MockParser as Parser};

struct Compiler<'a, 'b> {
    parser: Parser<'a, 'b, [u8]>,
}

fn compile<'a>(text: &'a str, state: &[u8]) -> (&'a str, usize) {
    let mut compiler = Compiler { parser: Parser::over(text, state) };
    (compiler.parser.trimmed().rest(), block_on(compiler.parser.length()))
}

#[test]
fn it_has_the_structs_lifetimes() {
    let parser = Parser::<[u8]>::new();
    expectations! {
        one(parser).trimmed().returns_self();
        one(parser).rest().returns("rest");
        one(parser).length().returns(4);
        one(Parser::<[u8]>::statics()).over("text", [1]).returns(parser.clone());
    }
    assert_eq!(compile(&String::from("text"), &[1]), ("rest", 4));
    verify! { one(parser).length(); }
}

#[test]
fn its_spy_holds_a_real_object_that_borrows() {
    let text = String::from("text");
    let spy = real::SpyParser::new(real::Parser(&text, &0_u8));
    assert_eq!((spy.rest(), block_on(spy.length())), ("text", 4));
    fails_with(&["never called"], || verify! { one(spy).trimmed(); });
}

#[test]
fn it_has_the_structs_parameters_whatever_the_block_declares() {
    let (cache, other) = (Cache::<u32, Vec<char>, 4>::new(), Cache::new());
    expectations! {
        one(cache).get(1).returns(Some('a'));
        one(cache).merge(&other);
        one(cache).capacity().returns(9);
        one(cache).reset();
    }
    assert_eq!((cache.get(1), cache.capacity()), (Some('a'), 9));
    cache.merge(&other);
    cache.reset();
}

#[test]
fn its_first_block_may_be_a_traits() {
    let lines: Lines<'_> = Lines::new();
    expectations! { exactly(2).of(lines).next().returns(Some("a")).returns(None); }
    assert_eq!(lines.collect::<Vec<_>>(), ["a"]);
}
