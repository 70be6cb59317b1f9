use imposterize::declare_mock;
use imposterize::prelude::*;

#[imposter(continued)]
trait NotABlock {}

pub struct Mailer;

#[imposter]
impl Mailer {
    pub fn send(&self) {}
}

#[imposter(continued)]
impl Mailer {
    pub fn new() -> Self {
        Mailer
    }
}

#[imposter(continued)]
impl Clone for Mailer {
    fn clone(&self) -> Self {
        Mailer
    }
}

declare_mock! { pub Bodied { fn get(&self) -> u8 { 1 } } }
declare_mock! { pub Named {} impl Clone for Other { fn clone(&self) -> Self; } }
declare_mock! { pub Twice {} impl Twice {} }

#[imposter]
trait Table<Row> {
    fn price(&self, net: u32) -> u32;
    fn shared(&self) -> &std::cell::Cell<u8>;
}

#[imposter(extends(Table))]
trait Database: Table<u8> + Table<char> {}

fn main() {
    let (table, database) = (MockTable::<u8>::new(), MockDatabase::new());
    expectations! { one(table).price(_).returns(|net: u32| net * 2); }
    expectations! { one(table).shared().returns(std::cell::Cell::new(1)); }
    expectations! { one(database as Table<bool>).price(1); }
}
