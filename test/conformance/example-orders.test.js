// The example orders, each run as it is: with a partner's token, in a sandbox.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../console/browser.js";
import { clientOf } from "../support/client.js";
import { useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });
const pathOf = (file) => join(import.meta.dirname, "../../examples", file);
const REVOKED = "The token is wrong or has been revoked.";

async function partner() {
  const { token } = await clientOf(server).ok("POST", "/v1/sandboxes");
  return clientOf(server, token).as("partner", { customer: "Acme" });
}

const run = (program, file, token) =>
  promisify(execFile)(program, [pathOf(file)], {
    env: { PATH: process.env.PATH, WIREBOOK_URL: server.url, WIREBOOK_TOKEN: token },
  });

async function storedSites(caller) {
  const { sites } = await caller.ok("GET", "/v1/services/acme-backup");
  return `lisbon VLAN 120 RD ${sites[0].rd}\nmadrid VLAN 100 RD ${sites[1].rd}`;
}

test.each(["order.sh", "order.py", "order.html"])("%s is under 20 lines", (file) => {
  expect(readFileSync(pathOf(file), "utf8").trimEnd().split("\n").length).toBeLessThan(20);
});

test("curl", async () => {
  const { token } = await partner();
  expect(JSON.parse((await run("sh", "order.sh", token)).stdout)).toMatchObject({
    sites: [{ vlan: 120, bandwidth: 1e9 }, { vlan: 100 }],
    warnings: [],
  });
  await expect(run("sh", "order.sh", "wrong")).rejects.toMatchObject({ stdout: expect.stringContaining(REVOKED) });
});

test("Python", async () => {
  const acme = await partner();
  expect((await run("python3", "order.py", acme.token)).stdout.trim()).toBe(await storedSites(acme));
  await expect(run("python3", "order.py", "wrong")).rejects.toMatchObject({ stderr: `${REVOKED}\n` });
});

test("a page of another origin", async () => {
  const acme = await partner();
  const site = createServer((_, response) =>
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(pathOf("order.html"))),
  ).listen(0, "127.0.0.1");
  await once(site, "listening");
  const browser = await launchChromium();
  onTestFinished(() => browser.close().then(() => void site.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  await page.getByLabel("Server").fill(server.url);
  async function orderWith(token, expected) {
    await page.getByLabel("Token").fill(token);
    await page.getByRole("button").click();
    return page.getByRole("status").filter({ hasText: expected }).textContent();
  }
  expect(await orderWith("wrong", "token")).toBe(REVOKED);
  expect(await orderWith(acme.token, "VLAN")).toBe(await storedSites(acme));
});
