// The warning `renumbered`: compares the automatic values of what stays in service, before and after a write.
import type { Members } from "../../../yang/engine/data.ts";
import {
  type AssignedRecord,
  type Holder,
  holderOfSegment,
  holderOfService,
  holdersOfNode,
  holdersOfProfiles,
  withValues,
} from "../../intents/announced.ts";
import { distinct, type L2Service, type Placed, type Segment, serviceOf } from "../../intents/models.ts";
import type { Finding } from "../../intents/review.ts";
import { isSameVrf, profilePath } from "../../intents/vrfs.ts";
import { selectProbed } from "../../store/claims.ts";
import { toKey, toPath } from "../../store/keys.ts";
import { isService } from "../../store/layout.ts";
import { selectReferrers } from "../../store/references.ts";
import { readAs, type Statement } from "../../store/sql.ts";
import type { TenantRow } from "../../store/tenants.ts";
import type { Plan } from "../plan.ts";
import type { ReadSet } from "../read-set.ts";
import { rangesOf } from "../review/claim-set.ts";

/** An identifier that loses an automatic value. */
interface Renumbering {
  /** The service or segment, and the holder within it. */
  intent: string;
  path: string;
  name: string;
  from: string[];
  /** Empty where it is withdrawn. */
  to: string[];
}

/** A stored record that is on a segment, or uses a route target. `of` is the segment's path, or the route target. */
export interface User {
  user: string;
  of: string;
}

type FindingAt = Finding & { path: string };

const MAX_WARNINGS = 1000;
const MAX_NAMED = 5;
/** How many records are asked for, to count the services among them. */
const MAX_USERS = 100_000;

function compare({ renames }: Plan, intent: string, before: Holder[], after: Holder[]): Renumbering[] {
  const successors = new Map(after.map((holder) => [renames.formerPath(holder.path), holder]));
  return before.flatMap(({ path, vrf, identifiers }) => {
    const successor =
      successors.get(path) ?? (vrf && after.find((other) => other.vrf && isSameVrf(renames, vrf, other.vrf)));
    if (!successor) return [];
    return identifiers.flatMap(({ name, values: had, automatic }) => {
      const has = successor.identifiers.find((other) => other.name === name)?.values ?? [];
      const from = automatic.filter((value) => !has.includes(value));
      const to = has.filter((value) => !had.includes(value));
      return from.length > 0 ? [{ intent, path: successor.path, name, from, to }] : [];
    });
  });
}

/** Each record that stays, as it was and as it will be. One that the write has only read is the same twice. */
type Pair = [before: AssignedRecord, after: AssignedRecord];

function inService(plan: Plan, [before, after]: Pair, nodes: Pair[], asn: number): Renumbering[] {
  const [was, is] = [withValues(before), withValues(after)];
  const within = (holdersOf: (service: Placed<Members>) => Holder[]): Renumbering[] =>
    compare(plan, is.path, holdersOf(was), holdersOf(is));
  const active = new Set<string>();
  const onNodes = nodes.flatMap(([former, node]) => {
    if (before === after && former === node) return [];
    const had = holdersOfNode(was, withValues(former), asn);
    for (const { vrf } of had) if (vrf?.profile !== undefined) active.add(profilePath(was.path, vrf.profile));
    return compare(plan, is.path, had, holdersOfNode(is, withValues(node), asn));
  });
  return [
    ...within((service) => [holderOfService(service as Placed<L2Service>)]),
    // The nodes tell what becomes of a profile that they activate.
    ...within(holdersOfProfiles).filter(({ path }) => !active.has(plan.renames.formerPath(path))),
    ...onNodes,
  ];
}

function renumberingsOf(readSet: ReadSet, plan: Plan, asn: number): Renumbering[] {
  const changes = plan.changes.filter(({ isVisible }) => isVisible);
  const intents = new Set(changes.map(({ location }) => location.intent));
  const pairs = new Map<string, Pair>();
  for (const record of readSet.records.values())
    if (intents.has(record.intent)) pairs.set(record.path, [record, record]);
  for (const { location } of changes) pairs.delete(location.path);
  for (const { after } of changes) {
    const before = after && readSet.records.get(plan.renames.formerPath(after.path));
    if (before) pairs.set(after.path, [before, after]);
  }
  return [...Map.groupBy(pairs.values(), ([, { intent }]) => intent)].flatMap(([intent, own]) => {
    const head = pairs.get(intent);
    if (head && isService(head[1])) {
      const nodes = own.filter((pair) => pair !== head);
      return inService(plan, head, nodes, asn);
    }
    if (head?.[1].cut.name !== "segment") return [];
    const [before, after] = head.map((record) => holderOfSegment(withValues(record) as Placed<Segment>));
    return compare(plan, intent, distinct([before]), distinct([after]));
  });
}

