//! Traits that `extends` used to confuse or refuse.

use super::*;

struct Order;

#[imposter(record)]
trait Table<Row, Key = u32> {
    fn find(&self, key: Key);
    fn delete(&self, id: u32) -> bool;
    async fn count(&self) -> usize;

    fn label(&self) -> &str {
        "body"
    }
}

#[imposter(record, extends(Table))]
trait Database: Table<User> + Table<Order> {}

#[imposter(extends(Database))]
trait Cluster: Database {}

#[test]
fn each_instance_of_a_trait_has_its_own_lines() {
    let cluster = MockCluster::new();
    expectations! {
        one(cluster as Table<User>).delete(7).returns(true);
        one(cluster as Table<Order, u32>).delete(7).returns(false);
        one(cluster as Table<Order>).count().returns(2);
        one(cluster as Table<User>).label().returns("line");
    }
    assert!(!Table::<Order>::delete(&cluster, 7) && Table::<User>::delete(&cluster, 7));
    assert_eq!(block_on(Table::<Order>::count(&cluster)), 2);
    assert_eq!((Table::<User>::label(&cluster), Table::<Order>::label(&cluster)), ("line", "body"));
}

#[test]
fn a_line_for_one_does_not_serve_the_other() {
    let says = [
        "no line expects `delete` of `Table<Order, u32>`",
        "one(database as Table<Order, u32>).delete(7);",
    ];
    fails_with(&says, || {
        let database = MockDatabase::new();
        expectations! { allowing(database as Table<User>).delete(7); }
        Table::<Order>::delete(&database, 7)
    });
}

#[test]
fn nor_does_a_recorded_call() {
    let database = MockDatabase::new();
    expectations! { ignoring(database); }
    Table::<Order>::delete(&database, 7);
    verify! { one(database as Table<Order>).delete(7); never(database as Table<User>).delete(_); }
}

#[imposter]
trait Port<const NUMBER: u8> {
    fn read(&self) -> u8;
}

#[imposter(extends(Port<1>, Port<2>))]
trait Board: Port<1> + Port<2> {}

#[imposter]
trait Converts: From<u8> + From<char> {}

#[test]
fn instances_may_differ_in_a_const_or_be_stds() {
    let board = MockBoard::new();
    expectations! {
        one(board as Port<1>).read().returns(10);
        one(board as Port<2>).read().returns(20);
        one(MockConverts::statics() as From<char>).from('a').returns(MockConverts::named("made"));
    }
    assert_eq!((Port::<2>::read(&board), Port::<1>::read(&board)), (20, 10));
    assert_eq!(format!("{:?}", MockConverts::from('a')), "made");
}

mod private {
    use super::*;

    #[imposter]
    trait Health {
        const INTERVAL: u8;
        const RETRIES: u8 = 3;
        fn ping(&self) -> bool;
    }

    pub struct Mailer;

    #[imposter(extends(Health))]
    impl Mailer {
        pub fn send(&self) -> u8 {
            0
        }
    }

    #[imposter(extends(Health), const INTERVAL: u8 = 5)]
    trait Service: Health {}

    #[test]
    fn a_trait_may_be_private_and_have_consts() {
        let mailer = MockMailer::new();
        expectations! { one(mailer).ping().returns(true); }
        assert!(mailer.ping());
        assert_eq!((MockMailer::RETRIES, MockService::INTERVAL), (3, 5));
    }
}

#[test]
fn a_private_trait_does_not_keep_other_modules_from_the_mock() {
    let mailer = private::MockMailer::new();
    expectations! { one(mailer).send().returns(1); }
    assert_eq!(mailer.send(), 1);
}

#[imposter(record)]
trait r#Loop {
    fn tick(&self);
}

#[imposter(record, extends(r#Loop))]
trait r#Game: r#Loop {}

#[test]
fn a_trait_may_have_a_raw_name() {
    let game = MockGame::new();
    expectations! { one(game as r#Loop).tick(); one(game as Loop).tick(); }
    game.tick();
    game.tick();
}
