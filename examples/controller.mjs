// A domain controller in outline, for Node 20 and no packages. docs/webhooks.md shows how to register it.
//
//   WIREBOOK_TOKEN=... WIREBOOK_SECRET=whsec_... node examples/controller.mjs NE-ID...
//
// The token may be confined to those PEs. Without WIREBOOK_SECRET it polls for its events, and needs no endpoint.
// WIREBOOK_URL and PORT have defaults. UNREACHABLE names PEs on which it pretends to fail, separated by commas.
import { createHmac, timingSafeEqual } from "node:crypto";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const { WIREBOOK_URL = "http://127.0.0.1:8787", WIREBOOK_TOKEN, WIREBOOK_SECRET } = process.env;
const { PORT = "9000", UNREACHABLE = "" } = process.env;
const elements = process.argv.slice(2);
if (!WIREBOOK_TOKEN || elements.length === 0) {
  console.error("Usage: WIREBOOK_TOKEN=... [WIREBOOK_SECRET=whsec_...] node controller.mjs NE-ID...");
  process.exit(2);
}

/** Standard Webhooks 1.0. During a rotation there are two signatures, and one has to fit. */
function isAuthentic({ "webhook-id": id, "webhook-timestamp": time, "webhook-signature": signatures = "" }, body) {
  const key = Buffer.from(WIREBOOK_SECRET.replace("whsec_", ""), "base64");
  const expected = Buffer.from(
    `v1,${createHmac("sha256", key).update(`${id}.${time}.`).update(body).digest("base64")}`,
  );
  const fits = (given) => given.length === expected.length && timingSafeEqual(given, expected);
  return Math.abs(Date.now() / 1000 - time) <= 300 && signatures.split(" ").some((text) => fits(Buffer.from(text)));
}

/** A GET, or with a body a POST. 404 and 409 mean that a later change has overtaken this one, and give nothing. */
async function call(path, body) {
  const response = await fetch(WIREBOOK_URL + path, {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${WIREBOOK_TOKEN}`, "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  if (!response.ok && ![404, 409].includes(response.status)) throw new Error(`${path}: ${response.status} ${text}`);
  return response.status === 200 ? JSON.parse(text) : undefined;
}

const isAdminDown = (members) => members?.status?.["admin-status"]?.status === "ietf-vpn-common:admin-down";

/** Here a real controller would configure the device. Returns, by path, how all that the PE carries stands. */
async function install(element) {
  const [lines, statuses] = [[], new Map()];
  for (let cursor = ""; typeof cursor === "string"; ) {
    const page = await call(`/v1/elements/${encodeURIComponent(element)}?cursor=${cursor}`);
    for (const { kind, "vpn-id": id, rd, accesses, ...service } of page?.services ?? []) {
      const targets = `import [${service["import-targets"]}] export [${service["export-targets"]}]`;
      lines.push(`${kind} ${id} rd ${rd} ${targets} accesses [${accesses.map((access) => access.id)}]`);
    }
    for (const { name } of page?.["ethernet-segments"] ?? []) lines.push(`segment ${name}`);
    for (const { name } of page?.["attachment-circuits"] ?? []) lines.push(`circuit ${name}`);
    for (const entry of ["services", "ethernet-segments", "attachment-circuits"].flatMap((list) => page?.[list] ?? []))
      statuses.set(entry.path, [entry, entry.node, entry.service].some(isAdminDown) ? "op-down" : "op-up");
    cursor = page?.next;
  }
  console.log(`  ${element} must carry: ${lines.map((line) => `\n    ${line}`).join("") || "nothing"}`);
  return statuses;
}

/** Events come in order, so anything up to this one is a duplicate. A real controller would store it. */
let done = 0;

async function handle({ type, data: { sequence, path } }) {
  if (sequence <= done || type.endsWith(".status")) return console.log(`ignored ${sequence} ${type}`);
  console.log(`event ${sequence} ${type} ${path}`);
  for (const element of elements) {
    const statuses = await install(element);
    // A network node is the PE, so it is not among what the PE carries.
    if (type.startsWith("network.") && path.endsWith(`/node=${encodeURIComponent(element)}`))
      statuses.set(path, "op-up");
    const failure = UNREACHABLE.split(",").includes(element) && {
      status: "op-down",
      message: `${element} is unreachable`,
    };
    // It says so whether or not this PE has lost anything, since a 404 does no harm.
    if (failure ? type.endsWith(".deleted") : !type.endsWith(".created"))
      await call("/v1/reports", { path, sequence, element, status: "removed", ...failure });
    // The event's intent itself, or the nodes that a service has on this PE. A segment is shared, so each PE names itself.
    for (const [subject, status] of statuses)
      if (subject === path || subject.startsWith(`${path}/vpn-nodes/`))
        await call("/v1/reports", { path: subject, sequence, element, status, ...failure });
  }
  done = Math.max(done, sequence);
}

/** One event at a time, since a retry or a replay can come while an earlier request is still being handled. */
let busy = Promise.resolve();

const server = createServer(async (request, response) => {
  try {
    const body = await buffer(request);
    if (!isAuthentic(request.headers, body)) return response.writeHead(401).end();
    // The answer follows the work, so that an event which fails is sent again.
    busy = busy.catch(() => {}).then(() => handle(JSON.parse(body)));
    await busy;
    response.writeHead(204).end();
  } catch (error) {
    console.error(error.message);
    response.writeHead(500).end();
  }
});

/** Each request is answered as soon as there is an event. A real controller would start from a snapshot. */
async function poll() {
  console.log(`polling ${WIREBOOK_URL}`);
  const domain = encodeURIComponent(elements.join(","));
  for (let after = ""; ; ) {
    try {
      const { items, sequence } = await call(`/v1/events?wait=25&elements=${domain}&after=${after}`);
      for (const event of items) await handle(event);
      after = sequence;
    } catch (error) {
      console.error(error.message);
      await sleep(5000);
    }
  }
}

if (WIREBOOK_SECRET)
  server.listen(Number(PORT), "127.0.0.1", () => console.log(`listening on http://127.0.0.1:${PORT}`));
else await poll();
