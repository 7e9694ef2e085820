// Finds what a write means for records that it does not change: other effective values, or other PEs that need them.
import type { Members } from "../../../yang/engine/data.ts";
import { spotOf } from "../../allocation/claims.ts";
import { affectedBy, CUTS_THAT_AFFECT, type States } from "../../intents/affected.ts";
import { isOnPe, NEEDED_BY } from "../../intents/dependencies.ts";
import { distinct } from "../../intents/models.ts";
import type { RecordReader } from "../../intents/review.ts";
import type { Claim } from "../../store/claims.ts";
import { sameValues } from "../../store/stored-record.ts";
import type { ReadSet } from "../read-set.ts";
import type { ReviewResult } from "../review.ts";
import type { Draft } from "../validate.ts";

export interface Consequences {
  /** For each VPN node and circuit whose effective values change through another record: the path of that. */
  causes: ReadonlyMap<string, string>;
  /** The segments and circuits that a PE elsewhere starts to depend on, and those that one stops depending on. */
  needs: { begins: string[]; ends: string[] };
}

function statesOf(readSet: ReadSet, { edited }: Draft, { records }: ReviewResult, readsLess: boolean): States {
  const stored = (path: string): Members | undefined =>
    readsLess ? readSet.neighbour(path) : readSet.record(path)?.config;
  const before: RecordReader = {
    record: <Config>(path: string) => (edited.has(path) ? edited.get(path)?.before?.config : stored(path)) as Config,
    referrers: (path, cut) => readSet.referrers(path, cut),
    pe: (name) => readSet.pe(name),
  };
  let links: Map<string, { source: string }[]> | undefined;
  const linksOfEdited = () =>
    [...records.values()]
      .filter(({ record }) => edited.has(record.path))
      .flatMap(({ record, references }) =>
        references.map(({ target }) => ({ source: record.path, key: `${record.cut.name} ${target}` })),
      );
  const after: RecordReader = {
    ...before,
    record: <Config>(path: string) => (edited.has(path) ? edited.get(path)?.after?.config : stored(path)) as Config,
    referrers(path, cut) {
      links ??= Map.groupBy(linksOfEdited(), ({ key }) => key);
      const added = links.get(`${cut} ${path}`)?.map(({ source }) => source) ?? [];
      return [...new Set([...before.referrers(path, cut).filter((source) => !edited.has(source)), ...added])].sort();
    },
  };
  return [before, after];
}

function needsOf(after: RecordReader, { edited }: Draft, { claims }: ReviewResult): Consequences["needs"] {
  const prefix = `${NEEDED_BY}/`;
  const needsIn = (some: Claim[]): Map<string, Claim> =>
    new Map(some.filter(({ space }) => space.startsWith(prefix)).map((claim) => [spotOf(claim), claim]));
  const [added, dropped] = [needsIn(claims.added), needsIn(claims.dropped)];
  const targetsOf = (some: Map<string, Claim>, others: Map<string, Claim>): string[] =>
    distinct(
      [...some].map(([spot, { space, value }]) => {
        const path = space.slice(prefix.length);
        const isDeleted = edited.has(path) && !edited.get(path)?.after;
        return others.has(spot) || isDeleted || isOnPe(after, path, value) ? undefined : path;
      }),
    );
  return { begins: targetsOf(added, dropped), ends: targetsOf(dropped, added) };
}

export function consequences(readSet: ReadSet, draft: Draft, reviewed: ReviewResult, readsLess: boolean): Consequences {
  const { edited } = draft;
  const states = statesOf(readSet, draft, reviewed, readsLess);
  const reassigned = [...reviewed.records.values()]
    .filter(({ record }) => record.cut.name === "segment" && !edited.has(record.path))
    .filter(({ record, assigned }) => !sameValues(readSet.records.get(record.path)?.assigned, assigned));
  const changed = [
    ...[...edited.values()].flatMap(({ before, after }) => after ?? before ?? []),
    ...reassigned.map(({ record }) => record),
  ].flatMap(({ path, cut }) => (CUTS_THAT_AFFECT.includes(cut.name) ? { path, cut: cut.name } : []));
  const survives = ([path]: [string, string]): boolean => {
    const own = edited.get(path);
    return !own || Boolean(own.before && own.after);
  };
  return {
    causes: new Map([...affectedBy(states, changed, !readsLess)].filter(survives)),
    needs: needsOf(states[1], draft, reviewed),
  };
}
