// Counting with Cloudflare's rate-limit bindings, which span a location's isolates and cost no query.
import ipaddr from "ipaddr.js";
import type { Runtime } from "../runtime.ts";
import { rateLimited, throttle } from "./quotas.ts";

/** The period of FLOOD_LIMIT. */
export const FLOOD_SECONDS = 10;

/** Counts one request. A binding that is missing or fails must not take the API down, so it then finds no excess. */
export async function exceeds(
  runtime: Runtime,
  binding: "FLOOD_LIMIT" | "SANDBOX_LIMIT",
  key: string,
): Promise<boolean> {
  try {
    return (await runtime.bindings[binding]?.limit({ key }))?.success === false;
  } catch (error) {
    runtime.logError(error);
    return false;
  }
}

/** An IPv4 address, or the /64 of an IPv6 address, since one host can use all of that. */
function clientOf(request: Request): string {
  const text = request.headers.get("cf-connecting-ip") ?? "";
  if (!ipaddr.isValid(text)) return "unknown";
  const address = ipaddr.process(text);
  return address.kind() === "ipv4" ? address.toString() : `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`)}/64`;
}

/** For a request that is refused in any case, so it never turns away a tenant that shares the address. */
export async function limitWrongTokens(runtime: Runtime, request: Request): Promise<void> {
  if (await exceeds(runtime, "FLOOD_LIMIT", `wrong ${clientOf(request)}`))
    throw rateLimited(FLOOD_SECONDS, "The token is wrong or has been revoked, like too many from this address.");
}

/** The bucket sets the lasting rate within an isolate, and the binding caps a minute across isolates. */
export async function limitSandboxRate(runtime: Runtime, request: Request): Promise<void> {
  const client = clientOf(request);
  throttle(`sandbox ${client}`, 1 / 30, 30);
  if (await exceeds(runtime, "SANDBOX_LIMIT", client)) throw rateLimited(60);
}
