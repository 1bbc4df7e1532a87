use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rigbake_rig::Fault;

use crate::support::{self, Script, assert_fault, assert_near, try_run};

const CSV: &str = "time,x,y,z\n0,0.1,2,-3\n0.5,1234.5,0.001,6\n";
const JSON: &str = r#"[{"time":0,"x":0.1,"y":2,"z":-3},{"time":0.5,"x":1234.5,"y":1e-3,"z":6}]"#;

fn read(name: &str, contents: &[u8], options: &str, then: &str) -> Result<Script, Fault> {
    let body = format!("local keys = rig.read_keys('{name}', {{ {options} }}) {then}");
    try_run(&body, &[(name, contents)], &support::options())
}

#[track_caller]
fn assert_clean(name: &str, contents: impl AsRef<[u8]>, options: &str) {
    let then = "assert(#keys == 2) for i, row in ipairs({ { 0, 0.1, 2, -3 }, { 0.5, 1234.5, 0.001, 6 } }) do
        assert(keys[i][1] == row[1]) for j = 1, 3 do assert(keys[i][2][j] == row[j + 1]) end end";
    if let Err(fault) = read(name, contents.as_ref(), options, then) {
        panic!("{fault:?} for {:?}", String::from_utf8_lossy(contents.as_ref()));
    }
}

#[test]
fn every_spelling_of_a_table_gives_the_same_keys() {
    let european = CSV.replace(',', ";").replace('.', ",");
    let rows = CSV.split_once('\n').unwrap().1;
    for text in [
        CSV.into(),
        format!("\u{feff}{CSV}"),
        CSV.replace('\n', "\r\n"),
        CSV.replace('\n', "\r"),
        CSV.replace(',', "\t"),
        CSV.replace(',', "   "),
        CSV.replace(',', " , "),
        CSV.replace('\n', ",,\n"),
        CSV.replace('\n', "\n\n,,,\n  \n# a \"note, here\n// more\n"),
        CSV.replace('-', "−").replace("1234.5", "\"1,234.5\""),
        format!("\"{}", CSV.trim().replace(',', "\",\"").replace('\n', "\"\n\"")) + "\"",
        format!("sep=;\n{european}"),
        european.replace("1234", "1.234"),
        european.replace(';', "\t"),
        european,
        format!("Take 3, left hand\nTime,12:30\nRate,120\n\n{CSV}"),
        format!(" TIME , X (m),Y [m] ,Z\n{rows}"),
        format!("# {CSV}"),
        rows.into(),
        "Time (ms),pos_x,pos_y,pos_z,note\n0,0.1,2,-3,\"a,\nb\"\n500,1234.5,0.001,6\n".into(),
        ",Z,Y,X,Frame,Seconds\n0,-3,2,0.1,1,0\n1,6,0.001,1234.5,16,0.5\n".into(),
    ] {
        assert_clean("keys.csv", text, "");
    }
    let marked = format!("\u{feff}{CSV}");
    assert_clean("KEYS.CSV", Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes)), "");
    assert_clean("keys.tsv", Vec::from_iter(marked.encode_utf16().flat_map(u16::to_be_bytes)), "");
    assert_clean("keys.txt", b"Dur\xe9e (\xb5s),x,y,z\n0,0.1,2,-3\n500000,1234.5,0.001,6", "time = 'durée'");
}

