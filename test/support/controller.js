import { spawn } from "node:child_process";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort } from "./process.js";
import { until } from "./repeat.js";

const EXAMPLE = join(import.meta.dirname, "../../examples/controller.mjs");

/** The example controller as a process, for the current test, with a domain's token, which the released one cannot use. Its endpoint starts paused. */
export async function startController(server, tenant, elements, { script = EXAMPLE, unreachable = "" } = {}) {
  const PORT = String(await freePort());
  const url = `http://127.0.0.1:${PORT}`;
  const { id, secret } = await tenant.ok("POST", "/v1/webhooks", { url, elements });
  const steer = (action, body) => tenant.ok("POST", `/v1/webhooks/${id}/${action}`, body);
  await steer("pause");
  const { token } = await tenant.as("controller", script === EXAMPLE ? { elements } : {});
  const child = spawn(process.execPath, [script, ...elements], {
    env: { PORT, WIREBOOK_URL: server.url, WIREBOOK_TOKEN: token, WIREBOOK_SECRET: secret, UNREACHABLE: unreachable },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill());
  const controller = {
    url,
    secret,
    steer,
    output: "",
    printed: (text) => until(() => controller.output.includes(text)),
  };
  child.stdout.on("data", (chunk) => {
    controller.output += chunk;
  });
  await controller.printed("listening");
  return controller;
}
