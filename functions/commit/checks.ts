// What only the store can say about a plan. The same queries guard the commit and, when they stop it, explain why.

import type { ClaimChanges } from "../allocation/claims.ts";
import type { Objection, Warning } from "../refusal.ts";
import {
  type Claim,
  type ClaimRow,
  type Probe,
  selectOtherOwners,
  selectOtherValues,
  selectProbed,
} from "../store/claims.ts";
import { forbid, type Statement } from "../store/database.ts";
import { toKey, toPath } from "../store/keys.ts";
import { isService } from "../store/layout.ts";
import { selectMissing } from "../store/records.ts";
import { selectStillReferred } from "../store/references.ts";
import { danglingTo } from "./draft.ts";
import { conflict, type Link, type Plan, sharedTarget, unknownTarget } from "./plan.ts";

/** Queries, and what their rows mean. */
interface Check<Finding> {
  queries: Statement[];
  explain(rows: unknown[]): Finding[];
}

const check = <Row, Finding>(queries: Statement<Row>[], explain: (row: Row) => Finding[]): Check<Finding> => ({
  queries,
  explain: (rows) => (rows as Row[]).flatMap(explain),
});

/** `results` starts with the rows of the checks' queries, in order, and those are taken off it. */
const findingsOf = <Finding>(checks: Check<Finding>[], results: unknown[][]): Finding[] =>
  checks.flatMap(({ queries, explain }) => explain(results.splice(0, queries.length).flat()));

function rivals<Finding>(
  tenant: string,
  changes: ClaimChanges,
  claims: Claim[],
  select: typeof selectOtherOwners,
  describe: (claim: Claim, rival: ClaimRow) => Finding,
): Check<Finding> {
  const rivalSearches = changes.rivalSearches(claims);
  return check(select(tenant, rivalSearches), ({ probe, found }) => {
    const claim = rivalSearches[probe]?.[0];
    const rival = (JSON.parse(found) as ClaimRow[]).find((row) => !changes.isLeaving(row));
    return claim && rival ? [describe(claim, rival)] : [];
  });
}

function missing<Finding>(tenant: string, links: Link[], describe: (link: Link) => Finding): Check<Finding> {
  const byTarget = Map.groupBy(links, ({ target }) => toKey(target));
  return check(selectMissing(tenant, [...byTarget.keys()]), ({ key }) => byTarget.get(key)?.map(describe) ?? []);
}

function stillReferred(tenant: string, { changes, links }: Plan): Check<Objection> {
  const leaving = Map.groupBy(links.dropped, ({ target }) => target);
  // Nothing can refer to a service or to a part of an intent.
  const deleted = changes.filter(({ after, location }) => !after && location.cut.kind && !isService(location));
  const targets = deleted.map(({ location }): [string, number] => [
    toKey(location.path),
    leaving.get(location.path)?.length ?? 0,
  ]);
  return check(selectStillReferred(tenant, targets), ({ target, referrers }) => {
    const path = toPath(target);
    const gone = new Set(leaving.get(path)?.map(({ source }) => source.path));
    const holders = (JSON.parse(referrers) as [string, string][])
      .filter(([source]) => !gone.has(toPath(source)))
      .map(([source, at]) => toPath(source) + at)
      .slice(0, 10);
    const message = `${path} is still referred to by ${holders.join(", ")}. Change or delete the referrers first, or in the same request.`;
    return [{ path, tag: "in-use", appTag: "instance-required", message, holders }];
  });
}

function objectionChecks(tenant: string, plan: Plan): Check<Objection>[] {
  const required = plan.unresolved.filter((link) => link.required);
  const { exclusive = [], agreed = [] } = Object.groupBy(plan.contested, ({ mode }) => mode);
  return [
    missing(tenant, required, ({ source, at, target }) => danglingTo(source.path + at, target)),
    stillReferred(tenant, plan),
    rivals(tenant, plan.claims, exclusive, selectOtherOwners, conflict),
    rivals(tenant, plan.claims, agreed, selectOtherValues, conflict),
  ];
}

const MAX_ASKED = 1000;

function warningChecks(tenant: string, plan: Plan): Check<Warning>[] {
  const optional = plan.unresolved.filter(({ required }) => !required).slice(0, MAX_ASKED);
  const targets = plan.held.filter(({ space }) => space === "route-target").slice(0, MAX_ASKED);
  return [
    missing(tenant, optional, unknownTarget),
    rivals(tenant, plan.claims, targets, selectOtherOwners, sharedTarget),
  ];
}

/** Finds the leaves whose past values have been taken since. */
function revivalCheck(
  tenant: string,
  changes: ClaimChanges,
  revivals: ReadonlyMap<string, Omit<Probe, "allowed">[]>,
): Check<string> {
  const probes = [...revivals].flatMap(([at, vacancies]) =>
    vacancies.map((vacancy) => ({ at, probe: changes.probe(vacancy) })),
  );
  return check(
    selectProbed(
      tenant,
      probes.map(({ probe }) => probe),
    ),
    ({ probe }) => [probes[probe]?.at ?? ""],
  );
}

export interface Findings {
  warnings: Warning[];
  objections: Objection[];
  /** The leaves whose past values cannot be restored. */
  taken: string[];
}

/** The statements that go before a plan's writes, and the same as a read. Both start by asserting that `stale` finds nothing. */
export class StoreChecks {
  private readonly staleness: Statement[];
  private readonly cautions: Check<Warning>[];
  private readonly refusals: Check<Objection>[];
  private readonly revivals: Check<string>[];

  constructor(tenant: string, plan: Plan, revivals: ReadonlyMap<string, Omit<Probe, "allowed">[]>, stale: Statement[]) {
    this.staleness = stale.map((query) => forbid("stale", query));
    this.cautions = warningChecks(tenant, plan);
    this.refusals = objectionChecks(tenant, plan);
    this.revivals = [revivalCheck(tenant, plan.claims, revivals)];
  }

  /** Whether there is anything to ask, staleness aside. */
  get hasQuestions(): boolean {
    return this.statements("ask").length > this.staleness.length;
  }

  /** To "enforce" is to stop the batch where to "ask" is to return the rows. */
  statements(manner: "ask" | "enforce"): Statement[] {
    const decisive = [...this.refusals, ...this.revivals].flatMap(({ queries }) => queries);
    const enforced = manner === "ask" ? decisive : decisive.map((query) => forbid("refused", query));
    return [...this.staleness, ...this.cautions.flatMap(({ queries }) => queries), ...enforced];
  }

  /** Takes the rows of `statements` off the front of a batch's results. */
  findings(results: unknown[][]): Findings {
    results.splice(0, this.staleness.length);
    return {
      warnings: findingsOf(this.cautions, results),
      objections: findingsOf(this.refusals, results),
      taken: findingsOf(this.revivals, results),
    };
  }
}
