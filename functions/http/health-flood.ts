// /healthz needs no token and asks every database. A flood of it gets the last answer, since a 429 would alarm a monitor.
import type { Next } from "hono";
import { exceeds } from "../auth/floods.ts";
import type { AppContext } from "./context.ts";

const FRESH_MS = 1000;

let last: { askedAt: number; status: number; headers: [string, string][]; body: string } | undefined;

export async function repeatHealthInFlood(c: AppContext, next: Next): Promise<Response> {
  const isFlood = await exceeds(c.get("runtime"), "FLOOD_LIMIT", "health");
  const askedAt = Date.now();
  if (isFlood && last && askedAt - last.askedAt < FRESH_MS)
    return new Response(last.body, { status: last.status, headers: last.headers });
  // Those that come while this one asks go on getting the last answer.
  if (last) last.askedAt = askedAt;
  await next();
  last = { askedAt, status: c.res.status, headers: [...c.res.headers], body: await c.res.clone().text() };
  return c.res;
}
