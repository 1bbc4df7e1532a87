//! The habits of BVH writers, and damaged files.

use glam::DVec3;
use rigbake_math::SplitMix64;
use rigbake_scene::{Hierarchy, Posture};

use super::*;

const ARM: &str = "HIERARCHY
ROOT Upper Arm
{
  OFFSET 0 5 0
  CHANNELS 6 Zrotation Xrotation Yrotation Xposition Yposition Zposition
  JOINT mixamorig7:Hand {
    OFFSET 2 0 0
    CHANNELS 6 Xposition Yposition Zposition Yrotation Zrotation Xrotation
    End Site
    {
      OFFSET 1 0 0
    }
  }
}
MOTION
Frames: 2
Frame Time: .0333333
0 0 0 0 5 0 2 0 0 0 0 0
90 0 0 1 6 0 2 0 0 90 90 0
";

fn tip(scene: &Scene, time: f64) -> DVec3 {
    let hierarchy = Hierarchy::new(&scene.nodes);
    let mut posture = Posture::at_rest(scene, &hierarchy);
    posture.play(scene, &hierarchy, &scene.clips[0].channels, time);
    posture.worlds[2].translation
}

#[test]
fn every_way_of_writing_it_gives_the_same_motion() {
    let utf16: Vec<_> = format!("\u{feff}{ARM}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        ARM.into(),
        ARM.replace('\n', "\r\n"),
        ARM.replace('\n', "\r"),
        ARM.replace(' ', "\t").replace("Frames:\t", "Frames:").replace(".0333333", "0,03333"),
        ARM.to_lowercase() + "\n\n\u{1a}",
        ARM.replace(" 2 0 0 0 0 0", " 0 0 0 0 0 0")
            .replace(" 2 0 0 90", " 0 0 0 90")
            .replace("OFFSET 0 5", "OFFSET 0 0"),
        ARM.replace("Frames: 2", "Frames: 1"),
    ];
    for bytes in texts.into_iter().map(String::into_bytes).chain([utf16]) {
        assert!(is_bvh(&bytes));
        let scene = read_bvh(&bytes).unwrap();
        assert_eq!(scene.clips[0].duration(), f64::from(1.0_f32 / 30.0));
        assert!(tip(&scene, 0.0).distance(DVec3::new(3.0, 5.0, 0.0)) < 1e-6);
        // The hand's quarter turn about z points it along y, which its turn about y leaves, and the arm's takes to -x.
        assert!(tip(&scene, 1.0).distance(DVec3::new(0.0, 8.0, 0.0)) < 1e-6);
    }
    let names: Vec<_> = read_bvh(ARM.as_bytes()).unwrap().nodes.into_iter().filter_map(|node| node.name).collect();
    assert_eq!(names, ["Upper Arm", "mixamorig7:Hand", "mixamorig7:Hand_end"]);
}

#[test]
fn a_fault_names_its_line() {
    for (text, line, words) in [
        (ARM.replace("90 90 0", "90 90"), 19, "frame 1 has 11 numbers"),
        (ARM.replace("Frames: 2", "Frames: 9"), 19, "after 2 of its 9 frames"),
        (ARM.replace("0 5 0 2", "0 nan 0 2"), 18, "not a usable number"),
        (ARM.replace("Yposition Zposition\n", "Yposition Wposition\n"), 5, "not a channel"),
        (ARM[..ARM.find("0 0 0 0 5").unwrap()].into(), 17, "no motion"),
        (ARM[..ARM.find("  End").unwrap()].into(), 9, "ends where"),
        (ARM.replace(".0333333", "0"), 17, "cannot last"),
    ] {
        let error = read_bvh(text.as_bytes()).unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(words) && !error.help.is_empty(), "{error:?}");
    }
}

#[test]
fn a_damaged_file_is_an_error_or_finite_motion() {
    const PIECES: [&str; 12] = ["{", "}", "\n", " ", ":", "JOINT", "End", "9", "1e999", "-", "é", "CHANNELS 3"];
    let (mut counter, mut read) = (0, 0);
    let mut below = |bound: usize| {
        counter += 1;
        SplitMix64::mix(counter) as usize % bound
    };
    for _ in 0..5000 {
        let mut bytes = ARM.as_bytes().to_vec();
        for _ in 0..=below(3) {
            let start = below(bytes.len());
            let end = (start + below(6)).min(bytes.len());
            bytes.splice(start..end, PIECES[below(PIECES.len())].bytes());
        }
        match read_bvh(&bytes) {
            Ok(scene) => {
                read += 1;
                assert!(
                    scene.clips[0].channels.iter().flat_map(|channel| channel.values.iter()).all(|it| it.is_finite())
                );
            }
            Err(error) => assert!(error.line.is_some() && !error.help.is_empty()),
        }
    }
    assert!((50..4000).contains(&read), "{read}");
}
