//! A loop that adds without end is told which limit it has met.

use std::time::Duration;

use rigbake_rig::FaultKind;

use crate::support::{self, assert_fault, try_run};

#[track_caller]
fn assert_stops(each: &str, words: &str) {
    let mut options = support::options();
    // An unoptimised build on a busy machine would meet the timeout first.
    options.timeout = Duration::from_secs(3600);
    let body = format!("local kept = {{}}\nfor i = 1, 2e6 do {each} end");
    let fault = try_run(&body, &[], &options).err().unwrap();
    assert_fault(&fault, 2, &[words, "without end"]);
    assert_eq!(fault.kind, FaultKind::Limit);
}

#[test]
fn two_million_nodes_meet_the_limit_on_nodes() {
    assert_stops("scene:add_node('N')", "1000000 nodes");
}

#[test]
fn other_things_have_limits_too() {
    assert_stops("scene:add_clip('C' .. i):remove()", "10000 clips");
    assert_stops("rig.scene()", "10000 scenes");
    assert_stops("rig.define_ease('e' .. i, { ease = print })", "1000 kinds");
    assert_stops("rig.driver(table.create(2e6, print), print)", "500000 functions");
}
