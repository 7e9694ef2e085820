// The one write path: load what the edits touch, edit, validate, apply the rules, allocate, and write one batch.
import type { Preview } from "../../schema/contracts/common.ts";
import { MAX_FAULTS } from "../../yang/engine/decode.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { overQuota } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { type Objection, Refusal, type Warning } from "../refusal.ts";
import { selectCommitted } from "../store/commits.ts";
import { Outage, type Statement, violates } from "../store/database.ts";
import { retrying, stale } from "../store/retry.ts";
import { noteAdvance } from "./advance.ts";
import { Attempt, type Version, type Write } from "./attempt.ts";
import { type Rows, toRows, writeStatements } from "./batch.ts";
import { type Findings, StoreChecks } from "./checks.ts";
import { blameRemoval } from "./draft.ts";
import { orderEvents } from "./event-order.ts";
import { requireUnmarked } from "./permissions.ts";
import { previewOf } from "./preview.ts";

const COUNTERS = ["intents", "bytes"] as const;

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

interface Decision {
  /** What is wrong whatever the store holds. */
  objections: Objection[];
  checks: StoreChecks;
  growth: Rows["growth"] | undefined;
  /** Absent unless there is something to write. */
  statements: Statement[] | undefined;
  /** Set if configuration changes. */
  modifiedAt: number | undefined;
  /** As it stands before the store has had its say. */
  outcome: Outcome;
}

class Commit {
  private readonly session: Session;
  private readonly write: Write;
  private readonly id = newId("com");
  private readonly takenRds = new Set<string>();
  /** The outcome, given its sequence, of an attempt whose batch may have landed although D1 reported an error. */
  private inDoubt: ((sequence: number) => Outcome) | undefined;

  constructor(session: Session, write: Write) {
    this.session = session;
    this.write = write;
  }

  /** A doubtful batch can land at any time, so it is looked for before another attempt, and again if that is refused. */
  async run(contended: boolean): Promise<Outcome> {
    try {
      return (await this.settled()) ?? (await this.attempt(contended));
    } catch (error) {
      const outcome = error instanceof Refusal ? await this.settled() : undefined;
      if (outcome) return outcome;
      throw error;
    }
  }

  private async settled(): Promise<Outcome | undefined> {
    const { store, tenant } = this.session;
    const found = this.inDoubt && (await store.db.first(selectCommitted(tenant.id, tenant.sequence, this.id)));
    return found?.sequence ? this.inDoubt?.(found.sequence) : undefined;
  }

  /** Returns only what the batch needs. The trees and the plan are then free to go, and a large write fits the heap. */
  private async decide(contended: boolean): Promise<Decision> {
    const { session, write } = this;
    const work = new Attempt(session, write, contended);
    const version = await work.load();
    const draft = await work.draft();
    if (session.role !== "owner") requireUnmarked(draft);
    const { plan, revivals, staleness } = await work.review(draft, this.takenRds);
    const objections = [
      ...(write.faults ?? []),
      ...plan.objections.slice(0, MAX_FAULTS).map((objection) => blameRemoval(objection, write.edits)),
    ];
    const events = objections.length > 0 ? [] : orderEvents(plan.changes);
    const author = { at: Date.now(), actor: session.actor, actorId: session.actorId, commitId: this.id };
    const rows = events.length > 0 ? await toRows(session, plan, events) : undefined;
    return {
      objections,
      checks: new StoreChecks(session.tenant.id, plan, revivals, staleness),
      growth: rows?.growth,
      statements: rows && !write.dryRun ? writeStatements(session, plan, events, rows, author) : undefined,
      modifiedAt: draft.edited.size > 0 ? author.at : undefined,
      outcome: {
        version,
        existed: valueAt(draft.before, write.target ?? []) !== undefined,
        warnings: plan.warnings,
        preview: write.dryRun || write.preview ? previewOf(events) : undefined,
      },
    };
  }

  /** Tells whether another attempt could choose differently: a past value is taken, or an RD that a node builds on a suffix. */
  private learnFrom({ taken, objections }: Findings): boolean {
    const known = this.takenRds.size;
    for (const { rule, path, value } of objections) {
      if (rule === "rd-in-use" && value && /\/vpn-node=[^/]*$/.test(path)) this.takenRds.add(value);
    }
    for (const leaf of taken) this.write.past?.delete(leaf);
    return taken.length > 0 || this.takenRds.size > known;
  }

  private async attempt(contended: boolean): Promise<Outcome> {
    const { session } = this;
    const { db } = session.store;
    const { objections, checks, growth, statements, modifiedAt, outcome } = await this.decide(contended);
    const outcomeOf = (warnings: Warning[], sequence?: number): Outcome => ({
      ...outcome,
      version: sequence && modifiedAt ? { configured: sequence, modifiedAt } : outcome.version,
      sequence,
      warnings: [...outcome.warnings, ...warnings],
    });

    if (statements) {
      try {
        const results = [...(await db.write([...checks.statements("enforce"), ...statements]))];
        const { warnings } = checks.findings(results);
        return outcomeOf(warnings, noteAdvance(session, results[0]));
      } catch (error) {
        if (error instanceof Outage) this.inDoubt = (sequence) => outcomeOf([], sequence);
        for (const name of COUNTERS) if (violates(error, `quota_${name}`)) throw overQuota(name, session.quotas);
        if (!violates(error, "guard_refused")) throw error;
      }
    }

    // Nothing is written from here on: the store is asked what the batch would have asked, or why it stopped.
    const mustAsk = checks.hasQuestions || objections.length > 0;
    const found = checks.findings([...(await db.batch(mustAsk ? checks.statements("ask") : []))]);
    if (this.learnFrom(found)) return this.attempt(contended);
    if (objections.length + found.objections.length > 0) throw new Refusal([...objections, ...found.objections]);
    // Whatever stopped the batch has gone since.
    if (statements) throw stale();
    for (const name of COUNTERS) {
      const more = growth?.[name] ?? 0;
      if (more > 0 && session.tenant[name] + more > session.quotas[name]) throw overQuota(name, session.quotas);
    }
    return outcomeOf(found.warnings);
  }
}

export function commit(session: Session, write: Write): Promise<Outcome> {
  const work = new Commit(session, write);
  return retrying((contended) => work.run(contended));
}
