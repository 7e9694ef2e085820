// The one write path.
import type { Session } from "../auth/session.ts";
import { finishRecheck, isShortRecheck } from "./recheck/recheck.ts";
import { RecheckPending, WriteRefused } from "./round.ts";
import { renewClaims, settle } from "./steps.ts";
import type { Write, WriteResult } from "./write.ts";

async function commitBesideRecheck(session: Session, write: Write): Promise<WriteResult> {
  try {
    return await settle(session, write);
  } catch (error) {
    // Until the recheck has reached a record, a clash that it has always had looks like a new one.
    const mayBeOld = error instanceof WriteRefused && error.status === 409 && session.tenant.recheck !== null;
    if (!mayBeOld || error.reviewed.length === 0) throw error;
    await renewClaims(session, error.reviewed);
    return settle(session, write);
  }
}

/** A write that takes a port or a circuit first finishes a short recheck, so that it meets every holder. */
export async function commit(session: Session, write: Write): Promise<WriteResult> {
  if (!isShortRecheck(session.tenant)) return commitBesideRecheck(session, write);
  try {
    return await settle(session, { ...write, stopsForRecheck: true });
  } catch (error) {
    if (!(error instanceof RecheckPending)) throw error;
    return commitBesideRecheck({ ...session, tenant: await finishRecheck(session) }, write);
  }
}
