import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { example, useServer } from "../support/server.js";
import { run, scratch, start, until } from "./command.js";

const server = useServer();
const as = ({ token }, args, options) => run([...args, "--url", server.url, "--token", token], options);
const dataOf = async (tenant) => {
  const { "ietf-yang-library:yang-library": _, ...data } = (await tenant.ok("GET", ""))["ietf-restconf:data"];
  return data;
};

async function filledTenant() {
  const tenant = await server.tenant();
  for (const name of ["vpls", "mpls-evpn", "attachment-circuit"]) await tenant.load(example(name));
  await tenant.ok("POST", "/v1/pools/default-rd/allocations", { holder: "Café" });
  return tenant;
}

test("an export, imported into another tenant, reads back equal", async () => {
  const [from, to, piped] = [await filledTenant(), await server.tenant(), await server.tenant()];
  const file = join(scratch().path, "backup.json");
  const exported = await as(from, ["export", file]);
  expect(exported).toMatchObject({ code: 0, stdout: expect.stringContaining("1 allocation,") });
  expect(exported.stderr).toContain("Exporting");
  expect(statSync(file).mode & 0o077).toBe(0);

  const imported = await as(to, ["import", file]);
  expect(imported).toMatchObject({ code: 0, stderr: expect.stringMatching(/Importing: \d+ of \d+/) });
  expect(await dataOf(to)).toEqual(await dataOf(from));
  expect(await to.list("/v1/allocations?holder=Caf%C3%A9")).toHaveLength(1);

  const reformatted = JSON.stringify(JSON.parse((await as(from, ["export"])).stdout), null, 2);
  expect((await as(piped, ["import", "-"], { input: `\ufeff${reformatted}` })).code).toBe(0);
  expect(await dataOf(piped)).toEqual(await dataOf(from));
});

test("a file that is cut short or damaged is refused before any of it is sent", async () => {
  const [from, to] = [await filledTenant(), await server.tenant()];
  const { file } = scratch();
  const { stdout: whole } = await as(from, ["export"]);
  const damaged = {
    "mid-line": whole.slice(0, -200),
    "whole-lines": whole.split("\n").slice(0, -3).join("\n"),
    "page-lost": whole.split("\n").toSpliced(2, 1).join("\n"),
    latin1: Buffer.from(whole, "latin1"),
    intents: example("vpls"),
  };
  for (const [name, content] of Object.entries(damaged))
    expect(await as(to, ["import", file(name, content)]), name).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Nothing was imported"),
    });
  expect([await to.list("/v1/intents"), await to.list("/v1/allocations")]).toEqual([[], []]);
});

/** Answers the first page, after one 429, and leaves the second to `rest`. */
async function faultyServer(rest) {
  let requests = 0;
  const faulty = createServer((_, response) => {
    if (++requests === 1) response.writeHead(429, { "retry-after": "1" }).end();
    else if (requests === 2) response.end(JSON.stringify({ items: [], next: "more" }));
    else rest(response);
  }).listen(0, "127.0.0.1");
  await once(faulty, "listening");
  onTestFinished(() => void faulty.close().closeAllConnections());
  return ["--url", `http://127.0.0.1:${faulty.address().port}`, "--token", "any"];
}

test("an export that fails or is stopped leaves the earlier file as it was", async () => {
  const { path, file } = scratch();
  const backup = file("backup.json", "yesterday");
  const failing = await faultyServer((response) => response.writeHead(503).end());
  expect(await run(["export", backup, ...failing])).toMatchObject({ code: 3, stderr: expect.stringContaining("503") });

  let isWaiting = false;
  const hanging = await faultyServer(() => {
    isWaiting = true;
  });
  const stopped = start(["export", backup, ...hanging]);
  await until(() => isWaiting);
  stopped.child.kill("SIGINT");
  expect((await stopped.done).code).toBe(130);
  expect([readdirSync(path), readFileSync(backup, "utf8")]).toEqual([["backup.json"], "yesterday"]);
});
