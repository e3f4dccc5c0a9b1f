//! Contexts against a plain list of indices.

use super::*;
use crate::testing::for_all;
use std::collections::BTreeSet;

#[test]
fn a_context_holds_what_a_set_would() {
    for_all(40, |bytes| {
        let mut store = shipped().store.clone();
        let mut made = vec![(Context::EMPTY, BTreeSet::<u32>::new())];
        for &[choice, first, second] in bytes.as_chunks().0.iter().take(400) {
            let recent = |back: u8| made[made.len() - 1 - usize::from(back % 8).min(made.len() - 1)].clone();
            let ((one, ones), (other, others)) = (recent(first), recent(second));
            let (context, expected) = match choice % 4 {
                0 => {
                    let index = u32::from(first) * u32::from(second % 3);
                    (store.only(index, BOOL), BTreeSet::from([index]))
                }
                1 => (store.leave(one).1, ones.iter().filter_map(|index| index.checked_sub(1)).collect()),
                _ => (store.merge(one, other).unwrap(), &ones | &others),
            };
            let listed: Vec<u32> = store.variables(context).map(|(index, _)| index).collect();
            let found: Vec<u32> = (0..520).filter(|&index| store.lookup(context, index).is_some()).collect();
            let reach = expected.last().map_or(0, |last| last + 1);
            if !expected.iter().eq(&listed) || found != listed || store.reach(context) != reach {
                return Err(format!("{expected:?} is listed as {listed:?}, and looked up as {found:?}"));
            }
            made.push((context, expected));
        }
        Ok(())
    });
}

#[test]
fn a_variable_has_one_type() {
    let mut store = shipped().store.clone();
    let [one, other] = [BOOL, Type::UNIT].map(|ty| store.only(3, ty));
    assert!(store.merge(one, other).is_err());
}
