use crate::support::{assert_fails, run};

const NEAR: &str = "local function near(a, b) assert(math.abs(a - b) < 1e-9, a .. ' is not ' .. b) end";

#[test]
fn a_spike_spreads_by_the_weights_of_each_method() {
    run(&format!(
        "{NEAR} local spike = {{ 0, 0, 0, 0, 12, 0, 0, 0, 0 }}
        for _, case in ipairs({{
          {{ {{}}, 0, 3, 6 }}, {{ {{ passes = 2 }}, 0.75, 3, 4.5 }}, {{ {{ method = 'cubic' }}, -1, 4, 6 }},
          {{ {{ method = 'box', width = 4 }}, 1.5, 3, 3 }}, {{ {{ method = 'tent', width = 2 }}, 0, 2, 8 }},
        }}) do
          local found = rig.smooth(spike, case[1])
          for i = 2, 4 do near(found[i + 1], case[i]) end
        end
        near(rig.smooth({{ 0, 9, 0, 0 }}, {{ method = 'cubic' }})[3], 4.5)
        near(rig.smooth({{ vec3(4, 0, 0), vec3(0, 0, 0), vec3(0, 0, 0) }}, {{ closed = true }})[3].x, 1)
        near(rig.smooth({{ '#000000', '#ffffff', '#000000' }})[2].g, 0.5)
        assert(#rig.smooth({{}}) == 0 and rig.smooth({{ 7 }}, {{ width = 3 }})[1] == 7)"
    ));
}

#[test]
fn keys_keep_their_times_eases_and_handles() {
    run(&format!(
        "{NEAR} local keys = rig.smooth({{
          {{ 0, 0, ease = function(t) return t * t end }}, {{ time = 1, value = 5 }}, {{ 4, 4 }} }})
        near(keys[2][1], 1) near(keys[2][2], 3) near(rig.curve('linear', keys):at(0.5), 0.75)
        near(rig.smooth({{ {{ 0, 0 }}, {{ 1, 4, handle_in = 3 }}, {{ 2, 0 }} }})[2].handle_in, 1)
        keys = rig.smooth({{ {{ 0, 3 }}, {{ 1, 0 }}, {{ 2, 0 }}, {{ 3, 5 }} }}, {{ closed = true }})
        near(keys[1][2], 2) near(keys[2][2], 1) near(keys[4][2], 2)
        local turns = rig.smooth({{ rig.euler(0, 170, 0), rig.euler(0, -176, 0), rig.euler(0, -170, 0) }})
        assert(math.abs((turns[2] * vec3(0, 0, 1)).x - math.sin(math.rad(182))) < 1e-4)"
    ));
}

#[test]
fn mistakes_are_explained() {
    assert_fails("rig.smooth({ 1, 2 }, { method = 'box' })", 1, &["needs a `width`"]);
    assert_fails("rig.smooth({ 1, 2 }, { method = 'cubic', width = 1 })", 1, &["passes"]);
    assert_fails("rig.smooth({ 1, vec3(1, 2, 3) })", 1, &["point 2", "number"]);
    assert_fails("rig.smooth({ { 1, 0 }, { 1, 0 } })", 1, &["key 2", "not after"]);
    assert_fails("rig.smooth({ 1, 2, 3 }, { width = 1e15, closed = true })", 1, &["smaller `width`"]);
}
