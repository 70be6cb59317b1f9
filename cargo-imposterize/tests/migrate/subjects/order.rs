#[cfg(test)]
use mockall::automock;

#[cfg_attr(test, automock)]
pub trait Door {
    fn open(&self, code: u32) -> bool;
    fn close(&self);
}

#[cfg_attr(test, automock)]
pub trait Bell {
    fn ring(&self);
    fn volume(&self) -> u8 { 3 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mockall::{predicate::eq, Sequence};

    struct Builder { door: MockDoor }

    impl Builder {
        fn expect_close(mut self, order: &mut Sequence) -> Self {
            self.door.expect_close().times(1).in_sequence(order).return_const(());
            self
        }
    }

    fn allow(door: &mut MockDoor, code: u32, opens: bool) {
        door.expect_open().with(eq(code)).return_const(opens);
    }

    fn ringing(times: usize) -> MockBell {
        let mut bell = MockBell::new();
        bell.expect_ring().times(times).return_const(());
        bell
    }

    fn in_order(is_kept: bool) {
        let (mut order, mut bell) = (Sequence::new(), MockBell::new());
        bell.expect_ring().once().in_sequence(&mut order).return_const(());
        let door = Builder { door: MockDoor::new() }.expect_close(&mut order).door;
        if is_kept { bell.ring(); door.close() } else { door.close(); bell.ring() }
    }

    #[test] fn order_is_kept() { in_order(true) }
    #[test] fn wrong_order() { in_order(false) }
    #[test] fn a_helper_s_lines_outlive_it() { ringing(1).ring() }
    #[test] fn wrong_helper_s_line_is_unmet() { ringing(2).ring() }
    #[test] fn wrong_provided_method() { ringing(0).volume(); }
    #[test] fn wrong_provided_method_of_a_bare_mock() { MockBell::default().volume(); }

    #[test]
    fn helpers_that_do_not_overlap() {
        let mut door = MockDoor::new();
        allow(&mut door, 1, true);
        allow(&mut door, 2, false);
        assert!(door.open(1) && !door.open(2));
    }

    #[test]
    fn branches_closures_and_checkpoints() {
        let mut order = Sequence::new();
        let mut door = MockDoor::new();
        if std::env::args().count() > 0 {
            let _note = String::new();
            println!("a branch");
            door.expect_open().return_const(true);
        }
        [1, 2].iter().for_each(|_| {
            door.expect_close().once().in_sequence(&mut order).return_const(());
        });
        assert!(door.open(1));
        door.close();
        door.close();
        door.checkpoint();
        door.expect_open().return_const(false);
        assert!(!door.open(1));
    }

    #[test]
    fn a_set_up_in_a_closure() {
        let with_door = |set_up: &dyn Fn(&mut MockDoor)| {
            let mut door = MockDoor::new();
            set_up(&mut door);
            door
        };
        with_door(&|door| { door.expect_open().return_const(true); }).open(1);
    }

    #[test]
    fn a_sequence_in_a_loop() {
        let (mut order, mut door) = (Sequence::new(), MockDoor::new());
        for _ in 0..2 {
            door.expect_open().times(1).in_sequence(&mut order).return_const(true);
            door.expect_close().times(1).in_sequence(&mut order).return_const(());
        }
        (0..2).for_each(|code| if door.open(code) { door.close() });
    }

    #[test]
    fn wrong_at_a_checkpoint() {
        let mut door = MockDoor::new();
        door.expect_close().once().return_const(());
        door.checkpoint();
        door.close();
    }

    #[test]
    fn wrong_provided_method_after_a_checkpoint() {
        let mut bell = MockBell::new();
        bell.expect_volume().return_const(1);
        bell.checkpoint();
        bell.volume();
    }
}
