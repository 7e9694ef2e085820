// A small typed client of the public API, for Node, Workers and browsers.
import type { Fault, List } from "../schema/contracts/common.ts";

export class WirebookError extends Error {
  readonly status: number;
  /** From either door. A RESTCONF fault's path is an instance identifier. */
  readonly faults: Fault[];

  constructor(status: number, faults: Fault[]) {
    super(faults[0]?.message ?? `The server answered ${status}.`);
    this.status = status;
    this.faults = faults;
  }
}

export type Query = Record<string, string | number | boolean | undefined>;

export interface RequestOptions {
  query?: Query;
  /** Text and bytes go as they are, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

interface ErrorBody {
  errors?: Fault[];
  "ietf-restconf:errors"?: { error: Record<"error-tag" | "error-path" | "error-message", string>[] };
}

async function errorOf(response: Response): Promise<WirebookError> {
  const body = (await response.json().catch(() => ({}))) as ErrorBody;
  const restconf = body["ietf-restconf:errors"]?.error.map((error) => ({
    path: error["error-path"],
    tag: error["error-tag"],
    message: error["error-message"],
  }));
  return new WirebookError(response.status, restconf ?? body.errors ?? []);
}

export class Wirebook {
  private readonly url: string;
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
    const response = await fetch(`${this.url}${path}${search.length > 0 ? `?${search.join("&")}` : ""}`, {
      method,
      signal,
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
}
