//! Maximum bipartite matching, by augmenting paths.

/// For each item, the matcher that it is paired with. `accepts[matcher][item]` is square.
pub(super) fn pair_up(accepts: &[Vec<bool>]) -> Vec<Option<usize>> {
    let mut matcher_of_item = vec![None; accepts.len()];
    for matcher in 0..accepts.len() {
        find_item(matcher, accepts, &mut matcher_of_item, &mut vec![false; accepts.len()]);
    }
    matcher_of_item
}

/// Gives `matcher` an item, if need be by moving that item's matcher on to another one.
fn find_item(
    matcher: usize,
    accepts: &[Vec<bool>],
    matcher_of_item: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    for item in 0..accepts.len() {
        if accepts[matcher][item] && !std::mem::replace(&mut tried[item], true) {
            let holder = matcher_of_item[item];
            if holder.is_none_or(|holder| find_item(holder, accepts, matcher_of_item, tried)) {
                matcher_of_item[item] = Some(matcher);
                return true;
            }
        }
    }
    false
}
