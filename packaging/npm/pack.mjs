// Makes two npm packages: `rigbake`, which is a launcher, and `rigbake-SYSTEM`, which holds the binary. The launcher
// lists every system's package as optional, so npm installs just the one that fits, and runs no install script.
//
//   node packaging/npm/pack.mjs BINARY FOLDER
//
// BINARY must be for the system that this runs on.
import { execSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// The same systems as in .github/workflows/release.yml.
const SYSTEMS = ["darwin-arm64", "darwin-x64", "linux-arm64", "linux-x64", "win32-x64"];

const project = fileURLToPath(new URL("../..", import.meta.url));
const [binary, folder] = process.argv.slice(2);
if (!folder || !existsSync(binary)) {
  console.error("usage: node packaging/npm/pack.mjs BINARY FOLDER");
  process.exit(2);
}

const field = (manifest, name) => readFileSync(join(project, manifest), "utf8").match(new RegExp(`^${name} = "(.*)"`, "m"))[1];
const version = field("Cargo.toml", "version");

/** `files` maps each name in the package to its source. */
function pack(manifest, files, executable) {
  const stage = mkdtempSync(join(tmpdir(), "rigbake-npm-"));
  try {
    for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(join(project, name), join(stage, name));
    for (const [name, source] of Object.entries(files)) copyFileSync(source, join(stage, name));
    chmodSync(join(stage, executable), 0o755);
    writeFileSync(join(stage, "package.json"), JSON.stringify({ ...manifest, version, license: field("Cargo.toml", "license") }, null, 2));
    // Through a shell, because on Windows npm is a batch file.
    const archive = execSync("npm pack --silent", { cwd: stage, encoding: "utf8" }).trim();
    copyFileSync(join(stage, archive), join(folder, archive));
    console.log(`wrote ${join(folder, archive)}`);
  } finally {
    rmSync(stage, { recursive: true });
  }
}

mkdirSync(folder, { recursive: true });
const system = `${process.platform}-${process.arch}`;
const command = process.platform === "win32" ? "rigbake.exe" : "rigbake";
pack(
  { name: `rigbake-${system}`, description: `The binary of Rigbake for ${system}.`, os: [process.platform], cpu: [process.arch] },
  { [command]: binary },
  command,
);
pack(
  {
    name: "rigbake",
    description: field("crates/cli/Cargo.toml", "description"),
    bin: { rigbake: "rigbake.js" },
    engines: { node: ">=18" },
    optionalDependencies: Object.fromEntries(SYSTEMS.map((name) => [`rigbake-${name}`, version])),
  },
  { "rigbake.js": join(project, "packaging/npm/rigbake.js"), "README.md": join(project, "README.md") },
  "rigbake.js",
);
