// `wirebook listen`: a temporary endpoint that prints each webhook whose signature holds, or a waiting poll.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import type { EventService, WirebookEvent } from "../client/index.ts";
import { type ConnectionOptions, connect } from "./connection.ts";
import { onStop } from "./lifetime.ts";
import { CommandError, count, EXIT, note, print } from "./output.ts";

export interface ListenOptions extends ConnectionOptions {
  port: number;
  events?: string[];
  elements?: string[];
  after?: number;
  count?: number;
  publicUrl?: string;
  poll?: boolean;
  short?: boolean;
}

const MAX_BODY_BYTES = 8_000_000;

function assignedValues(value: unknown, name = ""): string[] {
  if (typeof value === "object")
    return Object.entries(value ?? {}).flatMap(([member, inner]) => assignedValues(inner, member));
  return name.startsWith("auto-") ? [`${name}: ${value}`] : [];
}

function describeSite(site: EventService["sites"][number]): string {
  const { id, element, port, segment, vlan, address, rd } = site;
  const place = segment ?? [element, port].filter(Boolean).join(" ");
  const values = Object.entries({ vlan, address, rd, targets: site["export-targets"].join() });
  return [`${id}: ${place}`, ...values.flatMap(([name, value]) => (value ? `${name} ${value}` : []))].join(", ");
}

function describe({ type, timestamp, data }: WirebookEvent, remark = ""): string {
  const details = type.endsWith(".status")
    ? [
        [data.status, data.sync, data.health].filter(Boolean).join(", "),
        ...(data.report?.drift ?? []).map((text) => `drift: ${text}`),
      ]
    : data.service && !type.endsWith(".deleted")
      ? data.service.sites.map(describeSite)
      : type.endsWith(".updated")
        ? data.changes.map(({ operation, target }) => `${operation} ${target.replace(`${data.path}/`, "")}`)
        : type.endsWith(".created")
          ? assignedValues(data.intent)
          : [];
  const shown = details.length > 10 ? [...details.slice(0, 10), `and ${details.length - 10} more`] : details;
  return [`${timestamp}  #${data.sequence}  ${type}  ${data.service?.id ?? data.path}${remark}`, ...shown].join(
    "\n    ",
  );
}

async function verified(request: IncomingMessage, webhook: Webhook): Promise<WirebookEvent> {
  if (!(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) throw new Error("It has no body that fits");
  return webhook.verify(await text(request), request.headers as Record<string, string>) as WirebookEvent;
}

const formOf = ({ short }: ListenOptions) => (short ? ("short" as const) : undefined);

/** What an endpoint gets by default. A poll would get status events too. */
const CHANGES = ["*.created", "*.updated", "*.deleted"];

async function poll(options: ListenOptions): Promise<void> {
  const { events = CHANGES, elements } = options;
  const client = connect(options);
  const stopping = new AbortController();
  onStop(() => stopping.abort());
  process.stdout.on("error", () => stopping.abort());
  // A position beyond the end is answered with the latest.
  const query = { after: Number.MAX_SAFE_INTEGER };
  const after = options.after ?? (await client.request<{ sequence: number }>("GET", "/v1/events", { query })).sequence;
  note(`Polling ${client.url} after the event ${after}. Ctrl-C stops.`);
  let received = 0;
  try {
    for await (const event of client.follow({
      after,
      events,
      elements,
      form: formOf(options),
      signal: stopping.signal,
    })) {
      print(options.json ? JSON.stringify(event) : describe(event));
      if (++received === options.count) break;
    }
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  }
}

export async function listen(options: ListenOptions): Promise<void> {
  if (options.poll) return poll(options);
  const { port, events, elements, after, publicUrl } = options;
  const client = connect(options);
  if (!publicUrl && !/^https?:\/\/(127\.0\.0\.1|localhost|\[::1\])[:/]/.test(`${client.url}/`))
    throw new CommandError(
      EXIT.usage,
      `${client.url} cannot reach this machine. Point a tunnel at --port and give its address as --public-url, or use --poll.`,
    );
  const stopped = Promise.withResolvers<void>();
  onStop(stopped.resolve);
  process.stdout.on("error", () => stopped.resolve());

  const server = createServer().listen(port, "127.0.0.1");
  await once(server, "listening");
  const url = publicUrl ?? `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const registered = client.createWebhook({ url, events, elements, after, form: formOf(options) });
  let received = 0;
  server.on("request", async (request, response) => {
    try {
      // The first delivery can overtake the answer that holds the secret.
      const event = await verified(request, new Webhook((await registered).secret));
      if (received !== options.count) {
        print(options.json ? JSON.stringify(event) : describe(event, "  (signature verified)"));
        received++;
      }
      response.writeHead(204).end(() => received === options.count && stopped.resolve());
    } catch (error) {
      note(`Refused a request: ${(error as Error).message}.`);
      response.writeHead(401).end();
    }
  });

  const { id } = await registered;
  note(`Listening at ${url} as the endpoint ${id}. Ctrl-C stops.`);
  await stopped.promise;
  try {
    await client.fetch("DELETE", `/v1/webhooks/${id}`, { signal: AbortSignal.timeout(10_000) });
  } catch (error) {
    throw new CommandError(EXIT.unavailable, `The endpoint ${id} could not be removed. ${(error as Error).message}`);
  }
  note(`Removed the endpoint after ${count(received, "event")}.`);
}
