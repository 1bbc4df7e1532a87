// Chooses when to look. A schedule takes a report and the scene's vertex count, and gives `{ index, clip, time, isFrame }`s.

// Large scenes are thinned, since every exact vertex crosses as text.
const MOST_CLIPS = 6;
const MOST_VERTEX_SAMPLES = 1.5e6;
// A stride that shared a factor with the rates would keep meeting the same phase of a frame.
const STRIDES = [1, 3, 5, 7, 11, 13, 17, 19, 23];

function someClips({ clips }) {
  const stride = Math.ceil(clips.length / MOST_CLIPS);
  return clips.map((clip, index) => ({ ...clip, index })).filter(({ index }) => index % stride === 0);
}

function moment({ index, name, fps, duration }, seconds) {
  const frame = Math.round(seconds * fps);
  const isFrame = Math.abs(seconds * fps - frame) < 1e-6;
  return { index, clip: name, time: Math.min(isFrame ? frame / fps : seconds, duration), isFrame: isFrame || seconds >= duration };
}

/** Clip after clip as a display of `hz` shows them, or with no `hz` at each clip's own frames. */
export function atRate(hz) {
  return (report, vertices) => {
    const budget = MOST_VERTEX_SAMPLES / Math.min(MOST_CLIPS, report.clips.length);
    return someClips(report).flatMap((clip) => {
      const rate = hz ?? clip.fps;
      const count = Math.floor(clip.duration * rate + 1e-3) + 1;
      const stride = STRIDES.find((stride) => (count * vertices) / stride <= budget) ?? STRIDES.at(-1);
      return Array.from({ length: Math.ceil(count / stride) }, (_, place) => moment(clip, (place * stride) / rate));
    });
  };
}

/** Each clip entered from well inside each other one, which shows any pose that leaks. */
export function acrossClips(report) {
  const clips = someClips(report);
  const inside = (clip) => moment(clip, Math.round(0.6 * clip.duration * clip.fps) / clip.fps);
  return clips.flatMap((from) => clips.filter((to) => to !== from).flatMap((to) => [inside(from), moment(to, 0), inside(to)]));
}
