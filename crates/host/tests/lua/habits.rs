//! What users of Lua 5.4, of Luau and of other rigging tools write either works, or is told what to write.

use crate::support::{self, assert_fails, assert_fault, run, try_run};

#[test]
fn two_argument_atan_knows_the_quadrant() {
    run("local atan = math.atan
        assert(math.atan(1, -1) == 0.75 * math.pi and atan(-1, -1) == -0.75 * math.pi and atan(1) == math.pi / 4)
        for i = -3, 3 do assert(math.abs(math.atan(math.sin(i), math.cos(i)) - i) < 1e-15) end");
}

#[test]
fn the_library_of_lua_5_4_works() {
    for truth in [
        "math.tointeger(3.0) == 3 and math.tointeger(3.5) == nil and math.tointeger(math.huge) == nil",
        "math.type(1) == 'integer' and math.type(0.5) == 'float' and math.type('1') == nil",
        "math.maxinteger - 1 < math.maxinteger and math.mininteger < -1e15 and math.ult(1, -1) and not math.ult(2, 1)",
        "7 // 2 == 3 and -7 // 2 == -4 and math.log(8, 2) == 3 and math.randomseed() == nil",
        "select(2, table.unpack(table.pack(4, 5))) == 5 and unpack({ 6 }) == 6",
        "('ab'):rep(3, ', ') == 'ab, ab, ab' and ('a'):rep(0, ',') == '' and string.rep('a', 2) == 'aa'",
        "('%d%% %s %5s %s'):format(3, nil, true, scene:add_node('N')) == '3% nil  true node \"N\"'",
        "pairs(setmetatable({}, { __pairs = function() return 7 end })) == 7",
        "require('math') == math and `{1 + 1}` == '2'",
    ] {
        run(&format!("assert({truth}, [[{truth}]])"));
    }
}

#[test]
fn what_is_missing_is_told_what_to_write() {
    for (line, advice) in [
        ("for i = 1, 2 do goto continue end", "`continue`"),
        ("::top:: print(1)", "no goto"),
        ("local x <const> = 1", "plain `local`"),
        ("local x < close > = nil", "plain `local`"),
        ("local x = 1 & 2", "bit32.band"),
        ("print(1 | 2)", "bit32.bor"),
        ("local x = ~1", "bit32.bnot"),
        ("local x = 1 << 2", "bit32.lshift"),
        ("local x = 0x1p4", "decimal"),
        ("if 1 != 2 then end", "~="),
        ("print('goto' 1)", "missing comma"),
        ("load('return 1')()", "require("),
        ("loadstring 'return 1'", "require("),
        ("dofile('x.lua')", "require("),
        ("local text = io.read()", "rig.read_keys"),
        ("math.randomseed(os.time())", "needs no seed"),
        ("print(os.date())", "no `io` or `os`"),
        ("require('os')", "no `io` or `os`"),
        ("package.path = 'pkg/?.lua'", "--plugins DIR"),
        ("package.path = package.path .. ';x'", "require(\"folder.name\")"),
        ("print(arg[1])", "rig.args"),
        ("print(#arg)", "rig.args"),
        ("print(_ENV.x)", "table of your own"),
        ("setfenv(1, {})", "table of your own"),
        ("bit.band(1, 2)", "bit32"),
        ("debug.getinfo(1)", "debug.info"),
        ("_G.speed = 1", "plain `name = …`"),
        ("function string.trim() end", "local function"),
        ("string.gmatch('a', 'a', 2)", "text:sub(start)"),
        ("Vector3.new(1, 2, 3)", "rig.vec3"),
        ("task.wait(1)", "function(t)"),
    ] {
        assert_fails(&format!("do end\ndo {line} end"), 2, &[advice]);
    }
}

#[test]
fn require_habits_work_within_the_folders_that_a_script_may_read() {
    let files: [(&str, &[u8]); 11] = [
        ("pkg/init.lua", b"return { inner = require('@self/inner'), by_name = require((...) .. '.inner') }"),
        ("pkg/inner.lua", b"return 'in pkg'"),
        ("pkg/relative.lua", b"return require('./inner')"),
        ("pkg/up.lua", b"return require('../inner')"),
        ("pkg/out.lua", b"return require('../../inner')"),
        ("pkg/name.lua", b"return (...)"),
        ("pkg/rooted.lua", b"return require('./pkg/inner')"),
        ("inner.lua", b"return 'on top'"),
        ("typed.luau", b"local x: number = 3 return x"),
        ("typed", b"a file that is no folder"),
        ("reader.lua", b"return function() return SPEED, CONFIG.size end"),
    ];
    let attempt = |body: &str| try_run(body, &files, &support::options());
    for body in [
        "assert(require('pkg').inner == 'in pkg' and require('pkg').by_name == 'in pkg')",
        "assert(require('./inner') == 'on top' and require('pkg.relative') == 'in pkg')",
        "assert(require('pkg.up') == 'on top' and require('pkg.rooted') == 'in pkg')",
        "assert(require('pkg.name') == 'pkg.name' and require('typed') == 3)",
        "SPEED, CONFIG = 1, { size = 1 } local read = require('reader') SPEED, CONFIG.size = 2, 3
        local speed, size = read() assert(speed == 2 and size == 3)",
    ] {
        attempt(body).unwrap();
    }
    assert_fault(&attempt("require('pkg.out')").err().unwrap(), 1, &["within the script's folder", "--plugins DIR"]);
}

#[test]
fn suggestions_know_the_words_of_other_tools() {
    for (call, ours) in [
        ("constrain('orient')", "copy_rotation"),
        ("constrain('orientConstraint')", "copy_rotation"),
        ("constrain('point')", "copy_position"),
        ("constrain('COPY_LOCATION')", "copy_position"),
        ("constrain('Track To')", "aim"),
        ("constrain('TwoBoneIKConstraint')", "two_bone_ik"),
        ("constrain('motionPath')", "follow_path"),
        ("constrain('shrinkwrap')", "on_surface"),
        ("constrain('parent', { target = n, maintain_offset = true })", "keep_offset"),
        ("constrain('parent', { target = n, mo = true })", "keep_offset"),
        ("constrain('aim', { target = n, influence = 1 })", "weight"),
        ("constrain('aim', { target = n, worldUpVector = '+y' })", "world_up"),
        ("constrain('aim', { target = n, track_axis = '+y' })", "axis"),
        ("constrain('two_bone_ik', { target = n, hint = n })", "pole"),
        ("deform('ffd')", "lattice"),
        ("deform('corrective_smooth')", "delta_mush"),
        ("deform('bend', { envelope = 1 })", "weight"),
        ("deform('bend', { vertex_group = 'a' })", "mask"),
        ("location()", "position"),
    ] {
        let body = format!("local n = scene:add_mesh('N', rig.shapes.box()) n:{call}");
        assert_fails(&body, 1, &[&format!("Did you mean {ours:?}?")]);
    }
    assert_fails("scene:add_node('N', { translation = { 1, 2, 3 } })", 1, &["Did you mean \"position\"?"]);
}