const isOfSegment = ({ name }: Renumbering): boolean => name === "ESI";
const targetsOf = ({ name, from }: Renumbering): string[] => (name.endsWith("route target") ? from : []);

function describe([{ name, from, to }, ...alike]: [Renumbering, ...Renumbering[]], services: string[]): string {
  const change = to.length > 0 ? `changes to ${to.join(", ")}` : "is withdrawn";
  const places = alike.length > 0 ? `, here and in ${alike.length} more of the service's places` : "";
  const named = services.slice(0, MAX_NAMED).join(", ");
  const rest = services.length > MAX_NAMED ? ` and ${services.length - MAX_NAMED} more` : "";
  const touched = services.length > 1 ? `${services.length} services: ${named}${rest}` : named || "no service";
  return `The ${name} ${from.join(", ")} ${change}${places}. This touches ${touched}.`;
}

/** A function made below would keep the whole plan in memory while D1 works. */
const NOTHING_RENUMBERED = { queries: [], judge: (): FindingAt[] => [] };

/** The store is asked who else is on the segments and route targets, and only where one of them changes. */
export function renumbered(
  { id: tenant, asn }: TenantRow,
  readSet: ReadSet,
  plan: Plan,
): { queries: Statement<User>[]; judge(users: User[]): FindingAt[] } {
  const found = renumberingsOf(readSet, plan, asn);
  if (found.length === 0) return NOTHING_RENUMBERED;
  const alike = Map.groupBy(found, ({ intent, name, from, to }) => `${intent} ${name} ${from} ${to}`);
  const groups = [...alike.values()] as [Renumbering, ...Renumbering[]][];
  const segments = found
    .filter(isOfSegment)
    .map(({ path }) => ({ target: toKey(plan.renames.formerPath(path)), cut: "l2vpn-node" }));
  const targets = distinct(found.flatMap(targetsOf)).flatMap((value) =>
    rangesOf({ space: "route-target", value }).map((range) => ({ ...range, allowed: 0, value })),
  );
  const queries = [
    ...readAs(selectReferrers(tenant, segments, MAX_USERS), ({ source, target }) => [
      { user: toPath(source), of: toPath(target) },
    ]),
    ...readAs(selectProbed(tenant, targets, MAX_WARNINGS), ({ question, claims }) =>
      claims.map(({ source }) => ({ user: source, of: question.value })),
    ),
  ];

  function judge(stored: User[]): FindingAt[] {
    // What the write's own records refer to and claim is known better here.
    const written = plan.changes.flatMap(({ after }) => after ?? []);
    const rewritten = new Set(plan.changes.map(({ location }) => location.path));
    const own = written.flatMap(({ path: user, holds: { references, claims } }): User[] => [
      ...references.map(({ target }) => ({ user, of: plan.renames.formerPath(target) })),
      ...claims.filter(({ space }) => space === "route-target").map(({ value }) => ({ user, of: value })),
    ]);
    const users = Map.groupBy([...stored.filter(({ user }) => !rewritten.has(user)), ...own], ({ of }) => of);
    const servicesOn = (things: string[]): string[] =>
      distinct(things.flatMap((thing) => users.get(thing) ?? []).map(({ user }) => serviceOf(user))).sort();

    return groups.slice(0, MAX_WARNINGS).flatMap((group): FindingAt[] => {
      const [first] = group;
      const { intent, path, to } = first;
      const services = isOfSegment(first)
        ? servicesOn([plan.renames.formerPath(path)])
        : distinct([intent, ...servicesOn(targetsOf(first))]);
      // A segment that has lost its last access, and has no member, is on no PE.
      const hasMembers = (): boolean => written.some((record) => record.path === path && record.config.member);
      if (services.length === 0 && to.length === 0 && !hasMembers()) return [];
      return [{ rule: "renumbered", path, message: describe(group, services), isNew: true }];
    });
  }

  return { queries, judge };
}
