// The real Worker behind strict bindings. PUT /__faults makes them fail at the given rates, with the given error.
import { Hono } from "hono";
import { authenticate } from "../../functions/auth/session.ts";
import { bodyOf } from "../../functions/http/context.ts";
import { idempotently } from "../../functions/http/idempotency.ts";
import { Runtime } from "../../functions/runtime.ts";
import worker from "../../functions/worker.ts";
import { interrupted } from "./interruption.js";
import { seeded } from "./random.js";
import { strictD1 } from "./strict-d1.js";

let faults = {};
let random = seeded(1);
const injected = { before: 0, after: 0, queue: 0 };

function strikes(kind) {
  const hit = random() < (faults[kind] ?? 0);
  if (hit) injected[kind]++;
  return hit;
}

function fault(when, isWrite) {
  const applies = isWrite || (when === "before" && !faults.writesOnly);
  if (applies && strikes(when)) throw new Error(`D1_ERROR: ${faults.error ?? "Network connection lost"} (injected).`);
}

function wrap(bindings) {
  const invocation = { queries: 0 };
  const wrapped = { ...bindings };
  for (const name of Object.keys(bindings).filter((key) => /^DB(_\d+)?$/.test(key)))
    wrapped[name] = strictD1(bindings[name], invocation, fault);
  wrapped.DELIVERY = {
    async sendBatch(messages) {
      if (messages.length > 100 || messages.some(({ delaySeconds }) => delaySeconds > 43_200))
        throw new Error("Cloudflare would refuse this queue batch.");
      const kept = messages.filter(() => !strikes("queue"));
      if (kept.length > 0) await bindings.DELIVERY.sendBatch(kept);
    },
  };
  return wrapped;
}

/** A route whose answer has any size, behind the real Idempotency-Key. */
const sized = new Hono().post("/__answer", async (c) => {
  c.set("runtime", new Runtime(c.env, c.executionCtx));
  const session = await authenticate(c.get("runtime"), c.req.raw, "write");
  c.set("session", session);
  return idempotently(c, session.store.db, session.tenant.id, session.actorId, async () => {
    const { text, times } = JSON.parse(new TextDecoder().decode(await bodyOf(c)));
    return new Response(text.repeat(times));
  });
});

export default {
  async fetch(request, bindings, context) {
    if (request.headers.has("test-interruption")) return interrupted(worker, request, wrap(bindings), context);
    if (request.url.endsWith("/__answer")) return sized.fetch(request, wrap(bindings), context);
    if (!request.url.endsWith("/__faults")) return worker.fetch(request, wrap(bindings), context);
    if (request.method === "PUT") {
      faults = await request.json();
      random = seeded(faults.seed ?? 1);
    }
    return Response.json(injected);
  },
  queue: (batch, bindings, context) => worker.queue(batch, wrap(bindings), context),
  scheduled: (controller, bindings, context) => worker.scheduled(controller, wrap(bindings), context),
};