#[test]
fn every_shape_of_json_gives_the_same_keys() {
    for text in [
        JSON,
        r#"[[0,0.1,2,-3],[0.5,1234.5,0.001,6]]"#,
        r#"[[0,[0.1,2,-3]],[0.5,[1234.5,0.001,6]]]"#,
        r#"[["T","x","y","z"],[0,0.1,2,-3],["0.5",1234.5,0.001,6]]"#,
        r#"{"time":[0,0.5],"x":[0.1,1234.5],"y":[2,0.001],"z":[-3,6]}"#,
        r#"{"times":[0,0.5],"values":[[0.1,2,-3],[1234.5,0.001,6]]}"#,
        r#"[{"t":0,"at":{"x":0.1,"y":2,"z":-3}},{"at":[1234.5,0.001,6],"t":0.5}]"#,
    ] {
        assert_clean("keys.JSON", text, "");
        assert_clean("keys.json", format!(r#"{{"version":1,"about":{{"a":1}},"keys":{text}}}"#), "");
    }
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    let two = "frame,a_x,a_y,a_z,b\n0,0.1,2,-3,1\n15,1234.5,0.001,6,1";
    for value in ["'A'", "{ 'a_x', 3, 'A Z' }"] {
        assert_clean("k.csv", two, &format!("fps = 30, value = {value}"));
    }
    assert_clean(
        "k.csv",
        "t,x,y,z\n0.5,1234.5,0.001,6\n0.2,,1,1\n0.3,NaN,1,1\n0,0.1,2,-3",
        "sort = true, skip_gaps = true",
    );
    assert_clean("k.csv", "0.2|4|-6|0\n2469|0.002|12|0.5", "time = 4, scale = 0.5, separator = '|'");
    read("k.csv", b"t;v\n0;1.234", "decimal = ','", "assert(keys[1][2] == 1234)").unwrap();
    read("k.csv", b"t;v\n0;1.234", "decimal = '.'", "assert(keys[1][2] == 1.234)").unwrap();
    read("k.csv", b"t,r,g,b\n0,1,0.5,0", "", "assert(keys[1][2].g == 0.5 and keys[1][2].a == 1)").unwrap();
    read("k.csv", b"0,1,0.5,0,0.25", "type = 'color'", "assert(keys[1][2].a == 0.25)").unwrap();
}

#[test]
fn keys_drive_a_clip() {
    let text = b"t,x,y,z,qw,qx,qy,qz\n0,0,0,0,1,0,0,0\n1,2,4,6,0.7071,0,0.7071,0";
    let then = "local node, clip = scene:add_locator('A'), scene:add_clip('C', { duration = 1 })
        clip:key(node.position, keys) clip:key(node.rotation, rig.read_keys('k.csv', { value = 'q' }))";
    let script = read("k.csv", text, "value = { 'x', 'y', 'z' }", then).unwrap();
    assert_near(script.position("A", 0.5), [1.0, 2.0, 3.0], 1e-12);
    assert_near(script.rotation("A", 1.0) * glam::DVec3::Z, [1.0, 0.0, 0.0], 1e-12);
}

#[test]
fn doubt_names_the_file_the_line_the_value_and_the_way_out() {
    let long = format!("t,v\n0,{}", "secret ".repeat(500));
    let cases: &[(&str, &str, &[&str])] = &[
        ("k.csv", "t;v\n0;1.234", &["line 2", "1.234", "decimal = \",\""]),
        ("k.csv", "t,v\n0.5,\"1,234\"", &["line 2", "1,234", "thousands"]),
        ("k.csv", "t;v\n0,5;1.5", &["line 2", "1.5", "one mark"]),
        ("k.csv", "t,v\r\n\r\n# note\r\n0,1\r\n\r\n1,", &["line 6", "empty", "skip_gaps"]),
        ("k.csv", "t,v\n0,NaN", &["line 2", "NaN", "skip_gaps"]),
        ("k.csv", "t,v\n0,1\n#N/A,1", &["line 3", "#N/A"]),
        ("k.csv", "t,v\n0,1e999", &["line 2", "1e999"]),
        ("k.csv", "t,x,y,z,X\n0,1,2,3,4", &["line 1", "repeated", "2 and 5"]),
        ("k.csv", "t,v\n1,0\n0.5,0", &["line 3", "0.5", "sort = true"]),
        ("k.csv", "t,v\n1,0\n1,0", &["line 3", "repeats", "line 2"]),
        ("k.csv", "t,a,b\n0,1,2", &["\"t\", \"a\", \"b\"", "value = \"a\""]),
        ("k.csv", "when,a\n0,1", &["\"when\"", "time = "]),
        ("k.csv", "frame,a\n0,1", &["fps = 30"]),
        ("k.csv", "time (ticks),a\n0,1", &["ticks", "fps"]),
        ("k.csv", "t,v\n0,1,5", &["line 2", "past the last"]),
        ("k.csv", "t,v,note\n0,1,\"oh\n1,2,x", &["line 2", "quote"]),
        ("k.csv", "t,r,g,b\n0,255,0,0", &["line 2", "255", "scale"]),
        ("k.csv", "t,x,y,z,w\n0,0,0,0,0", &["line 2", "length 0"]),
        ("k.csv", "0,0,0,0,1", &["type = "]),
        ("k.csv", "", &["no keys"]),
        ("k.csv", &long, &["line 2", "…"]),
        ("k.json", "[{\"t\":0,\"v\":1},\n{\"t\":1,\"v\":null}]", &["line 2", "null", "skip_gaps"]),
        ("k.json", "[{\"t\":0,\"v\":1,\"v\":2}]", &["line 1", "repeated"]),
        ("k.json", "[\n[0,NaN]]", &["line 2", "not JSON"]),
        ("k.json", r#"{"t":[0,1],"v":[1]}"#, &["2 values"]),
        ("k.json", r#"{"a":[[0,1]],"b":[[0,1]]}"#, &["\"a\" or in \"b\""]),
        ("k.xlsx", CSV, &[".csv"]),
    ];
    for (name, text, words) in cases {
        let fault = read(name, text.as_bytes(), "", "").err().unwrap_or_else(|| panic!("{text:?} was read"));
        assert_fault(&fault, 1, &[*words, &[*name]].concat());
        assert!(fault.message.len() < 200);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_text_gives_usable_keys_or_a_fault_that_names_the_file(
        is_json: bool,
        edits in prop::collection::vec((0..99usize, 0..3usize, prop::sample::select(&b"\0\xff\n\r\t\",;.#-e09x[]{}: "[..])), 1..5),
    ) {
        let (name, mut bytes) = if is_json { ("k.json", Vec::from(JSON)) } else { ("k.csv", Vec::from(CSV)) };
        for (place, removed, byte) in edits {
            let place = place % bytes.len();
            bytes.splice(place..(place + removed).min(bytes.len()), [byte]);
        }
        if let Err(fault) = read(name, &bytes, "", "rig.curve('linear', keys)") {
            prop_assert!(fault.message.starts_with(name) && !fault.help.is_empty(), "{fault:?}");
        }
    }
}

#[test]
fn a_quaternion_goes_by_its_names_and_euler_angles_run_on() {
    let named = "value = { 'qw', 'qx', 'qy', 'qz' }";
    read("q.csv", b"t,qw,qx,qy,qz\n0,0.8,0,0.6,0", named, "assert(math.abs(keys[1][2].w - 0.8) < 1e-9)").unwrap();
    let turning = b"t,rx,ry,rz\n0,0,170,0\n1,0,-174,0\n2,0,-10,0";
    read("e.csv", turning, "type = 'euler'", "assert(keys[2][2][2] == 186 and keys[3][2][2] == 350)").unwrap();
}
