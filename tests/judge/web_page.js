// The three.js page of the manual, in a browser.
//
//   node tests/judge/web_page.js MODEL CLIP SECONDS PICTURE
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { openPage } from "./players/browser.js";

const MODULES = [
  "build/three.core.js",
  "build/three.module.js",
  "examples/jsm/controls/OrbitControls.js",
  "examples/jsm/loaders/GLTFLoader.js",
  "examples/jsm/utils/BufferGeometryUtils.js",
  "examples/jsm/utils/SkeletonUtils.js",
];

// Takes the browser's clock from the page, so that a picture is of a known moment.
const CLOCK = `<script>
  globalThis.requestAnimationFrame = (draw) => { globalThis.draw = draw; };
  globalThis.isReady = true;
</script>`;

const read = (path) => readFileSync(new URL(path, import.meta.url));

/** What the page shows of a model's clip at each time, as PNG files. */
export async function picturesOf(model, clip, times) {
  const html = read("../../docs/recipes/into-an-engine.md").toString().split("```html")[1].split("```")[0];
  const files = new Map(MODULES.map((path) => [`/node_modules/three/${path}`, read(`node_modules/three/${path}`)]));
  const address = `/page.html?clip=${encodeURIComponent(clip)}`;
  files.set("/index.html", CLOCK).set(address, html + CLOCK).set("/hero.glb", readFileSync(model));
  const { page, close } = await openPage(files, () => {});
  try {
    await page.setViewport({ width: 480, height: 300 });
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    failure.catch(() => {});
    await page.goto(new URL(address, page.url()).href);
    await Promise.race([failure, page.waitForFunction("globalThis.draw", { polling: 100 })]);
    const pictures = [];
    for (const time of times) {
      const data = await page.evaluate(`draw(${1000 * time}), document.querySelector("canvas").toDataURL()`);
      pictures.push(Buffer.from(data.split(",")[1], "base64"));
    }
    return pictures;
  } finally {
    await close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [model, clip, time, picture] = process.argv.slice(2);
  writeFileSync(picture, (await picturesOf(model, clip, [Number(time)]))[0]);
}
