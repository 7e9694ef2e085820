// Whatever was thrown, as a refusal that a client may see.
import { FaultError } from "../../yang/engine/data.ts";
import { Refusal, refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { Outage, violates } from "../store/database.ts";

export function toRefusal(runtime: Runtime, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof FaultError) return new Refusal([error.fault]);
  if (violates(error, "tenant_gone")) return refusal(404, "invalid-value", "The tenant has just been deleted.");
  if (violates(error, "row_size"))
    return refusal(413, "too-big", "A record would pass the limit of 2 MB with what is reported on it.");
  runtime.logError(error);
  if (error instanceof Outage) {
    const message = "The database did not answer. A write may or may not have landed: read it back, or send it again.";
    return refusal(503, "operation-failed", message, "", { "Retry-After": "1" });
  }
  return refusal(500, "operation-failed", `Something went wrong on our side. The log has it under ${runtime.id}.`);
}
