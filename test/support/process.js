import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { VARIABLES, withClients } from "./server.js";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** The server in a process group of its own, for the current test, so that it can be killed without warning. */
export async function spawnServer(variables = {}) {
  const data = mkdtempSync(join(tmpdir(), "wirebook-"));
  const port = await freePort();
  let child;
  const server = withClients({
    url: `http://127.0.0.1:${port}`,
    async start() {
      const options = JSON.stringify({
        port,
        data,
        sweepMilliseconds: 300,
        variables: { ...VARIABLES, WIREBOOK_LOG: "errors", ...variables },
      });
      child = spawn(process.execPath, [join(import.meta.dirname, "standalone.js"), options], {
        detached: true,
        stdio: ["ignore", "ignore", "inherit"],
      });
      await vi.waitUntil(
        () =>
          fetch(`${server.url}/healthz`).then(
            ({ ok }) => ok,
            () => false,
          ),
        { timeout: 60_000, interval: 50 },
      );
    },
    async kill() {
      const exited = once(child, "exit");
      process.kill(-child.pid, "SIGKILL");
      await exited;
      child = undefined;
    },
    faults: (rates) => server.admin.ok("PUT", "/__faults", rates),
  });
  onTestFinished(async () => {
    if (child) await server.kill();
    rmSync(data, { recursive: true, force: true });
  });
  await server.start();
  return server;
}
