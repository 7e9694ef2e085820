// Servers on loopback, and timed requests to them.
import { mkdtempSync, rmSync } from "node:fs";
import { Agent, type IncomingHttpHeaders, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ServerOptions, startServer } from "../cli/server.ts";
import { datastoreBody, peBody } from "./services.ts";

const ADMIN_TOKEN = "benchmark";
const agent = new Agent({ keepAlive: true });

export const scratch = mkdtempSync(join(tmpdir(), "wirebook-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export interface Timed {
  milliseconds: number;
  headers: IncomingHttpHeaders;
  bytes: number;
  /** The start of the body. */
  text: string;
}

export type Call = (method: string, path: string, body?: string) => Promise<Timed>;

/** node:http adds less time of its own than fetch does, which would flatter every ratio. Anything but a success throws. */
export const caller =
  (url: string, token = ""): Call =>
  (method, path, body) =>
    new Promise((resolve, reject) => {
      const started = performance.now();
      const headers = { authorization: `Bearer ${token}`, "content-type": "application/yang-data+json" };
      const sent = request(url + path, { method, agent, headers }, (response) => {
        let [text, bytes] = ["", 0];
        response.on("data", (chunk: Buffer) => {
          if (bytes < 4096) text += chunk.toString("utf8", 0, 4096);
          bytes += chunk.length;
        });
        response.on("error", reject).on("end", () => {
          if ((response.statusCode ?? 500) >= 300)
            reject(new Error(`${method} ${path} answered ${response.statusCode}: ${text.slice(0, 500)}`));
          else resolve({ milliseconds: performance.now() - started, headers: response.headers, bytes, text });
        });
      });
      sent.on("error", reject).end(body);
    });

export interface Running extends AsyncDisposable {
  url: string;
  /** A new tenant's token. */
  tenant(): Promise<string>;
}

/** A server keeps the data of an earlier one with the same name. It logs as a deployment does, into nothing. */
export async function run(name: string, options: Partial<ServerOptions> = {}): Promise<Running> {
  const variables = {
    WIREBOOK_ADMIN_TOKEN: ADMIN_TOKEN,
    WIREBOOK_ENCRYPTION_KEYS: "k".repeat(32),
    WIREBOOK_LOCAL: "true",
  };
  const { url, stop } = await startServer({
    port: 0,
    data: join(scratch, name),
    variables,
    sweepMilliseconds: 0,
    onLog: () => {},
    ...options,
  });
  const tenant = async (): Promise<string> =>
    JSON.parse((await caller(url, ADMIN_TOKEN)("POST", "/v1/tenants", '{"name":"benchmark","asn":64500}')).text).token;
  return { url, tenant, [Symbol.asyncDispose]: stop };
}

/** With PEs in the inventory, the services also commit rates on their ports. */
export async function fill(call: Call, count: number, pes = 0): Promise<void> {
  for (let pe = 0; pe < pes; pe++) await call("PUT", `/v1/inventory/pe-${pe}`, peBody(pe));
  for (let first = 0; first < count; first += 1000)
    await call("PATCH", "/restconf/data", datastoreBody(first, Math.min(1000, count - first), pes > 0));
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

export const medianTime = (samples: Timed[]): number => median(samples.map(({ milliseconds }) => milliseconds));

export const costOf = ({ headers }: Timed, name: "trips" | "rows-read" | "rows-written"): number =>
  Number(new RegExp(`${name}=(\\d+)`).exec(String(headers["wirebook-cost"]))?.[1]);

/** Runs the contenders in turn, so that the machine's moods fall on all alike. The first third is warm-up, and is dropped. */
export async function interleave<Sample>(
  rounds: number,
  contenders: ((round: number) => Promise<Sample>)[],
): Promise<Sample[][]> {
  const samples = contenders.map((): Sample[] => []);
  const warmUp = Math.ceil(rounds / 2);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const sample = await contender(round);
      if (round >= warmUp) samples[index]?.push(sample);
    }
  }
  return samples;
}

export interface Row {
  measure: string;
  result: string;
  target: string;
  holds: boolean;
}

export function ratioRow(measure: string, ours: number, base: number, most: number, more = ""): Row {
  const result = `${(ours / base).toFixed(2)}x (${ours.toFixed(1)} ms against ${base.toFixed(1)} ms)${more}`;
  return { measure, result, target: `at most ${most}x`, holds: ours / base <= most };
}
