//! Pictures of a rig with no window: a contact sheet, or a GIF.

use std::path::Path;
use std::sync::Arc;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, ImageFormat, RgbaImage, imageops};
use rigbake_bake::Control;
use rigbake_host::Loaded;
use rigbake_rig::{Fault, FaultKind, RigClip, Spelling, did_you_mean};
use rigbake_scene::limits;

use crate::Overlays;
use crate::render::{Eye, Gpu, Orbit, Renderer, labels};
use crate::snapshot::{DisplayMode, Snapshot, SnapshotRequest, Subject, Textures};

/// How many moments of the clip the camera is framed round. Each costs an evaluation.
const FRAMING_SAMPLES: usize = 24;
/// The space left round the motion, as a fraction of its extent.
const FRAMING_MARGIN: f32 = 0.12;

const GIF_FPS: f64 = 25.0;
const MOST_GIF_FRAMES: usize = 2000;
/// Between the frames of a sheet.
const GAP: u32 = 2;

/// What to draw, and from where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// A name or index. By default the last clip that the script added, else the first.
    pub clip: Option<String>,
    /// One of the scene's cameras. By default the picture is framed round all of the motion.
    pub camera: Option<String>,
    /// Of one frame, in pixels.
    pub size: [u32; 2],
    /// Spread evenly over the clip.
    pub frames: Option<usize>,
    /// Seconds, in place of `frames`.
    pub times: Vec<f64>,
    /// Round the scene, from +z toward +x.
    pub yaw_degrees: f64,
    /// Above the scene.
    pub pitch_degrees: f64,
    /// What to draw besides the meshes.
    pub overlays: Overlays,
    /// Whether to draw the baked result, not the exact rig.
    pub is_baked: bool,
    /// How errors name these options.
    #[doc(hidden)]
    pub spelling: Spelling,
}

impl Default for RenderOptions {
    fn default() -> Self {
        let (clip, camera, frames, times, overlays) = Default::default();
        Self {
            clip,
            camera,
            size: [400, 400],
            frames,
            times,
            yaw_degrees: 30.0,
            pitch_degrees: 16.0,
            overlays,
            is_baked: false,
            spelling: Spelling::default(),
        }
    }
}

impl RenderOptions {
    /// The bytes of a `.png` or a `.gif`, by the extension of `destination`.
    pub fn encode(&self, loaded: Loaded, destination: &Path) -> Result<Vec<u8>, Fault> {
        let is_gif = match ImageFormat::from_path(destination) {
            Ok(format @ (ImageFormat::Png | ImageFormat::Gif)) => format == ImageFormat::Gif,
            _ => {
                return Err(Fault::new(
                    format!("cannot draw into {}", destination.display()),
                    "End the name in .png or .gif.",
                )
                .of_kind(FaultKind::Setting));
            }
        };
        let subject = Arc::new(Subject::new(loaded, &mut Textures::default()));
        let rig = &subject.loaded.rig;
        let clip = self.clip.as_ref().map(|id| rig.find_clip(id)).transpose()?.or(subject.main_clip());
        let mut control = Control::default();
        control.spelling = self.spelling;
        let baked = self.is_baked.then(|| rigbake_bake::bake(rig, &subject.loaded.settings, &control)).transpose()?;
        let showing = if self.is_baked { DisplayMode::Baked } else { DisplayMode::Rig };
        let moment = SnapshotRequest {
            baked: baked.map(Arc::new),
            showing,
            ..SnapshotRequest::new(subject.clone(), clip, self.overlays)
        };
        let trails = moment.trails()?;
        let snapshot = |time: f64| {
            let moment = SnapshotRequest { time, ..moment.clone() };
            moment.snapshot(&trails, Arc::new(moment.ghosts()?))
        };
        let (times, duration) = (
            self.times(clip.map(|clip| &rig.clips()[clip]), is_gif),
            clip.map_or(0.0, |clip| rig.clips()[clip].duration),
        );

        let (scene_camera, aspect) =
            (self.find_camera(&snapshot(times[0])?)?, self.size[0] as f32 / self.size[1] as f32);
        let (mut orbit, mut outline) = (Orbit::new(self.yaw_degrees, self.pitch_degrees), Vec::new());
        for &time in times.iter().step_by(times.len().div_ceil(FRAMING_SAMPLES)) {
            outline.extend(snapshot(time)?.outline());
        }
        orbit.frame(outline.into_iter(), aspect, FRAMING_MARGIN);
        let mut renderer = Renderer::new(Gpu::headless()?);
        let pictures = times.iter().map(|&time| {
            let snapshot = snapshot(time)?;
            let eye = scene_camera.map_or_else(
                || orbit.eye(aspect, subject.diagonal as f32),
                |scene_camera| Eye::through(&snapshot.scene_cameras[scene_camera], aspect),
            );
            let picture = renderer.draw(&snapshot, &eye, self.size, (self.size[1] as f32 / 500.0).clamp(0.8, 2.0));
            let mut picture = renderer.gpu.read(picture.texture())?;
            labels::stamp(&mut picture, &eye, &snapshot);
            Ok(picture)
        });
        if is_gif {
            gif(pictures, duration / times.len() as f64, self.spelling)
        } else {
            self.sheet(pictures, &times, duration)
        }
    }

