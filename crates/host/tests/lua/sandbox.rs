use std::time::Duration;

use crate::support::{self, assert_fails, assert_fault, run, try_run};

#[test]
fn a_script_cannot_reach_the_system() {
    run(
        "assert(io == nil and os == nil and load == nil and loadstring == nil and dofile == nil and string.dump == nil)
        assert(not pcall(function() math.pi = 3 end))",
    );
    assert_fails("\nio.open('x')", 2, &["no `io`"]);
    assert_fails("\nrequire('../secret')", 2, &["not the name of a module"]);
}

#[test]
fn nothing_outlasts_the_timeout() {
    let mut options = support::options();
    // Long enough for an unoptimised build on a busy machine to reach the loop.
    options.timeout = Duration::from_millis(500);
    for body in [
        "\nwhile true do end",
        "\nwhile true do pcall(function() while true do end end) end",
        "\npcall(function() while true do end end)",
        "\nwhile true do coroutine.resume(coroutine.create(function() while true do end end)) end",
        "\nstring.find(string.rep('a', 400), string.rep('a*', 40) .. 'b')",
        "\nscene:drive(scene:add_avar('a'), function() while true do end end)",
    ] {
        let fault = try_run(body, &[], &options).and_then(|script| script.try_bake()).err().unwrap();
        assert_fault(&fault, 2, &["without returning", "--timeout"]);
    }
}

#[test]
fn modules_are_found_beside_the_script_and_in_plugins() {
    let files: [(&str, &[u8]); 4] = [
        ("near.lua", b"return {}"),
        ("plugins/far.lua", b"return 2"),
        ("bad.lua", b"\n\nerror('no')"),
        ("round.lua", b"require('round')"),
    ];
    let attempt = |body| try_run(body, &files, &support::options());
    attempt("assert(require('near') == require('near') and require('far') == 2)").unwrap();
    let fault = attempt("require('bad')").err().unwrap();
    assert!(fault.origin.unwrap().to_string().ends_with("bad.lua:3"));
    assert_fault(&attempt("require('round')").err().unwrap(), 1, &["requires itself"]);
    assert_fault(&attempt("require('absent')").err().unwrap(), 1, &["plugins/absent.lua", "--plugins"]);
}

#[test]
fn random_numbers_repeat() {
    let body = "scene:add_avar('fixed', { default = math.random(1e6) })
        scene:add_clip('C', { duration = 1 }):drive(scene:add_avar('noise'), function() return math.random() end)";
    let (first, second) = (run(body), run(body));
    assert_ne!(first.avar("noise", 0.0), first.avar("noise", 0.5));
    assert_eq!(first.avar("noise", 0.5), second.avar("noise", 0.5));
    assert_eq!(first.avar("fixed", 0.0), second.avar("fixed", 0.0));
}
