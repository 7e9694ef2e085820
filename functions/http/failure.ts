// Whatever was thrown, as a refusal that a client may see.
import { FaultError } from "../../yang/engine/data.ts";
import { Refusal, refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { DatabaseFull, Outage, TooLarge, violates } from "../store/errors.ts";

export function toRefusal(runtime: Runtime, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof FaultError) return new Refusal([error.fault]);
  if (violates(error, "tenant_gone")) return refusal(404, "invalid-value", "The tenant has just been deleted.");
  if (violates(error, "row_size"))
    return refusal(
      413,
      "too-big",
      "A name, or a record with what is reported on it, would pass the database's limit of 2 MB. Shorten it.",
    );
  if (error instanceof TooLarge)
    return refusal(
      413,
      "too-big",
      "This needs more than the 32 MiB that the database carries in one call. Nothing was written. Split it into smaller requests.",
    );
  runtime.logError(error);
  if (error instanceof DatabaseFull)
    return refusal(
      507,
      "resource-denied",
      "The database is full, so nothing was written. Ask the operator to free space or to move the tenant to another shard.",
    );
  if (error instanceof Outage && error.kind === "overloaded") {
    const message =
      "The database is overloaded. Send fewer or smaller requests. A write may or may not have landed: read it back, or send it again later.";
    return refusal(503, "resource-denied", message, "", { "Retry-After": "10" });
  }
  if (error instanceof Outage) {
    const message = "The database did not answer. A write may or may not have landed: read it back, or send it again.";
    return refusal(503, "operation-failed", message, "", { "Retry-After": "1" });
  }
  return refusal(500, "operation-failed", `Something went wrong on our side. The log has it under ${runtime.id}.`);
}
