// Single requests: against the size of the store, the floor, the size of the service, and the webhook.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { bundleWorker } from "../scripts/bundle.ts";
import {
  type Call,
  caller,
  costOf,
  fill,
  interleave,
  median,
  medianTime,
  type Row,
  ratioRow,
  run,
  scratch,
  type Timed,
} from "./harness.ts";
import { L2, serviceBody, vpls } from "./services.ts";

const ROUNDS = 400;
const OPERATIONS = ["Create", "Read", "Patch", "Delete"];

/** One service's life. Its number is beyond those of the store that it is measured in. */
async function life(call: Call, round: number): Promise<Timed[]> {
  const number = 500_000 + round;
  const path = `${L2}/vpn-service=vpls-${number}`;
  return [
    await call("POST", L2, serviceBody(vpls(number, 2, 1, true))),
    await call("GET", path),
    await call("PATCH", path, serviceBody({ "vpn-id": `vpls-${number}`, "vpn-name": "renamed" })),
    await call("DELETE", path),
  ];
}

/** `token` is of the tenant in the server "large", which holds `count` services and `pes` PEs. */
export async function storeSize(token: string, count: number, pes: number): Promise<Row[]> {
  await using large = await run("large");
  await using small = await run("small");
  const [many, few] = [caller(large.url, token), caller(small.url, await small.tenant())];
  await fill(few, 100, 10);
  const lives = await interleave(
    ROUNDS,
    [many, few].map((call) => (round: number) => life(call, round)),
  );
  const samplesOf = (side: number, operation: number): Timed[] =>
    (lives[side] ?? []).map((samples) => samples[operation] as Timed);
  const rows = OPERATIONS.map((name, operation): Row => {
    const [read = [], written = []] = (["rows-read", "rows-written"] as const).map((cost) =>
      [0, 1].map((side) => median(samplesOf(side, operation).map((sample) => costOf(sample, cost)))),
    );
    const measure = `${name} among ${count.toLocaleString("en")} services and ${pes.toLocaleString("en")} PEs, relative to 100 and 10`;
    const row = ratioRow(
      measure,
      medianTime(samplesOf(0, operation)),
      medianTime(samplesOf(1, operation)),
      1.2,
      `; ${read.join(" rows read against ")}, ${written.join(" written against ")}`,
    );
    return {
      ...row,
      target: `${row.target}, the same rows`,
      holds: row.holds && read[0] === read[1] && written[0] === written[1],
    };
  });
  const [allocating, read, patch, deletion] = OPERATIONS.map((_, operation) =>
    Math.max(...samplesOf(0, operation).map((sample) => costOf(sample, "trips"))),
  );
  const trips = [read, Math.max(patch ?? NaN, deletion ?? NaN), allocating].join(", ");
  return [
    ...rows,
    {
      measure: "D1 round trips of a read, a write, and a write that allocates",
      result: trips,
      target: "2, 3, 4",
      holds: trips === "2, 3, 4",
    },
  ];
}

export async function againstFloor(): Promise<Row[]> {
  const script = join(scratch, "floor.js");
  await bundleWorker("bench/workers/floor.ts", script);
  await using floor = await run("floor", { script });
  await using server = await run("against-floor");
  const [ours, bare] = [caller(server.url, await server.tenant()), caller(floor.url)];
  await bare("POST", "/setup");
  const times = await interleave(ROUNDS * 2, [
    (round) => ours("POST", L2, serviceBody(vpls(round))),
    (round) => bare("POST", `/${round}`, serviceBody(vpls(round))),
    (round) => ours("GET", `${L2}/vpn-service=vpls-${round}`),
    (round) => bare("GET", `/${round}`),
  ]);
  const [create = NaN, bareCreate = NaN, read = NaN, bareRead = NaN] = times.map(medianTime);
  return [
    ratioRow("Create with `rd-auto`, against the floor", create, bareCreate, 1.5),
    ratioRow("Read, against the floor", read, bareRead, 1.5),
  ];
}

export async function serviceSize(): Promise<Row[]> {
  await using server = await run("service-size");
  const call = caller(server.url, await server.tenant());
  await call("POST", L2, serviceBody(vpls(0, 1000, 10)));
  await call("POST", L2, serviceBody(vpls(1, 2, 10)));
  const edit = (number: number) => (round: number) =>
    call(
      "PATCH",
      `${L2}/vpn-service=vpls-${number}/vpn-nodes/vpn-node=pe1`,
      JSON.stringify({ "ietf-l2vpn-ntw:vpn-node": [{ "vpn-node-id": "pe1", description: `edit ${round}` }] }),
    );
  const [large = NaN, small = NaN] = (await interleave(ROUNDS, [edit(0), edit(1)])).map(medianTime);
  return [
    ratioRow(
      "A one-node edit in a large service (1,000 nodes, 10,000 accesses), relative to a two-node service",
      large,
      small,
      2,
    ),
  ];
}

/** The clock starts when the write is sent, which is before its commit, so the figure is an upper bound. */
export async function webhookDelay(): Promise<Row[]> {
  await using receiver = createServer((request, response) =>
    request.resume().on("end", () => response.writeHead(204).end()),
  ).listen(0, "127.0.0.1");
  await once(receiver, "listening");
  await using server = await run("webhook");
  const call = caller(server.url, await server.tenant());
  await call(
    "POST",
    "/v1/webhooks",
    JSON.stringify({ url: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/` }),
  );
  const [samples = []] = await interleave(ROUNDS, [
    async (round) => {
      const started = performance.now();
      const received = once(receiver, "request").then(() => performance.now() - started);
      const { milliseconds } = await call("POST", L2, serviceBody(vpls(round)));
      const delay = await received;
      // Lets the deliverer finish, so that each write finds the endpoint idle.
      await new Promise((resolve) => setTimeout(resolve, 20));
      return { milliseconds, delay };
    },
  ]);
  return [
    ratioRow(
      "From sending a write to its webhook's receipt, against the write",
      median(samples.map(({ delay }) => delay)),
      median(samples.map(({ milliseconds }) => milliseconds)),
      2,
    ),
  ];
}
