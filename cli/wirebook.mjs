#!/usr/bin/env node
// The installed command. The local runtime needs a newer Node than many hosts have, so the package brings its own.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const main = new URL("../dist/cli.js", import.meta.url);

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(3);
}

function ownNode() {
  const require = createRequire(import.meta.url);
  try {
    return join(dirname(require.resolve("node/package.json")), require("node/package.json").bin.node);
  } catch {
    return "";
  }
}

if (!existsSync(main)) fail("Wirebook is not built. Run `npm install` in its directory.");

if (Number.parseInt(process.versions.node, 10) >= 24) await import(main);
else {
  const node = ownNode();
  if (!existsSync(node))
    fail("Wirebook needs Node 24, which the install script of the package `node` fetches. Run `npm rebuild node`.");
  // The channel closes if this process is killed, and the command then stops too.
  const child = spawn(node, [fileURLToPath(main), ...process.argv.slice(2)], {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}
