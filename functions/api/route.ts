// A route of /v1: its contract, who may call it, and its handler. The OpenAPI document is made from the same table.
import type { z } from "zod";
import type { JsonLimits } from "../../yang/engine/json-text.ts";
import type { Confinement } from "../auth/confinement.ts";
import type { Permission, Session } from "../auth/session.ts";
import type { Runtime } from "../runtime.ts";

export type Access = "public" | "admin" | Permission;

export interface Call<Who extends Access, Query, Body> {
  request: Request;
  runtime: Runtime;
  session: Who extends Permission ? Session : undefined;
  params: Record<"id" | "name" | "ne-id", string>;
  query: Query;
  body: Body;
  /** The body as it came, for a route that takes YANG data. */
  bytes(): Promise<Uint8Array>;
}

export interface Route<Who extends Access = Access, Query = unknown, Body = unknown, Answer = unknown> {
  /** The operation's name in OpenAPI and in generated clients. */
  id: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** With parameters in braces. */
  path: string;
  access: Who;
  /** The confined tokens that it lets in. Its handler then keeps each to its own part. */
  admits?: Confinement[];
  summary: string;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** Bodies that work as they are, by name. */
  examples?: Record<string, NoInfer<Body>>;
  /** In place of those of an ordinary body. */
  bodyLimits?: JsonLimits;
  /** The route reads YANG data in JSON or XML by itself: a whole datastore of the network or device models. */
  yangBody?: "network" | "device";
  /** The statuses of success, the usual one first. By default 200, or 204 without a response. */
  statuses?: number[];
  response?: z.ZodType<Answer>;
  handle(call: Call<Who, Query, Body>): Promise<NoInfer<Answer> | Response> | Promise<void>;
}

export const route = <Who extends Access, Query = undefined, Body = undefined, Answer = void>(
  definition: Route<Who, Query, Body, Answer>,
): Route => definition as unknown as Route;

export const statusesOf = ({ statuses, response }: Route): number[] => statuses ?? [response ? 200 : 204];

/** Whether it takes an Idempotency-Key. An anonymous caller has nothing to tie one to, so another could replay its answer. */
export const isKeyed = ({ method, access }: Route): boolean =>
  method === "POST" && access !== "public" && access !== "read";
