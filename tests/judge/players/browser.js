// A page in headless Chromium, served from memory on loopback.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import puppeteer from "puppeteer-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
const FLAGS = [
  // WebGL with no GPU.
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
  // The page needs nothing from outside, so the browser is kept from asking.
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Chromium cannot use its sandbox as root.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error("no chromium on PATH: install it, or set CHROMIUM");
  return found;
}

/** Opens /index.html of `files`, a map from path to content that may change later. */
export async function openPage(files, onConsole) {
  const browser = await puppeteer.launch({ executablePath: findChromium(), args: FLAGS, pipe: true, timeout: 120_000 });
  const server = createServer(({ url }, response) => {
    response.writeHead(files.has(url) ? 200 : 404, { "content-type": TYPES[extname(url.split("?")[0])] ?? "application/octet-stream", "cache-control": "no-store" });
    response.end(files.get(url));
  });
  const close = async () => {
    await browser.close();
    server.close();
  };
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    page.on("console", (message) => onConsole(message.text()));
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await page.waitForFunction("globalThis.isReady", { polling: 100 });
    return { page, close };
  } catch (error) {
    await close();
    throw error;
  }
}
