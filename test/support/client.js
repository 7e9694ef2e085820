export const L2 = "/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services";
export const L3 = "/ietf-l3vpn-ntw:l3vpn-ntw/vpn-services";
export const SEGMENTS = "/ietf-ethernet-segment:ethernet-segments";
export const STRICT = { prefer: "handling=strict" };

/**
 * Calls a server with one token. A path that starts with a module's name, or with "?", or is empty, is under /restconf/data.
 * An answer is { status, headers, text, body }, with `errors` as the faults of either API.
 */
export function clientOf(server, token, fields = {}) {
  async function request(method, path, body, headers = {}) {
    const isData = /^(\/[\w-]+:|\?|$)/.test(path);
    const response = await fetch(server.url + (isData ? "/restconf/data" : "") + path, {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && {
          "content-type": isData || path.startsWith("/restconf") ? "application/yang-data+json" : "application/json",
        }),
        ...headers,
      },
      body: body === undefined || typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const parsed = text && response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: parsed,
      errors: parsed?.["ietf-restconf:errors"]?.error ?? parsed?.errors,
    };
  }

  /** The body of a request that is part of a test's set-up, and must succeed. */
  async function ok(method, path, body, headers) {
    const response = await request(method, path, body, headers);
    if (response.status >= 300) throw new Error(`${method} ${path} answered ${response.status}: ${response.text}`);
    return response.body;
  }

  return {
    ...fields,
    token,
    request,
    ok,
    get: (path, headers) => request("GET", path, undefined, headers),
    post: (path, body, headers) => request("POST", path, body, headers),
    put: (path, body, headers) => request("PUT", path, body, headers),
    patch: (path, body, headers) => request("PATCH", path, body, headers),
    delete: (path, headers) => request("DELETE", path, undefined, headers),
    /** Merges a whole-datastore document. */
    load: (document) => ok("PATCH", "", { "ietf-restconf:data": document }),
    /** Every item of a /v1 list. */
    async list(path) {
      const items = [];
      for (let cursor = ""; cursor !== null; ) {
        const page = await ok("GET", path + (cursor && `${path.includes("?") ? "&" : "?"}cursor=${cursor}`));
        items.push(...page.items);
        cursor = page.next;
      }
      return items;
    },
    as: async (role, members) =>
      clientOf(server, (await ok("POST", "/v1/tokens", { name: role, role, ...members })).token, fields),
  };
}

/** What a request cost in D1: { trips, "rows-read", "rows-written" }. */
export const costOf = ({ headers }) =>
  Object.fromEntries(
    headers
      .get("wirebook-cost")
      .split(", ")
      .map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]),
  );
