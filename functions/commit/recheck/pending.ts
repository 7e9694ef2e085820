// What a write does while the recheck has not reached every record.
import type { Session } from "../../auth/session.ts";
import { mayClash } from "../conflicts.ts";
import type { Plan } from "../plan.ts";
import { RecheckPending } from "../round.ts";
import type { Write } from "../write.ts";

/** A record that the recheck has not reached may hold a port or a circuit without a claim that shows it. */
export function noteRecheck({ tenant }: Session, write: Write, { contested, warnings }: Plan): void {
  const claim = tenant.recheck !== null && contested.find(mayClash);
  if (!claim) return;
  if (write.stopsForRecheck) throw new RecheckPending();
  const message =
    "The tenant's intents are being rechecked, so a conflict with one of them may have been missed. Look at GET /v1/warnings once GET /v1/tenant no longer says rechecking.";
  warnings.push({ rule: "checks-skipped", path: claim.source + claim.at, message });
}
