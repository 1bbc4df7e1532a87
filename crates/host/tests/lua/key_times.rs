//! The ways in which capture tools write the time of a row.

use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rigbake_rig::Fault;

use crate::support::{self, assert_fault, try_run};

/// The time of each key.
fn times(text: &str, options: &str) -> Result<Vec<f64>, Fault> {
    let (mut run_options, times) = (support::options(), Arc::new(Mutex::new(Vec::new())));
    let sink = times.clone();
    run_options.print = Arc::new(move |line| sink.lock().unwrap().push(line.parse::<f64>().unwrap()));
    let name = if text.starts_with('[') { "k.json" } else { "k.csv" };
    let body = format!("for _, key in rig.read_keys('{name}', {{ {options} }}) do print(key[1]) end");
    try_run(&body, &[(name, text.as_bytes())], &run_options)?;
    Ok(times.lock().unwrap().clone())
}

#[track_caller]
fn assert_times(text: &str, options: &str, wanted: &[f64]) {
    let found = times(text, options).unwrap_or_else(|fault| panic!("{fault:?} for {text:?}"));
    let is_near = found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_near, "{found:?} for {text:?}");
}

/// A file with these times, which are separated by bars.
fn file(times: &str) -> String {
    times.split('|').fold("Timecode,Jaw\n".into(), |text: String, time| text + time + ",1\n")
}

