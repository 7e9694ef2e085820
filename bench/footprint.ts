// Start-up time and heap.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { root } from "../scripts/bundle.ts";
import { type Call, caller, median, type Row, run } from "./harness.ts";
import { datastoreBody, serviceBody, vpls } from "./services.ts";

const IMPORTER =
  'export default { async fetch({ url }) { if (url.endsWith("/import")) await import("./worker.js"); return new Response(); } };';

const FORWARDER = 'export default { fetch: ({ url }, isolates) => isolates[url.split("/")[3]].fetch(url) };';

/**
 * Wall time of compiling and running the bundle's top level in a new isolate, which is no less than its CPU time.
 * On Cloudflare the runtime is up before a Worker starts, so the first isolate, which pages in V8 itself, is given apart.
 */
export async function startUp(): Promise<Row[]> {
  const module = (path: string, contents: string) => ({ type: "ESModule" as const, path, contents });
  const modules = [
    module("importer.js", IMPORTER),
    module("worker.js", readFileSync(join(root, "dist/worker.js"), "utf8")),
  ];
  const names = Array.from({ length: 10 }, (_, index) => `isolate${index}`);
  const serviceBindings = Object.fromEntries(names.map((name) => [name, name]));
  const workers = [
    { name: "front", modules: [module("front.js", FORWARDER)], serviceBindings },
    ...names.map((name) => ({ name, modules })),
  ];
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      workers: workers.map((worker) => ({ ...worker, compatibilityDate: "2026-12-01" })),
      cf: false,
      host: "127.0.0.1",
    }),
  );
  const call = caller((await miniflare.ready).origin);
  const all: number[] = [];
  for (const name of names) {
    await call("GET", `/${name}/`);
    all.push((await call("GET", `/${name}/import`)).milliseconds - (await call("GET", `/${name}/`)).milliseconds);
  }
  await miniflare.dispose();
  const [first = NaN, ...times] = all;
  return [
    {
      measure: "Worker start-up",
      result: `${median(times).toFixed(0)} ms (${first.toFixed(0)} ms as the first in a new runtime)`,
      target: "under 100 ms",
      holds: median(times) < 100,
    },
  ];
}

const HEAP_LIMITS = [40, 60, 80, 100, 128];
const YOUNG_GENERATION = 3;

/** The heap cannot be sampled while JavaScript runs, so V8 is given a limit, and the work either ends or runs out of memory. */
async function heapRow(
  measure: string,
  name: string,
  work: (url: string, tenant: () => Promise<string>) => Promise<unknown>,
): Promise<Row> {
  for (const limit of HEAP_LIMITS) {
    process.env.MINIFLARE_WORKERD_V8_FLAGS = `--max-old-space-size=${limit - YOUNG_GENERATION} --max-semi-space-size=1`;
    try {
      await using server = await run(name);
      await work(server.url, server.tenant);
      return { measure, result: `fits in ${limit} MB`, target: "under 100 MB", holds: limit <= 100 };
    } catch (error) {
      if (/ answered 4/.test(String(error))) throw error;
    } finally {
      delete process.env.MINIFLARE_WORKERD_V8_FLAGS;
    }
  }
  return { measure, result: `more than ${HEAP_LIMITS.at(-1)} MB`, target: "under 100 MB", holds: false };
}

/** `token` is of the tenant in the server "large", which holds `count` services. */
export async function heap(token: string, count: number): Promise<Row[]> {
  const services = Math.floor((8 * 1024 * 1024 - 1000) / serviceBody(vpls(9999)).length);
  const body = datastoreBody(0, services);
  const write = (call: Call): Promise<unknown> => call("PATCH", "/restconf/data", body);
  return [
    await heapRow(
      `Heap for writing ${(body.length / 2 ** 20).toFixed(1)} MB: ${services.toLocaleString("en")} services`,
      "heap",
      async (url, tenant) => write(caller(url, await tenant())),
    ),
    await heapRow(`Heap for reading a tenant of ${count.toLocaleString("en")} services`, "large", (url) =>
      caller(url, token)("GET", "/restconf/data"),
    ),
  ];
}
