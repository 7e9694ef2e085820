// What RESTCONF, /v1 and the pages have in common: request ids, errors, the log, and waking delivery.
import { Hono } from "hono";
import { problemReply } from "./api/problem.ts";
import { confinementOf } from "./auth/confinement.ts";
import { drain } from "./http/body.ts";
import type { AppContext, AppEnv } from "./http/context.ts";
import { answerPreflight, exposeToPages, isOpenToPages } from "./http/cors.ts";
import { toRefusal } from "./http/failure.ts";
import { repeatHealthInFlood } from "./http/health-flood.ts";
import { pages } from "./http/pages.ts";
import { refusal } from "./refusal.ts";
import { errorReply } from "./restconf/reply.ts";
import { restconf } from "./restconf/router.ts";
import { Runtime } from "./runtime.ts";
import { wakeUp } from "./webhooks/delivery.ts";

function fail(error: unknown, c: AppContext): Response {
  const refused = toRefusal(c.get("runtime") ?? new Runtime(c.env, c.executionCtx), error);
  return /^\/restconf(\/|$)/.test(c.req.path) ? errorReply(c.req.raw, refused) : problemReply(refused);
}

/** Hono would decode the path first, and a key that holds an encoded line break would then match no route. */
const rawPath = ({ url }: Request): string => /^\w+:\/\/[^/]*([^?#]*)/.exec(url)?.[1] || "/";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];

export const app = new Hono<AppEnv>({ getPath: rawPath })
  .use(async (c, next) => {
    const started = Date.now();
    const runtime = new Runtime(c.env, c.executionCtx);
    c.set("runtime", runtime);
    const work = next().then(() => {
      const session = c.get("session");
      if (session) wakeUp(runtime, session.tenant.id, session.woken);
    });
    // Cloudflare cancels the work of a client that disconnects, unless waitUntil holds it.
    if (!SAFE_METHODS.includes(c.req.method)) c.executionCtx.waitUntil(work);
    await work;
    await drain(c.req.raw);
    const session = c.get("session");
    const { headers, status } = c.res;
    const { trips, rowsRead, rowsWritten } = runtime.meter;
    headers.set("X-Request-Id", runtime.id);
    headers.set("X-Content-Type-Options", "nosniff");
    if (isOpenToPages(c.req.path)) exposeToPages(headers);
    // The rows that were read would tell a confined token what exists outside its part.
    if (!session || !confinementOf(session))
      headers.set("Wirebook-Cost", `trips=${trips}, rows-read=${rowsRead}, rows-written=${rowsWritten}`);
    if (!headers.has("Cache-Control"))
      headers.set("Cache-Control", headers.has("ETag") ? "private, no-cache" : "no-store");
    const who = { tenant: session?.tenant.id, token: session?.actorId };
    runtime.log({
      method: c.req.method,
      path: c.req.path.slice(0, 500),
      status,
      milliseconds: Date.now() - started,
      ...who,
      ...runtime.meter,
    });
  })
  .use(async (c, next) => (isOpenToPages(c.req.path) && answerPreflight(c.req.raw)) || next())
  .get("/healthz", repeatHealthInFlood)
  .route("/", restconf)
  .route("/", pages)
  // Building the contracts of /v1 is a quarter of start-up, and RESTCONF, the queue and the sweep need none of them.
  .all("*", async (c) => (await import("./api/router.ts")).serveApi(c))
  .notFound((c) => fail(refusal(404, "invalid-value", "There is no such route. /docs lists them."), c))
  .onError(fail);
