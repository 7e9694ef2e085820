// A small typed client of the public API, for Node, Workers and browsers.
import { errorOf } from "./error.ts";
import type {
  Allocation,
  Datastore,
  Element,
  Filter,
  Health,
  IntentKind,
  Intents,
  List,
  NewToken,
  Order,
  PeEntry,
  Port,
  Preview,
  Report,
  Service,
  ServiceKind,
  ServiceType,
  StatusDetail,
  Summary,
  Sync,
  Teardown,
  Token,
  Verdict,
  Webhook,
  WirebookEvent,
} from "./types.ts";

export { WirebookError } from "./error.ts";
export type * from "./types.ts";

export type Query = Record<string, string | number | boolean | undefined>;

export interface RequestOptions {
  query?: Query;
  /** Text and bytes go as they are, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export interface FollowOptions extends Filter {
  /** The sequence to continue from, such as a snapshot's. By default, the oldest event that is kept comes first. */
  after?: number;
  signal?: AbortSignal;
}

const WAIT_SECONDS = 25;

const DATA = "/restconf/data";

const LISTS: Record<keyof Intents, [parent: string, member: string]> = {
  l2vpn: ["/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services", "ietf-l2vpn-ntw:vpn-service"],
  l3vpn: ["/ietf-l3vpn-ntw:l3vpn-ntw/vpn-services", "ietf-l3vpn-ntw:vpn-service"],
  "ethernet-segment": ["/ietf-ethernet-segment:ethernet-segments", "ietf-ethernet-segment:ethernet-segment"],
  "attachment-circuit": ["/ietf-ac-svc:attachment-circuits", "ietf-ac-svc:ac"],
  bearer: ["/ietf-bearer-svc:bearers", "ietf-bearer-svc:bearer"],
};

/** An intent's path below /restconf/data. */
export function pathOf(kind: keyof Intents, id: string): string {
  const [parent, member] = LISTS[kind];
  return `${parent}/${member.split(":")[1]}=${encodeURIComponent(id)}`;
}

export interface OrderOptions {
  /** Chooses, if an L2VPN and an L3VPN have the id. */
  kind?: ServiceKind;
  /** Seconds to hold the answer while `sync` is pending. */
  wait?: number;
  "dry-run"?: boolean;
}

const servicePath = (id: string): string => `/v1/services/${encodeURIComponent(id)}`;
const pePath = (name: string): string => `/v1/inventory/${encodeURIComponent(name)}`;

export class Wirebook {
  readonly url: string;
  private readonly token: string | undefined;

  constructor({ url, token }: { url: string; token?: string }) {
    this.url = url.replace(/\/$/, "");
    this.token = token;
  }

