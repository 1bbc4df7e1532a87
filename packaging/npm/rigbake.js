#!/usr/bin/env node
// Runs the binary of the package that npm chose for this system.
"use strict";
const { spawn } = require("node:child_process");

const system = `${process.platform}-${process.arch}`;

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function findBinary() {
  try {
    return require.resolve(`rigbake-${system}/rigbake${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    const isOffered = `rigbake-${system}` in require("./package.json").optionalDependencies;
    return fail(isOffered
      ? `the package rigbake-${system} is missing. Install rigbake again, without --omit=optional.`
      : `Rigbake has no binary for ${system}. Build it from source with Cargo.`);
  }
}

const child = spawn(findBinary(), process.argv.slice(2), { stdio: "inherit" });
child.on("error", (error) => fail(`cannot start Rigbake: ${error.message}`));
// Otherwise a tool that stops `rigbake watch` would stop only this launcher.
for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (status, signal) => {
  if (!signal) process.exit(status);
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
