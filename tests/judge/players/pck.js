// Writes Godot's archive format, version 2, in which a web build expects its project.
const HEADER = 100;
const PATH = 64;
// A path's length and text, an offset, a size, an MD5 that may be zero, and flags.
const ENTRY = 4 + PATH + 8 + 8 + 16 + 4;

/** `files` maps paths in the project to their content. */
export function pck(files) {
  const entries = Object.entries(files).map(([path, content]) => ({ path, content: Buffer.from(content) }));
  const index = Buffer.alloc(HEADER + ENTRY * entries.length);
  index.write("GDPC");
  index.writeUInt32LE(2, 4);
  // The oldest Godot that may read it, and where the contents start.
  index.writeUInt32LE(4, 8);
  index.writeUInt32LE(index.length, 24);
  index.writeUInt32LE(entries.length, HEADER - 4);
  let offset = 0;
  for (const [place, { path, content }] of entries.entries()) {
    const entry = index.subarray(HEADER + ENTRY * place);
    entry.writeUInt32LE(PATH);
    entry.write(`res://${path}`, 4, PATH);
    entry.writeUInt32LE(offset, 4 + PATH);
    entry.writeUInt32LE(content.length, 12 + PATH);
    offset += content.length;
  }
  return Buffer.concat([index, ...entries.map(({ content }) => content)]);
}
