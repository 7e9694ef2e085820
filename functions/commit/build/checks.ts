// What only the store can say about a plan. The same queries guard the batch and, when they stop it, explain why.
import type { Objection } from "../../refusal.ts";
import {
  type Probe,
  selectOtherOwners,
  selectOtherValues,
  selectProbed,
  selectVacated,
  TOP,
} from "../../store/claims.ts";
import { toKey, toPath } from "../../store/keys.ts";
import { isService } from "../../store/layout.ts";
import { selectChangedPools } from "../../store/pools.ts";
import { selectStillReferred } from "../../store/references.ts";
import { readAs, type Statement } from "../../store/sql.ts";
import { conflict } from "../conflicts.ts";
import type { StoredState } from "../load.ts";
import type { Plan } from "../plan.ts";
import { danglingTo } from "../validate.ts";
import { missing, rivals } from "./store-questions.ts";

function stillReferred(tenant: string, { changes, links }: Plan): Statement<Objection>[] {
  const leaving = Map.groupBy(links.dropped, ({ target }) => target);
  // Nothing can refer to a service or to a part of an intent.
  const targets = changes
    .filter(({ after, location }) => !after && location.cut.kind && !isService(location))
    .map(({ location: { path } }) => ({ target: toKey(path), leaving: leaving.get(path)?.length ?? 0 }));
  return readAs(selectStillReferred(tenant, targets), ({ target, referrers }) => {
    const path = toPath(target);
    const gone = new Set(leaving.get(path)?.map(({ source }) => source.path));
    const holders = referrers
      .filter(({ source }) => !gone.has(toPath(source)))
      .map(({ source, at }) => toPath(source) + at)
      .slice(0, 10);
    const message = `${path} is still referred to by ${holders.join(", ")}. Change or delete the referrers first, or in the same request.`;
    return [{ path, tag: "in-use", appTag: "instance-required", message, holders }];
  });
}

function formerOwners(tenant: string, { claims, succeeding }: Plan): Statement<Objection>[] {
  const probes = [...succeeding].flatMap(([claim, owner]) =>
    (claim.sameAs ?? [claim]).map(({ space, position }) => ({
      ...claims.probe({ space, from: [position, owner], to: [position, `${owner}\x01`] }),
      claim,
    })),
  );
  return readAs(selectProbed(tenant, probes), ({ question, claims: found }) => {
    const rival = found.find((row) => !claims.isLeaving(row));
    return rival ? [conflict(question.claim, rival)] : [];
  });
}

export function selectObjections(tenant: string, plan: Plan): Statement<Objection>[] {
  const required = plan.unresolved.filter((link) => link.required);
  const { exclusive = [], agreed = [] } = Object.groupBy(plan.contested, ({ mode }) => mode);
  return [
    ...missing(tenant, required, ({ source, at, target }) => danglingTo(source.path + at, target)),
    ...stillReferred(tenant, plan),
    ...rivals(tenant, plan.claims, exclusive, selectOtherOwners, conflict),
    ...formerOwners(tenant, plan),
    ...rivals(tenant, plan.claims, agreed, selectOtherValues, conflict),
  ];
}

/** Finds the leaves whose tentative values are taken. */
export function selectTaken(tenant: string, { tentative, claims }: Plan): Statement<string>[] {
  const probes = [...tentative].flatMap(([leaf, ranges]) =>
    ranges.map(({ importers = 0, ...range }) => {
      const probe = claims.probe(range);
      return { ...probe, allowed: probe.allowed + importers, leaf, heldFor: leaf };
    }),
  );
  return readAs(selectProbed(tenant, probes), ({ question }) => [question.leaf]);
}

/** Queries that find something if the plan rests on a fact that no longer holds. */
export function selectStale(tenant: string, stored: StoredState, { claims, lowestRead, changes }: Plan): Statement[] {
  const { readSet, allocator, conditionLapsed } = stored;
  const nothingBelow = [...lowestRead].map(
    ([space, { position, below }]): Probe => ({ space, from: ["", ""], to: [position ?? TOP, ""], allowed: below }),
  );
  const stillThere = [...lowestRead].flatMap(([space, { position }]) =>
    position === undefined
      ? []
      : [{ space, position, leaving: claims.probe({ space, from: [position, ""], to: [position, TOP] }).allowed }],
  );
  return [
    ...readSet.selectStale(
      tenant,
      changes.flatMap(({ before }) => before ?? []),
    ),
    ...conditionLapsed,
    ...selectChangedPools(tenant, [...allocator.used]),
    ...selectProbed(tenant, [...allocator.vacancies.map((range) => claims.probe(range)), ...nothingBelow]),
    ...selectVacated(tenant, stillThere),
  ];
}