#[test]
fn timecodes_count_frames_from_the_first_row() {
    let live = file("14:03:27:58.000|14:03:27:59.000|14:03:28:00.000");
    for options in ["time = 'Timecode', value = 'Jaw', fps = 60", "fps = 60"] {
        assert_times(&live, options, &[0.0, 1.0 / 60.0, 2.0 / 60.0]);
    }
    assert_times(&live, "fps = 60, start = '14:03:27:00'", &[58.0 / 60.0, 59.0 / 60.0, 1.0]);
    assert_times(&file("01:00:00:00.250|01:00:00:01.750"), "fps = 25", &[0.0, 0.06]);
    assert_times(&file("23:59:59:24|00:00:00:01"), "fps = 25", &[0.0, 0.08]);
    assert_times(&file("00:00:59:29|00:01:00:00"), "fps = 29.97", &[0.0, 1.0 / 29.97]);
    for counted in [
        "00:00:00:00.0|00:00:00:00.1|00:00:00:01.0",
        "0:0:0:0:0|0:0:0:0:1|0:0:0:1:0",
        "0:0:0:0(0)|0:0:0:0(1)|0:0:0:1(0)",
    ] {
        assert_times(&file(counted), "fps = 25", &[0.0, 0.02, 0.04]);
    }
    assert_times(r#"[{"tc":"10:00:00:00","v":1},{"tc":"10:00:01:12","v":2}]"#, "fps = 24", &[0.0, 1.5]);
    assert_times("10:00:00:00,1\n10:00:01:12,2", "fps = 24", &[0.0, 1.5]);
    assert_times("Timecode,Time,v\n10:00:00:00,3,1\n10:00:01:12,4,2", "", &[3.0, 4.0]);
}

#[test]
fn drop_frame_timecodes_are_evenly_spaced() {
    // Counts through eleven minutes as a timecode generator does.
    for (rate, mark) in [(30, ';'), (60, ';'), (30, ':')] {
        let labels = (0..660).flat_map(|second| (0..rate).map(move |frame| (second / 60, second % 60, frame)));
        let kept = labels.filter(|&(minute, second, frame)| minute % 10 == 0 || second > 0 || frame >= rate / 15);
        let near_minutes = kept.enumerate().filter(|(_, (_, second, _))| matches!(second, 0 | 59));
        let (wanted, rows): (Vec<_>, Vec<_>) = near_minutes
            .map(|(index, (minute, second, frame))| {
                (index as f64 * 1.001 / f64::from(rate), format!("01:{minute:02}:{second:02}{mark}{frame:02}"))
            })
            .unzip();
        assert_times(&file(&rows.join("|")), &format!("fps = {}", f64::from(rate) * 0.999), &wanted);
    }
}

#[test]
fn clock_times_start_at_the_first_row() {
    for pair in [
        "14:03:59.75|14:04:01.25",
        "23:59:59|00:00:00.5",
        "11:59:59 AM|12:00:00.5 PM",
        "2024-02-29T23:59:59Z|2024-03-01T01:00:00.500+01:00",
        "2023-12-31 23:59:59|2024-01-01 00:00:00.5",
        "1 Mar 2025 10:00:00|1 Mar 2025 10:00:01.5",
        "01/02/2024 10:00:00|01/02/2024 10:00:01.5",
    ] {
        assert_times(&file(pair), "", &[0.0, 1.5]);
    }
    assert_times("Zeit;v\n14:03:27,25;12,5\n14:03:28;13,5", "", &[0.0, 0.75]);
    assert_times("Time;v\n14:03:27;12,5\n14:03:28;13,5", "", &[0.0, 1.0]);
    assert_times(&file("0:01.5|59:00|1:00:00"), "", &[1.5, 3540.0, 3600.0]);
    assert_times("time,v\n10:00:00,\n,1\n10:00:02,1", "skip_gaps = true", &[2.0]);
    assert_times(&file("10:00:02|10:00:00"), "sort = true", &[0.0, 2.0]);
}

#[test]
fn a_row_of_units_is_obeyed() {
    for (header, options) in [
        ("Time,x,y,z\nms,mm,mm,mm", ""),
        ("Time,x,y,z\n[ms],[furlong],,", ""),
        ("Time,x,y,z\nmilliseconds,m,m,m", ""),
        ("Take 1,left\nTime,x,y,z\n(ms),1,1,1", ""),
        ("Time (ms),x,y,z\n,deg,deg,deg", ""),
        ("Frame,x,y,z\n,mm,mm,mm", "fps = 1000"),
        ("Zeit,x,y,z\nms,m/s,m/s,m/s", "time = 1, value = { 'x', 'y', 'z' }"),
    ] {
        assert_times(&format!("{header}\n0,1,2,3\n250,1,2,3"), options, &[0.0, 0.25]);
    }
    assert_times("Timecode,v\nhh:mm:ss;ff,%\n00:00:00;00,1\n00:00:01;00,1", "fps = 29.97", &[0.0, 1.001]);
}

#[test]
fn rows_with_no_time_are_frames() {
    for (text, options) in [
        ("x,y,z\n1,2,3\n1,2,3\n1,2,3", ""),
        ("x,y,z\nmm,mm,mm\n1,2,3\n1,2,3\n1,2,3", ""),
        (",x,y,z\n0,1,2,3\n1,1,2,3\n2,1,2,3", ""),
        ("Jaw\n5\n5\n5", "value = 'Jaw'"),
        ("5\n5\n5", ""),
        ("a,b\n-,-\n1,2\n1,2\n1,2", "value = 'a'"),
        ("1,2,3\n1,2,3\n1,2,3", "time = false"),
        ("time,v\n7,1\n7,1\n7,1", "time = false"),
        (r#"[{"v":1},{"v":1},{"v":1}]"#, ""),
        ("[[1,2,3],[1,2,3],[1,2,3]]", "time = false"),
    ] {
        assert_times(text, &format!("fps = 4, {options}"), &[0.0, 0.25, 0.5]);
    }
    assert_times("a,b\nNaN,1\n1,1\n1,1", "fps = 4, value = 'a', skip_gaps = true", &[0.25, 0.5]);
    assert_times("a,b\n1,1\nNaN,1\n1,1", "fps = 4, value = 'a', skip_gaps = true", &[0.0, 0.5]);
}

#[test]
fn a_doubtful_time_names_its_line_and_the_way_out() {
    let cases: &[(String, &str, &[&str])] = &[
        (file("00:00:00:00"), "", &["line 2", "timecode", "fps = 30"]),
        (file("00:00:00:00|00:00:00:45"), "fps = 30", &["line 3", "frame 45", "`fps`"]),
        (file("00:00:59;29|00:01:00;00"), "fps = 29.97", &["line 3", "skips"]),
        (file("00:00:59;20"), "fps = 25", &["line 2", "29.97"]),
        (file("00:00:01|00:00:61"), "", &["line 3", "one way"]),
        (file("00:00:01|00:00:01:02"), "", &["line 3", "one way"]),
        (file("00:00:01|"), "", &["line 3", "skip_gaps"]),
        (file("00:00:01"), "fps = 30", &["line 2", "Leave `fps` out"]),
        (file("0:0:0:0:3"), "fps = 30", &["line 2", "time = false"]),
        (file("01/02/2024 23:59:59|02/02/2024 00:00:00"), "", &["line 3", "year-month-day"]),
        (file("00:00:01"), "start = 'noon'", &["`start`"]),
        ("t,v\n0,1".into(), "start = '00:00:01'", &["Leave `start` out"]),
        ("Time,v\nticks,mm\n0,1".into(), "", &["unit", "fps = 100"]),
        ("x,y,z\n1,2,3".into(), "", &["each row is a frame", "fps = 30"]),
        ("1,2,3\n1,2,3".into(), "fps = 30", &["time = false"]),
    ];
    for (text, options, words) in cases {
        assert_fault(&times(text, options).expect_err(text), 1, words);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_stamps_give_rising_times_or_a_fault(
        stamps in prop::collection::vec("(2024-0[0-3]-1[T ])?[0-9]{1,7}([:;.(][0-9]{1,2}){1,4}(Z|-01|é| pm)?", 1..4),
        options in prop::sample::select(&["", "fps = 29.97", "fps = 1e-9", "fps = 1e15"][..]),
    ) {
        match times(&file(&stamps.join("|")), options) {
            Ok(times) => prop_assert!(times.iter().all(|time| time.is_finite()) && times.is_sorted()),
            Err(fault) => prop_assert!(fault.message.starts_with("k.csv") && !fault.help.is_empty(), "{fault:?}"),
        }
    }
}
