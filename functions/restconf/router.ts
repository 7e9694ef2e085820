// /restconf: discovery, and the way from a URL to a read or a write.
import { Hono } from "hono";
import { Input } from "../../yang/engine/input.ts";
import { formatPath, type Path, parsePath } from "../../yang/engine/path.ts";
import { networkSchema } from "../../yang/models.ts";
import { authenticate } from "../auth/session.ts";
import { isStrict } from "../http/body.ts";
import { type AppContext, type AppEnv, bodyOf } from "../http/context.ts";
import { idempotently } from "../http/idempotency.ts";
import { addWarnings } from "../http/warnings.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";
import type { Exchange } from "./exchange.ts";
import { DATASTORES } from "./library.ts";
import { ACCEPT_PATCH, MEDIA_TYPES, negotiate } from "./media.ts";
import { parseQuery } from "./query.ts";
import { read } from "./read.ts";
import { plainBody, reply } from "./reply.ts";
import { write } from "./write.ts";

const READS = ["OPTIONS", "HEAD", "GET"];
const HOST_META =
  '<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0"><Link rel="restconf" href="/restconf"/></XRD>';

function discovery(pathname: string): [member: string, value: unknown] | undefined {
  const version = networkSchema.modules.get("ietf-yang-library")?.revision;
  if (pathname === "/restconf")
    return ["ietf-restconf:restconf", { data: {}, operations: {}, "yang-library-version": version }];
  if (pathname === "/restconf/operations") return ["ietf-restconf:operations", {}];
  return pathname === "/restconf/yang-library-version" ? ["ietf-restconf:yang-library-version", version] : undefined;
}

function methodsOf(path: Path, isWritable: boolean): string[] {
  const node = path.at(-1)?.node;
  if (!isWritable || (node && !node.config)) return READS;
  return [...READS, ...(node?.type ? [] : ["POST"]), "PUT", "PATCH", ...(node ? ["DELETE"] : [])];
}

/** The answer to OPTIONS. Throws for a method that the resource does not take. */
function checkMethod({ method }: Request, methods: string[], path = ""): Response | undefined {
  const headers = { Allow: methods.join(", "), "Accept-Patch": ACCEPT_PATCH };
  if (!methods.includes(method))
    throw refusal(
      405,
      "operation-not-supported",
      `This resource takes ${methods.join(", ")}, not ${method}.`,
      path,
      headers,
    );
  return method === "OPTIONS" ? new Response(null, { status: 200, headers }) : undefined;
}

async function handle(c: AppContext): Promise<Response> {
  const request = c.req.raw;
  const isRead = READS.includes(request.method);
  const session = await authenticate(c.get("runtime"), request, isRead ? "read" : "write");
  c.set("session", session);
  const format = negotiate(request);
  if (!format) throw refusal(406, "invalid-value", `Accept one of ${Object.values(MEDIA_TYPES).join(", ")}.`);
  const input = new Input({ strict: isStrict(request), keepForeign: session.tenant.foreignData === "keep" });
  // Hono decodes %2F and %2C, which in a key are not separators, so the path comes from the raw URL.
  const url = new URL(request.url);
  const pathname = url.pathname.replace(/\/$/, "");
  if (pathname !== url.pathname && pathname !== "/restconf") {
    if (!input.onRepair) throw invalid("The URL ends in a slash. Leave it out.");
    input.onRepair("", "Ignored the slash at the end of the URL.");
  }

  const described = discovery(pathname);
  if (described) {
    const early = checkMethod(request, READS);
    const isShallow = parseQuery(url.search, request.method).depth === "1" && pathname === "/restconf";
    return early ?? reply(format, 200, plainBody(format, described[0], isShallow ? {} : described[1]));
  }
  const [, base, name, rest = ""] = /^(\/restconf\/(?:data|ds\/([^/]+)))(\/.*)?$/.exec(pathname) ?? [];
  const datastore = name?.replace(/%3a/i, ":");
  if (!base || (datastore && !DATASTORES.includes(datastore)))
    throw notFound(`Data is under /restconf/data and /restconf/ds/NAME, for ${DATASTORES.join(", ")}. This resource`);
  const path = parsePath(ROOT, rest, input.onRepair);
  const early = checkMethod(request, methodsOf(path, !datastore || datastore.endsWith(":running")), formatPath(path));
  if (early) return early;

  const hasState = !datastore || datastore.endsWith(":operational");
  const exchange: Exchange = {
    request,
    url,
    session,
    base,
    hasState,
    path,
    query: parseQuery(url.search, request.method),
    input,
    format,
    body: () => bodyOf(c),
  };
  const response = await (isRead
    ? read(exchange)
    : idempotently(c, session.store.db, session.tenant.id, session.actorId, () => write(exchange)));
  if (isRead) addWarnings(response.headers, input.repairs);
  if (!input.onRepair) response.headers.append("Preference-Applied", "handling=strict");
  return response;
}

export const restconf = new Hono<AppEnv>()
  .all(
    "/.well-known/host-meta",
    (c) =>
      checkMethod(c.req.raw, READS) ?? new Response(HOST_META, { headers: { "Content-Type": "application/xrd+xml" } }),
  )
  .get("/.well-known/host-meta.json", () => Response.json({ links: [{ rel: "restconf", href: "/restconf" }] }))
  .all("/restconf/*", handle);