  /** Throws a WirebookError unless the answer is a success. */
  async fetch(
    method: string,
    path: string,
    { query = {}, body, headers, signal }: RequestOptions = {},
  ): Promise<Response> {
    const search = Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : [`${name}=${encodeURIComponent(value)}`],
    );
    const separator = path.includes("?") ? "&" : "?";
    const response = await fetch(this.url + path + (search.length > 0 ? separator + search.join("&") : ""), {
      method,
      signal,
      // A browser would otherwise answer a 401 with its own password prompt, and a read with another token's copy.
      credentials: "omit",
      cache: "no-store",
      headers: {
        accept: "application/json",
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(body !== undefined && { "content-type": "application/json" }),
        ...headers,
      },
      body:
        body === undefined || typeof body === "string" || body instanceof Uint8Array
          ? (body as string)
          : JSON.stringify(body),
    });
    if (!response.ok) throw await errorOf(response);
    return response;
  }

  /** The answer's JSON; undefined if it has no body. */
  async request<Answer = undefined>(method: string, path: string, options?: RequestOptions): Promise<Answer> {
    const text = await (await this.fetch(method, path, options)).text();
    return (text === "" ? undefined : JSON.parse(text)) as Answer;
  }

  /** Every item of a list of /v1. */
  async *list<Item>(path: string, query?: Query): AsyncGenerator<Item> {
    let cursor: string | undefined;
    do {
      const page = await this.request<List<Item>>("GET", path, { query: { ...query, cursor } });
      yield* page.items;
      cursor = page.next ?? undefined;
    } while (cursor);
  }

  /** Creates or changes a service in the short form, and gives it filled in. Without an id, it gets a new one. */
  order(body: Order, options: OrderOptions = {}): Promise<Service> {
    const [method, path] = body.id === undefined ? ["POST", "/v1/services"] : ["PUT", servicePath(body.id)];
    return this.request(method, path, { body, query: { ...options } });
  }

  service(id: string, query?: Omit<OrderOptions, "dry-run">): Promise<Service> {
    return this.request("GET", servicePath(id), { query });
  }

  services(query?: {
    customer?: string;
    element?: string;
    kind?: ServiceKind;
    type?: ServiceType;
    health?: Health;
  }): AsyncGenerator<Service> {
    return this.list("/v1/services", query);
  }

  deleteService(id: string, kind?: ServiceKind): Promise<void> {
    return this.request("DELETE", servicePath(id), { query: { kind } });
  }

  /** An intent, with its assigned values and its status. */
  async get<Kind extends keyof Intents>(kind: Kind, id: string): Promise<Intents[Kind]> {
    const body = await this.request<Record<string, Intents[Kind][]>>("GET", DATA + pathOf(kind, id));
    return body[LISTS[kind][1]]?.[0] as Intents[Kind];
  }

  /** Creates or replaces an intent. */
  async put<Kind extends keyof Intents>(kind: Kind, intent: Intents[Kind]): Promise<void> {
    await this.replace(kind, intent, {});
  }

  /** What `put` would do. */
  preview<Kind extends keyof Intents>(kind: Kind, intent: Intents[Kind]): Promise<Preview> {
    return this.replace(kind, intent, { "dry-run": true });
  }

  delete(kind: keyof Intents, id: string): Promise<void> {
    return this.request("DELETE", DATA + pathOf(kind, id));
  }

  /** Merges any number of intents in one commit. */
  merge(document: Datastore): Promise<void> {
    return this.request("PATCH", DATA, { body: { "ietf-restconf:data": document } });
  }

  /** Judges a document by itself, whatever is stored. */
  validate(document: Datastore): Promise<Verdict> {
    return this.request("POST", "/v1/validate", { body: document });
  }

  intents(
    query?: { kind?: IntentKind; sync?: Sync; health?: Health } & Partial<
      Record<"q" | "element" | "customer" | "status", string>
    >,
  ): AsyncGenerator<Summary> {
    return this.list("/v1/intents", query);
  }

  /** How an intent stands, with each node, access and PE. */
  status(path: string): Promise<StatusDetail> {
    return this.request("GET", "/v1/intents/status", { query: { path } });
  }

  /** One page of what a PE must carry. */
  element(neId: string, cursor?: string): Promise<Element> {
    return this.request("GET", `/v1/elements/${encodeURIComponent(neId)}`, { query: { cursor } });
  }

  /** The PEs of the inventory. */
  pes(): AsyncGenerator<PeEntry> {
    return this.list("/v1/inventory");
  }

  /** A PE of the inventory, by any of its names. */
  pe(name: string): Promise<PeEntry> {
    return this.request("GET", pePath(name));
  }

  /** Adds a PE to the inventory, or replaces it. */
  putPe(pe: PeEntry): Promise<PeEntry> {
    return this.request("PUT", pePath(pe.name), { body: pe });
  }

  deletePe(name: string): Promise<void> {
    return this.request("DELETE", pePath(name));
  }

  /** The ports of one PE or of all, with their services and what is free on them. */
  ports(element?: string): AsyncGenerator<Port> {
    return this.list("/v1/ports", { element });
  }

  /** The events that follow a sequence, up to the latest. */
  events(after?: number): AsyncGenerator<WirebookEvent> {
    return this.list("/v1/events", { after });
  }

  /** The events that follow a sequence, and then each new one as it happens. It ends only by throwing, or when the caller stops. */
  async *follow({ after, signal, events, elements, ...flags }: FollowOptions = {}): AsyncGenerator<WirebookEvent> {
    const query = { ...flags, events: events?.join(), elements: elements?.join(), after, wait: WAIT_SECONDS };
    for (;;) {
      const page = await this.request<List<WirebookEvent> & { sequence: number }>("GET", "/v1/events", {
        query,
        signal,
      });
      yield* page.items;
      query.after = page.sequence;
    }
  }

  /** With `elements`, a controller's token is confined to that domain. A partner's needs `customer`. */
  createToken(body: NewToken): Promise<Token & { token: string }> {
    return this.request("POST", "/v1/tokens", { body });
  }

  tokens(): AsyncGenerator<Token> {
    return this.list("/v1/tokens");
  }

  createWebhook(body: Filter & { url: string; after?: number }): Promise<Webhook & { secret: string }> {
    return this.request("POST", "/v1/webhooks", { body });
  }

  report(body: Report): Promise<void> {
    return this.request("POST", "/v1/reports", { body });
  }

  /** The open removals, oldest first: all, or those of the intent at a path. */
  teardowns(path?: string): AsyncGenerator<Teardown> {
    return this.list("/v1/teardowns", { path });
  }

  /** Frees what a removal holds back, whatever it awaits. */
  endTeardown(id: string): Promise<void> {
    return this.request("DELETE", `/v1/teardowns/${encodeURIComponent(id)}`);
  }

  reserve(pool: string, body: { holder: string; value?: string; scope?: string; ttl?: number }): Promise<Allocation> {
    return this.request("POST", `/v1/pools/${encodeURIComponent(pool)}/allocations`, { body });
  }

  private replace<Answer>(kind: keyof Intents, intent: Intents[keyof Intents], query: Query): Promise<Answer> {
    const path = pathOf(kind, "vpn-id" in intent ? intent["vpn-id"] : intent.name);
    return this.request("PUT", DATA + path, { query, body: { [LISTS[kind][1]]: [intent] } });
  }
}
