// Step 10: sends the batch. If a guard stops it, or it is not to be written, its checks run as a read.
import { overQuota } from "../auth/quotas.ts";
import { noteAdvance, type Session } from "../auth/session.ts";
import { makeRoomInHistory } from "../events/history-quota.ts";
import { forbidAll, type Statement } from "../store/database.ts";
import { Outage, violates } from "../store/errors.ts";
import { stale } from "../store/retry.ts";
import type { Batch } from "./build.ts";
import { BatchInDoubt, ValuesTaken, WriteRefused } from "./round.ts";
import { requireNoRefusedWarning } from "./warnings/refused-warnings.ts";
import { type Answer, toWarning } from "./warnings/store-warnings.ts";
import type { WriteResult } from "./write.ts";

const COUNTERS = ["intents", "bytes"] as const;

const resultOf = ({ result, modifiedAt, warnings }: Batch, answers: Answer[], sequence?: number): WriteResult => ({
  ...result,
  version: sequence && modifiedAt ? { configured: sequence, modifiedAt } : result.version,
  sequence,
  warnings: warnings.judge(answers).map(toWarning),
});

/** Undefined if a check has found something. */
async function write(session: Session, batch: Batch, guards: Statement[]): Promise<WriteResult | undefined> {
  const { checks, writes } = batch;
  if (!writes) return undefined;
  try {
    const { warnings, advance, readBack } = await session.store.db.write({
      stale: forbidAll("stale", [...checks.stale, ...guards]),
      warnings: batch.warnings.queries,
      refused: forbidAll("refused", [...checks.objections, ...checks.taken]),
      ...writes,
      derived: batch.derivedWrites ?? [],
      readBack: batch.readBack ?? [],
    });
    return { ...resultOf(batch, warnings, noteAdvance(session, advance)), readBack };
  } catch (error) {
    if (error instanceof Outage) throw new BatchInDoubt(error, (sequence) => resultOf(batch, [], sequence));
    for (const name of COUNTERS) if (violates(error, `quota_${name}`)) throw overQuota(name, session.quotas);
    if (violates(error, "quota_history")) throw await makeRoomInHistory(session, batch.growth.history);
    if (violates(error, "guard_refused")) return undefined;
    throw error;
  }
}

/** Asks the store what the batch would have asked, or why it stopped. */
async function ask(session: Session, batch: Batch): Promise<WriteResult> {
  const { checks, growth } = batch;
  const mustAsk = [
    batch.warnings.queries,
    checks.objections,
    checks.taken,
    batch.objections,
    batch.readBack ?? [],
  ].some(({ length }) => length > 0);
  const found = await session.store.db.batch({
    ...checks,
    stale: mustAsk ? forbidAll("stale", checks.stale) : [],
    warnings: batch.warnings.queries,
    readBack: batch.readBack ?? [],
  });
  if (found.taken.length > 0) throw new ValuesTaken(found.taken);
  // A rival that the write has read is found twice.
  const own = new Set(batch.objections.map(({ path, message }) => path + message));
  const objections = [...batch.objections, ...found.objections.filter(({ path, message }) => !own.has(path + message))];
  if (objections.length > 0) throw new WriteRefused(objections, batch.reviewed);
  // Whatever stopped the batch has gone since.
  if (batch.writes) throw stale();
  for (const name of COUNTERS) {
    if (growth[name] > 0 && session.tenant[name] + growth[name] > session.quotas[name])
      throw overQuota(name, session.quotas);
  }
  return { ...resultOf(batch, found.warnings), readBack: found.readBack };
}

export async function send(session: Session, batch: Batch): Promise<WriteResult> {
  const guards = await requireNoRefusedWarning(session, batch);
  return (await write(session, batch, guards)) ?? ask(session, batch);
}
