//! `same_instance` on a trait object, and on an argument that was recorded.

use std::sync::Arc;

use super::*;

#[test]
fn same_instance_tells_trait_objects_apart() {
    #[imposter(name = Mocked)]
    trait Screen {
        fn show(&self, item: &dyn std::fmt::Debug);
    }
    let items: [Box<dyn std::fmt::Debug>; 2] = [Box::new(1), Box::new(1)];
    takes!(show(same_instance(&*items[0])): &*items[0], not &*items[1]);
    takes!(show(not(same_instance(&*items[0]))): &*items[1], not &*items[0]);
}

#[test]
fn same_instance_takes_a_recorded_arc() {
    #[imposter(record)]
    trait Screen {
        fn show(&self, item: Arc<u8>);
    }
    let screen = MockScreen::new();
    let item = Arc::new(1);
    expectations! { ignoring(screen); }
    screen.show(Arc::clone(&item));
    verify! { one(screen).show(same_instance(&item)); }
    fails_with(&["forbidden"], || verify! { never(screen).show(same_instance(&item)); });
}
