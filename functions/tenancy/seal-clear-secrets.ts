// The sweep's part in resealing: it seals the key material that release 0.1.0 stored in the clear.
import { partitionSecrets } from "../../yang/engine/secrets.ts";
import { mergeMembers } from "../../yang/engine/tree.ts";
import { byteLength } from "../byte-length.ts";
import type { Runtime } from "../runtime.ts";
import {
  type BodyRow,
  type ContentTable,
  forgetReplies,
  replaceBody,
  type SealingProgress,
  saveSealingProgress,
  selectBodies,
  selectProgress,
} from "../store/clear-secrets.ts";
import type { Database } from "../store/database.ts";
import { toPath } from "../store/keys.ts";
import { locationOf } from "../store/layout.ts";
import { missingKeys } from "./health.ts";

const START: SealingProgress = { search: "vendor-members", stage: 0, above: 0, notBefore: 0 };

/**
 * Records come before revisions, since a write moves a row from the one to the other. The second round is for what the
 * earlier code wrote while it was being replaced.
 */
const STAGES: { table: ContentTable; waitMs: number }[] = [
  { table: "records", waitMs: 0 },
  { table: "revisions", waitMs: 0 },
  { table: "records", waitMs: 3_600_000 },
  { table: "revisions", waitMs: 0 },
];

const STEP = { rows: 1000, bytes: 1_000_000 };
const STEPS_IN_A_SWEEP = 20;
/** D1's rows end at 2,000,000 bytes, and some go to the small columns. */
const ROOM_IN_A_ROW = 1_990_000;

/** The row with all of its key material sealed. Undefined if it has none in the clear, or cannot be sealed. */
async function sealRow(runtime: Runtime, row: BodyRow): Promise<BodyRow | undefined> {
  const { vault } = runtime;
  const { node } = locationOf(toPath(row.key));
  const { chosen, rest } = partitionSecrets(node, JSON.parse(row.body));
  if (!chosen) return undefined;
  // Without an encryption key this throws, and the search waits here.
  await vault.prefix();
  try {
    const sealedBefore = row.secrets ? JSON.parse(await vault.open(row.tenant, row.secrets)) : {};
    const secrets = await vault.seal(row.tenant, JSON.stringify(mergeMembers(node, sealedBefore, chosen)));
    const body = JSON.stringify(rest);
    if (byteLength(body) + secrets.length + row.otherBytes > ROOM_IN_A_ROW)
      throw new Error("Sealed, it would not fit a row.");
    return { ...row, body, secrets };
  } catch (error) {
    // One such row must not keep all later ones in the clear.
    const where = `${toPath(row.key)} of ${row.tenant}, as of event ${row.sequence},`;
    runtime.logError(new Error(`Key material in ${where} stays in the clear. ${(error as Error).message}`));
    return undefined;
  }
}

function nextStage(progress: SealingProgress, now: number): SealingProgress {
  const stage = progress.stage + 1;
  return { ...progress, stage, above: 0, notBefore: now + (STAGES[stage]?.waitMs ?? 0) };
}

/** Goes on where the last sweep stopped. It changes no entity-tag and makes no event. */
export async function sealClearSecrets(runtime: Runtime, db: Database, now: number, maxTrips: number): Promise<void> {
  let progress = (await db.first(selectProgress(START.search))) ?? START;
  for (let steps = 0; steps < STEPS_IN_A_SWEEP && runtime.meter.trips < maxTrips; steps++) {
    const table = STAGES[progress.stage]?.table;
    if (!table || progress.notBefore > now) return;
    // Under a wrong key, sealing would leave data that needs both. /healthz reports it.
    if (steps === 0 && (await missingKeys(runtime, db)).length > 0) return;
    const rows = await db.all(selectBodies(table, progress.above, STEP));
    const sealed = (await Promise.all(rows.map((row) => sealRow(runtime, row)))).filter((row) => row !== undefined);
    const last = rows.at(-1);
    progress = last ? { ...progress, above: last.id } : nextStage(progress, now);
    await db.batch([
      ...sealed.map((row) => replaceBody(table, row)),
      ...[...new Set(sealed.map(({ tenant }) => tenant))].map(forgetReplies),
      saveSealingProgress(progress),
    ]);
  }
}