    fn times(&self, clip: Option<&RigClip>, is_gif: bool) -> Vec<f64> {
        let duration = clip.map_or(0.0, |clip| clip.duration);
        if !self.times.is_empty() {
            return self.times.iter().map(|time| time.min(duration)).collect();
        }
        let usual = if is_gif {
            ((duration * GIF_FPS).round() as usize).min(MOST_GIF_FRAMES)
        } else {
            clip.map_or(1, RigClip::frame_count).min(8)
        };
        let count = self.frames.unwrap_or(usual).max(1);
        // The end of a loop is its start again.
        let steps = if is_gif || clip.is_some_and(|clip| clip.spec.looping) { count } else { (count - 1).max(1) };
        (0..count).map(|step| duration * step as f64 / steps as f64).collect()
    }

    fn find_camera(&self, snapshot: &Snapshot) -> Result<Option<usize>, Fault> {
        let Some(wanted) = &self.camera else { return Ok(None) };
        let labels: Vec<_> = snapshot
            .scene_cameras
            .iter()
            .map(|scene_camera| snapshot.subject.loaded.rig.scene().node_label(scene_camera.node))
            .collect();
        let found = labels
            .iter()
            .zip(&snapshot.scene_cameras)
            .position(|(label, scene_camera)| label == wanted || wanted.parse() == Ok(scene_camera.node));
        found.map(Some).ok_or_else(|| {
            Fault::new(format!("there is no camera called {wanted:?}"), did_you_mean(wanted, &labels))
                .of_kind(FaultKind::Setting)
        })
    }

    /// Frames in rows, each with a bar that shows how far into the clip it is.
    fn sheet(
        &self,
        pictures: impl Iterator<Item = Result<RgbaImage, Fault>>,
        times: &[f64],
        duration: f64,
    ) -> Result<Vec<u8>, Fault> {
        let count = times.len() as u32;
        let columns = if count <= 4 { count } else { ((2 * count) as f64).sqrt().round() as u32 };
        let [width, height] = self.size.map(|side| side + GAP);
        let whole = [columns * width - GAP, count.div_ceil(columns) * height - GAP];
        if whole.iter().any(|side| *side > limits::IMAGE_SIDE) {
            let message = format!(
                "the sheet would be {} by {} pixels, and the limit is {} a side",
                whole[0],
                whole[1],
                limits::IMAGE_SIDE
            );
            let help = format!("Lower {} or {}.", self.spelling.name("size"), self.spelling.name("frames"));
            return Err(Fault::new(message, help).of_kind(FaultKind::Limit));
        }
        let mut sheet = RgbaImage::from_pixel(whole[0], whole[1], [16, 17, 20, 255].into());
        for ((picture, time), index) in pictures.zip(times).zip(0..) {
            let mut picture = picture?;
            let length =
                if count > 1 && duration > 0.0 { (f64::from(self.size[0]) * time / duration) as u32 } else { 0 };
            imageops::replace(
                &mut picture,
                &RgbaImage::from_pixel(length, 3, [96, 165, 250, 255].into()),
                0,
                i64::from(self.size[1]) - 3,
            );
            imageops::replace(
                &mut sheet,
                &picture,
                (index % columns * width).into(),
                (index / columns * height).into(),
            );
        }
        let mut bytes = std::io::Cursor::new(Vec::new());
        image::DynamicImage::from(sheet)
            .into_rgb8()
            .write_to(&mut bytes, ImageFormat::Png)
            .map_err(|error| unencodable(error, self.spelling))?;
        Ok(bytes.into_inner())
    }
}

fn gif(
    pictures: impl Iterator<Item = Result<RgbaImage, Fault>>,
    seconds_each: f64,
    spelling: Spelling,
) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, 10);
    encoder.set_repeat(Repeat::Infinite).map_err(|error| unencodable(error, spelling))?;
    // Delays are in hundredths of a second, and browsers slow down any below two.
    let delay = Delay::from_numer_denom_ms(((seconds_each * 100.0).round() as u32).clamp(2, 60_000) * 10, 1);
    for picture in pictures {
        encoder.encode_frame(Frame::from_parts(picture?, 0, 0, delay)).map_err(|error| unencodable(error, spelling))?;
    }
    drop(encoder);
    Ok(bytes)
}

fn unencodable(error: image::ImageError, spelling: Spelling) -> Fault {
    Fault::new(format!("cannot encode the picture: {error}"), format!("Try a smaller {}.", spelling.name("size")))
        .of_kind(FaultKind::Limit)
}
