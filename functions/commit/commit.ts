// The one write path: load what the edits touch, edit, validate, apply the rules, allocate, and write one batch.
import type { Preview } from "../../schema/contracts/common.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { overQuota } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { Refusal, type Warning } from "../refusal.ts";
import { selectCommitted } from "../store/commits.ts";
import { forbid, Outage, Violation } from "../store/database.ts";
import { retrying, stale } from "../store/retry.ts";
import { Attempt, type Version, type Write } from "./attempt.ts";
import { writeStatements } from "./batch.ts";
import { findingsOf, objectionChecks, revivalCheck, warningChecks } from "./checks.ts";
import { orderEvents } from "./event-order.ts";
import { requireUnmarked } from "./permissions.ts";
import { previewOf } from "./preview.ts";

export interface Outcome {
  /** Of the target, after the write. */
  version: Version;
  /** Whether the target was there before. */
  existed: boolean;
  /** Of the last event; absent if there was none. */
  sequence?: number;
  warnings: Warning[];
  preview?: Omit<Preview, "warnings">;
}

export async function commit(session: Session, write: Write): Promise<Outcome> {
  const { db, tenant } = session.store;
  const author = { actor: session.actor, actorId: session.actorId, commitId: newId("com") };
  /** The outcome of an attempt whose batch may have landed although D1 reported an error. */
  let inDoubt: Outcome | undefined;

  async function attempt(contended: boolean): Promise<Outcome> {
    const work = new Attempt(session, write, contended);
    const version = await work.load();
    const draft = await work.draft();
    const existed = valueAt(draft.before, write.target ?? []) !== undefined;
    if (session.role !== "owner") requireUnmarked(draft);
    const { plan, reviewer } = await work.review(draft);
    const objections = [...(write.faults ?? []), ...plan.objections];
    const events = orderEvents(plan.changes);
    const revivals = revivalCheck(tenant, plan, reviewer.revivals);
    const [refusals, cautions] = [objectionChecks(tenant, plan), warningChecks(tenant, plan)];
    const asking = cautions.flatMap(({ queries }) => queries);
    const guarding = [revivals, ...refusals].flatMap(({ queries }) => queries);
    const staleness = work.staleness(plan, reviewer).map((query) => forbid("stale", query));
    const outcome: Outcome = { version, existed, warnings: plan.warnings };

    /** Asks the store what the batch would, and writes nothing. */
    async function explain(): Promise<void> {
      const results = (
        await db.batch(
          asking.length + guarding.length + objections.length > 0 ? [...staleness, ...asking, ...guarding] : [],
        )
      ).slice(staleness.length);
      outcome.warnings = [...plan.warnings, ...findingsOf(cautions, results)];
      const taken = findingsOf([revivals], results);
      for (const at of taken) write.past?.delete(at);
      if (taken.length > 0) throw stale();
      const all = [...objections, ...findingsOf(refusals, results)];
      if (all.length > 0) throw new Refusal(all);
    }

    if (objections.length > 0 || events.length === 0) await explain();
    if (events.length === 0) return { ...outcome, preview: previewOf([]) };
    const at = Date.now();
    const { statements, growth } = await writeStatements(session, plan, events, { ...author, at });
    if (write.dryRun) {
      await explain();
      for (const name of ["intents", "bytes"] as const) {
        if (growth[name] > 0 && session.tenant[name] + growth[name] > session.quotas[name])
          throw overQuota(name, session.quotas);
      }
      return { ...outcome, preview: previewOf(events) };
    }

    const landed = (sequence: number): Outcome => ({
      ...outcome,
      sequence,
      preview: write.preview ? previewOf(events) : undefined,
      version: draft.edited.size > 0 ? { configured: sequence, modifiedAt: at } : version,
    });
    try {
      const results = await db.write([
        ...staleness,
        ...guarding.map((query) => forbid("refused", query)),
        ...asking,
        ...statements,
      ]);
      const rest = results.slice(staleness.length + guarding.length);
      outcome.warnings = [...plan.warnings, ...findingsOf(cautions, rest)];
      const [advanced] = rest[0] as { sequence: number; idle: string }[];
      for (const webhook of JSON.parse(advanced?.idle ?? "[]")) session.woken.add(webhook);
      return landed(advanced?.sequence ?? 0);
    } catch (error) {
      if (error instanceof Outage) inDoubt = landed(0);
      if (!(error instanceof Violation)) throw error;
      if (error.constraint.startsWith("quota_"))
        throw overQuota(error.constraint === "quota_bytes" ? "bytes" : "intents", session.quotas);
      if (error.constraint !== "guard_refused") throw error;
      await explain();
      throw stale();
    }
  }

  /** Looked at before and after each further attempt, since the doubtful batch can land at any time. */
  async function settled(): Promise<Outcome | undefined> {
    const sequence =
      inDoubt && (await db.first(selectCommitted(tenant, session.tenant.sequence, author.commitId)))?.sequence;
    if (!inDoubt || !sequence) return undefined;
    return {
      ...inDoubt,
      sequence,
      version: { ...inDoubt.version, configured: inDoubt.version.configured || sequence },
    };
  }

  return retrying(async (contended) => {
    try {
      return (await settled()) ?? (await attempt(contended));
    } catch (error) {
      const outcome = error instanceof Refusal ? await settled() : undefined;
      if (outcome) return outcome;
      throw error;
    }
  });
}
