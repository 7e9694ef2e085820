// Calls from pages of other origins. Credentials are never allowed, so a page gets nothing without a token of its own.

const EXPOSED = [
  "Accept-Patch",
  "Allow",
  "Content-Location",
  "ETag",
  "Idempotent-Replayed",
  "Link",
  "Location",
  "Preference-Applied",
  "Retry-After",
  "Wirebook-Cost",
  "Wirebook-Warning",
  "WWW-Authenticate",
  "X-Request-Id",
].join(", ");

export const isOpenToPages = (path: string): boolean =>
  /^\/(v1|restconf|healthz|\.well-known|openapi\.json|intent\.schema\.json)(\/|$)/.test(path);

/** Undefined for any other request, such as RESTCONF's own OPTIONS. Every method passes, so that a page can read a 405. */
export function answerPreflight({ method, headers }: Request): Response | undefined {
  if (method !== "OPTIONS" || !headers.has("origin") || !headers.has("access-control-request-method")) return undefined;
  return new Response(null, {
    status: 204,
    headers: {
      "Access-Control-Allow-Methods": "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS",
      // A wildcard would not cover Authorization.
      "Access-Control-Allow-Headers": headers.get("access-control-request-headers") ?? "authorization",
      "Access-Control-Max-Age": "86400",
    },
  });
}

export function exposeToPages(headers: Headers): void {
  headers.set("Access-Control-Allow-Origin", "*");
  headers.set("Access-Control-Expose-Headers", EXPOSED);
}
