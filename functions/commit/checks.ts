// What only the store can say about a plan. The same queries guard the commit and, when they stop it, explain why.

import type { Objection, Warning } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import { type ClaimRow, type Probe, selectProbed } from "../store/claims.ts";
import type { Statement } from "../store/database.ts";
import { toKey, toPath } from "../store/keys.ts";
import { selectMissing } from "../store/records.ts";
import { selectStillReferred } from "../store/references.ts";
import { danglingTo } from "./draft.ts";
import { conflict, type Link, type Plan, sharedTarget, unknownTarget } from "./plan.ts";

/** Queries, and what their rows mean. */
export interface Check<Finding> {
  queries: Statement[];
  explain(rows: unknown[]): Finding[];
}

const check = <Row, Finding>(queries: Statement<Row>[], explain: (row: Row) => Finding[]): Check<Finding> => ({
  queries,
  explain: (rows) => (rows as Row[]).flatMap(explain),
});

/** `results` starts with the rows of the checks' queries, in order, and those are taken off it. */
export const findingsOf = <Finding>(checks: Check<Finding>[], results: unknown[][]): Finding[] =>
  checks.flatMap(({ queries, explain }) => explain(results.splice(0, queries.length).flat()));

function rivals<Finding>(
  tenant: string,
  plan: Plan,
  claims: Claim[],
  describe: (claim: Claim, rival: ClaimRow) => Finding,
): Check<Finding> {
  const probes = plan.claims.rivalProbes(claims);
  const told = new Set<Claim>();
  return check(
    selectProbed(
      tenant,
      probes.map(({ probe }) => probe),
    ),
    ({ probe, found }) => {
      const claim = probes[probe]?.claim;
      const rival = (JSON.parse(found) as ClaimRow[]).find((row) => !plan.claims.isLeaving(row));
      return claim && rival && told.size < told.add(claim).size ? [describe(claim, rival)] : [];
    },
  );
}

function missing<Finding>(tenant: string, links: Link[], describe: (link: Link) => Finding): Check<Finding> {
  const byTarget = Map.groupBy(links, ({ target }) => toKey(target));
  return check(selectMissing(tenant, [...byTarget.keys()]), ({ key }) => byTarget.get(key)?.map(describe) ?? []);
}

function stillReferred(tenant: string, { changes, links }: Plan): Check<Objection> {
  const leaving = Map.groupBy(links.dropped, ({ target }) => target);
  // Nothing can refer to a service or to a part of an intent.
  const deleted = changes.filter(({ after, place }) => !after && place.cut.kind && place.cut.inherited !== "all");
  const targets = deleted.map(({ place }): [string, number] => [
    toKey(place.path),
    leaving.get(place.path)?.length ?? 0,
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

export const objectionChecks = (tenant: string, plan: Plan): Check<Objection>[] => [
  missing(
    tenant,
    plan.unresolved.filter(({ required }) => required),
    ({ source, at, target }) => danglingTo(source.path + at, target),
  ),
  stillReferred(tenant, plan),
  rivals(
    tenant,
    plan,
    plan.claims.added.filter(({ mode }) => mode === "exclusive" || mode === "agreed"),
    conflict,
  ),
];

const MAX_ASKED = 1000;

export const warningChecks = (tenant: string, plan: Plan): Check<Warning>[] => [
  missing(tenant, plan.unresolved.filter(({ required }) => !required).slice(0, MAX_ASKED), unknownTarget),
  rivals(tenant, plan, plan.held.filter(({ space }) => space === "route-target").slice(0, MAX_ASKED), sharedTarget),
];

/** Finds the leaves whose past values have been taken since. */
export function revivalCheck(
  tenant: string,
  plan: Plan,
  revivals: ReadonlyMap<string, Omit<Probe, "allowed">[]>,
): Check<string> {
  const probes = [...revivals].flatMap(([at, vacancies]) =>
    vacancies.map((vacancy) => ({ at, probe: plan.claims.probe(vacancy) })),
  );
  return check(
    selectProbed(
      tenant,
      probes.map(({ probe }) => probe),
    ),
    ({ probe }) => [probes[probe]?.at ?? ""],
  );
}
