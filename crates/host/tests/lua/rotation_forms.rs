use crate::support::{assert_fails, run};

const HELPERS: &str =
    "local function same(a, b) assert(a:angle_to(b) < 1e-4, tostring(a) .. ' is not ' .. tostring(b)) end
    local function near(a, b) assert(math.abs(a - b) < 1e-6, a .. ' is not ' .. b) end ";

#[test]
fn known_orientations() {
    run(&format!(
        "{HELPERS} assert((rig.axis_angle('+x', 180) * vec3(1, 2, 0)):distance(vec3(1, -2, 0)) < 1e-6)
        local turn = rig.axis_angle({{ 1, 1, 1 }}, 60)
        near(turn.x, 0.288675) near(turn.y, 0.288675) near(turn.z, 0.288675) near(turn.w, 0.866025)
        local third = rig.quat():slerp(rig.quat(0, 1, 0, 0), 1 / 3)
        near(third.x, 0) near(third.y, 0.5) near(third.z, 0) near(third.w, 0.866025)
        same(rig.euler(180, 0, 0), rig.euler(0, 180, 180))
        local a, b = rig.euler(0, 90, 0), rig.euler(90, 45, 90)
        near(a:angle_to(b), 45) near(a:slerp(b, 0.5):angle_to(a), 22.5) near(a:slerp(b, 0.5):angle_to(b), 22.5)
        same(rig.quat():nlerp(rig.quat(0, 1, 0, 0), 1 / 3), rig.quat(0, 1, 0, 2))
        same(rig.quat():nlerp(rig.quat(0, -1, 0, -1), 0.5), rig.euler(0, 45, 0))
        local rows = rig.euler(0, 0, 90):to_matrix()
        near(rows[1][2], -1) near(rows[2][1], 1) near(rows[3][3], 1)
        local long = rig.axis_angle('+y', 270):to_axis_angle()
        near(long.degrees, 90) near(long.axis.y, -1) near(rig.quat():to_axis_angle().axis.x, 1)"
    ));
}

#[test]
fn every_form_round_trips_in_every_order() {
    run(&format!(
        "{HELPERS} for order in ('xyz xzy yxz yzx zxy zyx xyx xzx yxy yzy zxz zyz'):gmatch('%a+') do
          for _, angles in ipairs({{ {{ 20, 50, -110 }}, {{ 0, 0, 0 }}, {{ 30, 90, 40 }}, {{ 170, 180, 5 }}, {{ -75, -90, 200 }} }}) do
            local function part(place) return rig.axis_angle(order:sub(place, place), angles[place]) end
            for name, wanted in pairs({{ [order] = part(3) * part(2) * part(1), [order:upper()] = part(1) * part(2) * part(3) }}) do
              local turn = rig.euler(angles[1], angles[2], angles[3], name)
              local back, pair = turn:to_euler(name), turn:to_axis_angle()
              same(turn, wanted) same(rig.euler(back.x, back.y, back.z, name), turn)
              same(rig.axis_angle(pair.axis, pair.degrees), turn) same(rig.from_matrix(turn:to_matrix()), turn)
            end
          end
        end"
    ));
}

#[test]
fn a_drifted_matrix_is_mended_and_a_mirror_is_refused() {
    run(&format!(
        "{HELPERS} same(rig.from_matrix({{ {{ -0.1, -1, 0 }}, {{ 1, 0.1, 0 }}, vec3(0, 0, 1.2) }}), rig.euler(0, 0, 90))"
    ));
    assert_fails("rig.from_matrix({ { -1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } })", 1, &["mirror"]);
    assert_fails("rig.from_matrix({ { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 0 } })", 1, &["flat"]);
    assert_fails("rig.from_matrix({ { 1, 0, 0 } })", 1, &["list of 3"]);
}
