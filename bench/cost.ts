// `node bench/cost.ts [SERVICES]`: the D1 rows and bytes that requests take, and what they come to on Cloudflare.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { startServer } from "../cli/server.ts";
import { bundleWorker } from "../scripts/bundle.ts";
import { caller, costOf, fill, median, scratch, type Timed } from "./harness.ts";
import { L2, serviceBody, vpls } from "./services.ts";

const STORED = Number(process.argv[2] ?? 5000);
const SAMPLES = 100;

/** Workers Paid in December 2026: what a month includes, and dollars for each unit beyond. */
const PRICES = {
  requests: [10e6, 0.3 / 1e6],
  milliseconds: [30e6, 0.02 / 1e6],
  read: [25e9, 0.001 / 1e6],
  written: [50e6, 1 / 1e6],
  gigabytes: [5, 0.75],
} as const;
const PLAN_DOLLARS = 5;
/** D1 ends at 10 GB. */
const SHARD_GIGABYTES = 7;

/** Assumed, not measured: what happens to each service in a month. Each change is delivered and reported on once. */
const MONTH = { creates: 0.02, deletes: 0.02, edits: 1, reads: 30, millisecondsOfCpu: 10, monthsOfHistory: 3 };

interface Rows {
  read: number;
  written: number;
}

const medianOf = (samples: Rows[]): Rows => ({
  read: median(samples.map(({ read }) => read)),
  written: median(samples.map(({ written }) => written)),
});

async function sample(request: (number: number) => Promise<Timed>): Promise<Rows> {
  const answers: Timed[] = [];
  for (let number = STORED; number < STORED + SAMPLES; number++) answers.push(await request(number));
  return medianOf(
    answers.map((answer) => ({ read: costOf(answer, "rows-read"), written: costOf(answer, "rows-written") })),
  );
}

async function measure() {
  const script = join(scratch, "worker.js");
  await bundleWorker("functions/worker.ts", script);
  let onBackground = (_: Rows): void => {};
  const server = await startServer({
    port: 0,
    data: join(scratch, "cost"),
    script,
    sweepMilliseconds: 0,
    variables: { WIREBOOK_ADMIN_TOKEN: "admin", WIREBOOK_ENCRYPTION_KEYS: "k".repeat(32), WIREBOOK_LOCAL: "true" },
    onLog(line) {
      const { background, rowsRead, rowsWritten } = JSON.parse(line.startsWith("{") ? line : "{}");
      if (background) onBackground({ read: rowsRead, written: rowsWritten });
    },
  });
  const receiver = createServer((request, response) => request.resume().on("end", () => response.end()));
  try {
    await once(receiver.listen(0, "127.0.0.1"), "listening");
    const db = await server.miniflare.getD1Database("DB");
    const size = async (): Promise<number> => (await db.prepare("SELECT 1").run()).meta.size_after;
    const tenant = await caller(server.url, "admin")("POST", "/v1/tenants", '{"name":"cost","asn":64500}');
    const call = caller(server.url, JSON.parse(tenant.text).token);
    const tenantNow = async () => JSON.parse((await call("GET", "/v1/tenant")).text);
    const service = (number: number): string => `${L2}/vpn-service=vpls-${number}`;
    const describe = (number: number, text: string): Promise<Timed> =>
      call("PUT", `${service(number)}/vpn-nodes/vpn-node=pe0/description`, `{"ietf-l2vpn-ntw:description":"${text}"}`);

    const empty = await size();
    await fill(call, STORED);
    const serviceBytes = ((await size()) - empty) / STORED;
    const quotaBytes = (await tenantNow()).usage.bytes / STORED;

    const create = await sample((number) => call("POST", L2, serviceBody(vpls(number))));
    const read = await sample((number) => call("GET", service(number)));
    const beforeChanges = await size();
    const edit = await sample((number) => describe(number, "Edited"));
    const { sequence } = await tenantNow();
    const report = await sample((number) => {
      const path = service(number).replace("/restconf/data", "");
      return call("POST", "/v1/reports", JSON.stringify({ path, sequence, status: "op-up" }));
    });
    const changeBytes = ((await size()) - beforeChanges) / SAMPLES;
    const remove = await sample((number) => call("DELETE", service(number)));

    // Delivery happens after the answer, so its cost is in the log and not in the header.
    await call("POST", "/v1/webhooks", `{"url":"http://127.0.0.1:${(receiver.address() as AddressInfo).port}"}`);
    const deliveries: Rows[] = [];
    for (let number = 0; number < 20; number++) {
      const delivered = new Promise<Rows>((resolve) => {
        onBackground = resolve;
      });
      await describe(number, "Delivered");
      deliveries.push(await delivered);
    }
    return {
      rows: { create, read, edit, report, remove, deliver: medianOf(deliveries) },
      serviceBytes,
      quotaBytes,
      changeBytes,
    };
  } finally {
    receiver.close().closeAllConnections();
    await server.stop();
  }
}

const { rows, serviceBytes, quotaBytes, changeBytes } = await measure();

const whole = (value: number): string => Math.round(value).toLocaleString("en");
const line = (...cells: unknown[]): void => console.log(`| ${cells.join(" | ")} |`);

function heading(...cells: string[]): void {
  console.log();
  line(...cells);
  line(...cells.map(() => "---"));
}

heading("Request", "Rows read", "Rows written");
for (const [name, { read, written }] of [
  ["Create, with an automatic RD", rows.create],
  ["Read", rows.read],
  ["Edit one node: a PUT of its description", rows.edit],
  ["Report on the service", rows.report],
  ["Delete, after that edit and report", rows.remove],
  ["Deliver one event to one endpoint", rows.deliver],
] as const)
  line(name, read, written);
console.log(
  `\nAmong ${whole(STORED)} services, one takes ${whole(serviceBytes)} bytes of D1 and ${whole(quotaBytes)} of the quota.`,
);
console.log(`An edit with its report adds ${whole(changeBytes)} bytes of history.`);

const changes = MONTH.creates + MONTH.deletes + MONTH.edits;
const monthly = (kind: keyof Rows): number =>
  MONTH.creates * rows.create[kind] +
  MONTH.deletes * rows.remove[kind] +
  MONTH.edits * rows.edit[kind] +
  MONTH.reads * rows.read[kind] +
  changes * (rows.deliver[kind] + rows.report[kind]);
const price = (name: keyof typeof PRICES, used: number): number =>
  Math.max(0, used - PRICES[name][0]) * PRICES[name][1];

heading(
  "Services",
  "Storage",
  "Shards",
  "Requests a month",
  "Rows written a month",
  "Dollars a month",
  "Dollars to load",
);
for (const services of [1e3, 1e5, 1e6, 1e7]) {
  const requests = services * (MONTH.reads + 2 * changes);
  const gigabytes = (services * (serviceBytes + changes * MONTH.monthsOfHistory * changeBytes)) / 1e9;
  const usage = {
    requests,
    milliseconds: requests * MONTH.millisecondsOfCpu,
    read: services * monthly("read"),
    written: services * monthly("written"),
    gigabytes,
  };
  const dollars = Object.entries(usage).reduce(
    (sum, [name, used]) => sum + price(name as keyof typeof PRICES, used),
    PLAN_DOLLARS,
  );
  const loading = price("written", services * rows.create.written) + price("requests", services);
  const shards = Math.ceil(gigabytes / SHARD_GIGABYTES);
  line(
    whole(services),
    `${gigabytes.toPrecision(3)} GB`,
    shards,
    whole(requests),
    whole(usage.written),
    whole(dollars),
    whole(loading),
  );
}
