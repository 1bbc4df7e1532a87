use rigbake_rig::FaultKind;

use crate::support::{self, assert_fails, assert_fault, try_run};

#[test]
fn lua_errors_name_their_line_and_the_way_out() {
    assert_fails("\nlocal x = = 1", 2, &["syntax error"]);
    assert_fails("\nfor i = 1, 2 do goto next end", 2, &["continue"]);
    assert_fails("\nlocal x <const> = 1", 2, &["plain `local`"]);
    assert_fails("\nlocal x = 1 & 2", 2, &["bit32"]);
    assert_fails("\nlocal x = 1 << 2", 2, &["bit32"]);
    assert_fails("\n\nlocal x = missing.field", 3, &["nil"]);
    assert_fails("\nerror({})", 2, &["table"]);
    assert_fails("\nerror('plain', 0)", 2, &["plain"]);
    assert_fails("\nlocal function f() return f() + 1 end f()", 2, &["stack overflow"]);
    assert_fails("\nscene = 1", 3, &["return scene"]);
}

#[test]
fn wrong_names_get_suggestions() {
    let node = "local node = scene:add_node('N')\n";
    assert_fails(
        &format!("{node}node:constrain('aim', {{ targte = node }})"),
        2,
        &["\"targte\"", "Did you mean \"target\"?"],
    );
    assert_fails(&format!("{node}node:constrain('two_bone', {{}})"), 2, &["Did you mean \"two_bone_ik\"?"]);
    assert_fails(&format!("{node}node:constrain('track_to', {{}})"), 2, &["Did you mean \"aim\"?"]);
    assert_fails(&format!("{node}print(node.postion)"), 2, &["Did you mean \"position\"?"]);
    assert_fails("\nrig.shapes.spehre()", 2, &["Did you mean \"sphere\"?"]);
    assert_fails("\nscene.add_node('N')", 2, &["colon"]);
    assert_fails("\nscene:add_clip('C', { base = 'Walk' })", 2, &["no clip \"Walk\""]);
}

#[test]
fn wrong_values_say_what_was_wanted() {
    let start = "local node, clip = scene:add_node('N'), scene:add_clip('C', { duration = 1 })\n";
    for (line, words) in [
        ("node:constrain('aim', {})", &["`target` is missing"][..]),
        ("node:constrain('aim', { target = { 0, 0, 1 }, axis = 'x+' })", &["`axis`", "\"+x\""]),
        ("node:constrain('aim', { target = { 0, 0, 1 }, weight = 2 })", &["from 0 to 1"]),
        ("clip:key(node.position.x, { { 1, 0 }, { 0.5, 1 } })", &["out of order", "key 2"]),
        ("clip:key(node.position.x, { { 1, 0 }, { 1, 1 } })", &["same time"]),
        ("clip:key(node.position, { { 0, 1 } })", &["key 1", "a vector"]),
        ("clip:key(node.position.x, { { 0, 0 / 0 } })", &["finite", "NaN"]),
        ("clip:key(node.world_position, { { 0, { 0, 0, 0 } } })", &["read only"]),
        ("clip:drive(node.position.x, function(t) return 1 / (t - 0.5) end)", &["finite", "frame 15"]),
        ("clip:drive(node.position, function(t) end)", &["a vector", "nil"]),
        ("local n = 0 clip:drive(node.position.x, function() n = n + 1 return n end)", &["two results"]),
        ("clip:drive(node.position.x, function() scene:add_node('X') end)", &["cannot be changed"]),
        ("clip:drive(node.position.x, node.position.y * 2)", &["rig.driver"]),
        ("clip:key(node.position.x, { { 0, 0 } }, { ease = 'sine' })", &["belongs to a key"]),
        ("node.position = vec3(0, 0, 0)", &["scene:drive"]),
        ("scene:add_clip('Endless')", &["no duration"]),
        ("scene:add_clip('Long', { duration = 1e9 })", &["frames", "limit"]),
        ("local t = {} t[1] = t scene:add_node('M', t)", &["contain itself"]),
        ("rig.load('absent.glb')", &["absent.glb"]),
    ] {
        assert_fails(&format!("{start}{line}"), 2, words);
    }
}

