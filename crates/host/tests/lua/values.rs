use crate::support::{assert_fails, run};

#[test]
fn vectors_have_their_arithmetic() {
    run("local a, b = vec3(3, 0, 4), vec3(0, 1, 0)
        assert(a:length() == 5 and a:dot(b) == 0 and a:cross(b) == vec3(-4, 0, 3) and a[3] == 4)
        assert((a + b) * 2 == vec3(6, 2, 8) and -a / 2 == vec3(-1.5, 0, -2) and a:lerp(b, 0.5) == vec3(1.5, 0.5, 2))
        assert(a + { 1, 1, 1 } == vec3(4, 1, 5) and { 0, 1, 0 } - b == vec3(0, 0, 0))
        assert(vec3(0, 2, 0):normalize() == b and vec3(0, 0, 0):normalize():length() == 0)");
    assert_fails("\nvec3(1, 'two', 3)", 2, &["three numbers"]);
    assert_fails("\nprint(vec3(1, 2, 3).w)", 2, &["no w"]);
}

#[test]
fn rotations_compose_and_turn_vectors() {
    run("assert((rig.axis_angle('+x', 180) * vec3(1, 2, 0)):distance({ 1, -2, 0 }) < 1e-6)
        local q = rig.axis_angle({ 1, 1, 1 }, 60)
        assert(math.abs(q.x - 0.288675) < 1e-6 and math.abs(q.w - 0.866025) < 1e-6)
        assert((q * q:inverse()):angle_to(rig.quat(0, 0, 0, 1)) < 1e-9)
        assert(rig.euler(180, 0, 0):angle_to(rig.euler(0, 180, 180)) < 1e-9)
        local x, y = rig.axis_angle('+x', 30), rig.axis_angle('+y', 40)
        assert(rig.euler(30, 40, 0):angle_to(y * x) < 1e-9 and rig.euler(30, 40, 0, 'XYZ'):angle_to(x * y) < 1e-9)");
    assert_fails("rig.euler(0, 0, 0, 'xxy')", 1, &["order"]);
}

#[test]
fn colours_are_linear() {
    run("local grey = rig.color('#808080')
        assert(math.abs(grey.r - 0.215861) < 1e-6 and grey.a == 1 and (grey * 2).g == 2 * grey.g)
        assert(rig.color(1, 0, 0) == rig.color('#ff0000'))");
    assert_fails("rig.color('red')", 1, &["colour", "#ff8800"]);
}
