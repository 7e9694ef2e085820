// A sandbox's simulated controller. It builds nothing: after a moment it reports each change as carried out.

import type { Event } from "../../schema/contracts/webhooks.ts";
import { sessionOf } from "../auth/session.ts";
import { isAdminDown } from "../intents/placement.ts";
import { Refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { recordReport } from "../status/reports.ts";
import type { Store } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import { selectTenant } from "../store/tenants.ts";
import { reportOnRemoval } from "../teardown/reports.ts";
import { sleep } from "../time.ts";
import type { Sent } from "./send.ts";

/** Long enough to see a service pending. */
const PAUSE_MS = 800;

/** Adds the webhooks that its report has given something to deliver to `woken`. */
export async function simulate(
  runtime: Runtime,
  { db, tenant }: Store,
  event: Event,
  woken: Set<string>,
): Promise<Sent> {
  const at = Date.now();
  const { sequence, path, intent } = event.data;
  await sleep(Math.max(0, Date.parse(event.timestamp) + PAUSE_MS - at));
  const row = await db.first(selectTenant(tenant));
  const session = row && { ...sessionOf(runtime, db, row, "controller", "simulated controller"), woken };
  const report = { path, sequence, message: "Simulated: no device was configured." };
  /** The intent or the sandbox has been deleted since, nothing was removed, or a real controller has reported on a later change. */
  const unlessOvertaken = (error: unknown): void => {
    if (!(error instanceof Refusal || violates(error, "tenant_gone"))) throw error;
  };
  if (session && row.openTeardowns > 0 && /\.(updated|deleted)$/.test(event.type))
    await reportOnRemoval(session, { ...report, status: "removed" }).catch(unlessOvertaken);
  const status = isAdminDown(Object.values(intent ?? {}).flat()[0] as object | undefined) ? "op-down" : "op-up";
  if (session && /\.(created|updated)$/.test(event.type))
    await recordReport(session, { ...report, status }).catch(unlessOvertaken);
  return { sequence, type: event.type, at, milliseconds: Date.now() - at, status: 204, error: null, reply: null };
}