#[test]
fn a_variable_that_is_not_defined_is_named() {
    let start = "local node, interest = scene:add_node('N'), scene:add_avar('interest')\n";
    let warnings = |body: &str| {
        let (files, options) = ([("defines.lua", &b"from_module = 1"[..])], support::options());
        let script = try_run(&format!("{start}{body}"), &files, &options).unwrap();
        script.0.bake(&[], &options).unwrap().report.warnings
    };
    let found = warnings(
        "for _ = 1, 3 do node:constrain('limit_distance', { target = { 0, 0, 1 }, max = 5, weight = intrest }) end",
    );
    assert_eq!(found.len(), 1);
    assert_fault(&found[0], 2, &["`intrest` is not defined", "Did you mean `interest`?"]);
    let sound = "function own() return from_module end require('defines') assert(own() and not jit) if false then print(never) end";
    assert_eq!(warnings(sound), []);
    assert_fails(&format!("{start}node:constrain('aim', {{ target = nod }})"), 2, &["`nod`", "Did you mean `node`?"]);
    assert_fails(
        &format!("{start}scene:drive(interest, function(t)\nreturn t * speed end)"),
        3,
        &["`speed` is not defined"],
    );
}

#[test]
fn slips_that_would_bake_without_a_word_are_warnings() {
    let start = "local node, paint, clip = scene:add_node('N'), scene:add_material('M'), scene:add_clip('C', { duration = 1 })\n";
    let mut options = support::options();
    options.args = vec![("sped".into(), "2".into()), ("unrelated".into(), "1".into())];
    let warnings = |body: &str| {
        let script = try_run(&format!("{start}{body}"), &[], &options).unwrap();
        script.0.bake(&[], &options).unwrap().report.warnings
    };
    for (body, words) in [
        ("clip:key(paint.base_color, { { 0, { 255, 128, 0 } } })", ["held at 1", "Divide by 255"]),
        ("clip:key(paint.base_color.a, { { 0, 1 }, { 1, 0 } })", ["opaque", "alpha below 1"]),
        (
            "clip:key(node.rotation, { { 0, rig.euler(0, 0, 0) }, { 1, rig.euler(0, 360, 0) } })",
            ["whole turn", "euler"],
        ),
    ] {
        assert_fault(&warnings(body)[0], 2, &words);
    }
    assert_eq!(warnings("clip:key(paint.base_color, { { 0, '#ff8000' }, { 1, { 0, 0, 1 } } })"), []);
    let unread = warnings("local speed = rig.args.speed");
    assert!(unread.len() == 1 && unread[0].message.contains("`sped`") && unread[0].help.contains("`speed`"));
    assert_fails(
        &format!("{start}clip:drive(node.scale.x, function() return node.position.y end)"),
        2,
        &["rig.driver"],
    );
}

#[test]
fn a_fault_says_what_kind_it_is() {
    let files: [(&str, &[u8]); 3] = [("bad.glb", b"{"), ("bad.csv", b"time,x\n0,?"), ("bad.png", b"?")];
    for (body, kind) in [
        ("scene:node('absent')", FaultKind::Script),
        ("rig.load('absent.glb')", FaultKind::File),
        ("rig.load('bad.glb')", FaultKind::Input),
        ("rig.read_keys('bad.csv')", FaultKind::Input),
        ("rig.image.morph('bad.png', 'bad.png')", FaultKind::Input),
        ("rig.shapes.grid({ cells = 1e6 })", FaultKind::Limit),
    ] {
        assert_eq!(try_run(body, &files, &support::options()).err().map(|fault| fault.kind), Some(kind), "{body}");
    }
}
