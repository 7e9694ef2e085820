// What a request carries through either API.
import type { Context } from "hono";
import type { Session } from "../auth/session.ts";
import type { Bindings, Runtime } from "../runtime.ts";
import { readBytes } from "./body.ts";

export interface AppEnv {
  Bindings: Bindings;
  Variables: { runtime: Runtime; session?: Session; body?: Promise<Uint8Array> };
}

export type AppContext = Context<AppEnv>;

/** A body can be read only once, and an Idempotency-Key needs it before the handler does. */
export function bodyOf(c: AppContext): Promise<Uint8Array> {
  const body = c.get("body") ?? readBytes(c.req.raw);
  c.set("body", body);
  return body;
}
