//! `#[derive(..)]` in `declare_mock!`.

use std::collections::{BTreeSet, HashSet};

imposterize::declare_mock! {
    #[derive(Debug, Clone, Default, PartialEq, Eq, std::hash::Hash)]
    #[derive(PartialOrd, Ord)]
    Peer<T: 'static> {}
}

imposterize::declare_mock! {
    #[imposter(migrated)]
    #[derive(PartialEq)]
    Moved {}
}

#[test]
fn a_mock_equals_its_clones_and_no_other_mock() {
    let peer = MockPeer::<u8>::default();
    let peers = || [peer.clone(), peer.clone(), MockPeer::new()];
    assert_eq!(HashSet::from(peers()).len(), 2);
    assert_eq!(BTreeSet::from(peers()).len(), 2);
    assert!(MockMoved::new() != MockMoved::new());
}
