// The engines, each loaded when it is first needed.
//
// A module has `version`, `open(file, report)` and perhaps `close()`. `open` gives a player:
//   seek(clip, time)  plays a clip by its index, from the pose that the last call left
//   matrix(node)      a node's world matrix, by column
//   parts(node)       its primitives, as shader.js takes them
//   borrowClips(file) optional: plays another file's clips from now on
//   close()           optional
//   errors            optional: what the engine logged
export const ENGINES = ["three", "babylon", "playcanvas", "godot", "unity", "bevy"];
const loaded = new Map();

export function loadEngine(name) {
  if (!ENGINES.includes(name)) throw new Error(`no engine called ${name}; there are ${ENGINES.join(", ")}`);
  if (!loaded.has(name)) loaded.set(name, import(`./${name}.js`));
  return loaded.get(name);
}

export async function closeEngines() {
  for (const { value } of await Promise.allSettled(loaded.values())) await value?.close?.();
  loaded.clear();
}
