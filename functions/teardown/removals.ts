// What a commit takes off the routers: from which PEs, and the values that those carry until it is gone.
import { spotOf } from "../allocation/claims.ts";
import { KINDS, locate, readSpace } from "../allocation/spaces.ts";
import { memberPesOf, writtenElementOf } from "../elements/names.ts";
import { neededIn } from "../intents/dependencies.ts";
import { parsePlacement } from "../intents/placement.ts";
import { partOf, partsOf } from "../intents/status.ts";
import { isTestOnly } from "../intents/test-only.ts";
import { plainName } from "../pe-names.ts";
import type { Claim } from "../store/claims.ts";
import type { Holds } from "../store/holds.ts";
import { toKey } from "../store/keys.ts";
import { type ConfigRecord, type CutName, isService, type RecordLocation } from "../store/layout.ts";
import { type Assigned, type CurrentRecord, holdsOf } from "../store/stored-record.ts";

export type CarriedValue = Pick<Claim, "space" | "position" | "value" | "at" | "sameAs"> & {
  /** The segment or circuit whose value it is, where a node has only depended on that. */
  of?: string;
};

/** A record as a commit leaves it. */
export type RecordAfter = ConfigRecord & { assigned: Assigned; holds: Holds; element: string | undefined };

/** What has to go from one PE. `at` is relative to the intent, and `element` is empty where no PE is known. */
export interface RemovedPart {
  at: string;
  element: string;
}

/** One intent, before and after a commit. */
export interface IntentChange {
  head: CurrentRecord;
  /** Those of its nodes that have been read. */
  nodes: CurrentRecord[];
  hasAllNodes: boolean;
  after(record: CurrentRecord): RecordAfter | undefined;
  /** Another record, before the commit. */
  stored(path: string): CurrentRecord | undefined;
  /** The PEs of the nodes that name it. */
  referringPes(): string[];
  /** `now` is a name that the commit has looked up. */
  isSamePe(then: string, now: string): boolean;
}

export class Removal {
  readonly head: RecordLocation;
  readonly isDeletion: boolean;
  readonly parts = new Map<string, RemovedPart>();
  /** By space and position. */
  readonly values = new Map<string, CarriedValue>();

  constructor(head: RecordLocation, isDeletion: boolean) {
    this.head = head;
    this.isDeletion = isDeletion;
  }

  remove(path: string, element: string | null): void {
    const at = path.slice(this.head.path.length);
    this.parts.set(`${at} ${plainName(element ?? "")}`, { at, element: element ?? "" });
  }

  hold(values: CarriedValue[]): void {
    for (const value of values) this.values.set(spotOf(value), value);
  }
}

/** The other claims are facts that intents tell each other, which no router carries. */
export const isCarried = ({ space }: CarriedValue): boolean =>
  readSpace(space) !== undefined || /^(qinq|untagged)\//.test(space);

/** Accesses that share a VSI have one claim between them, and a remote VSI is claimed at the other end. */
function vsisIn(assigned: Assigned, ending: string): CarriedValue[] {
  return Object.entries(assigned).flatMap(([at, { value }]) => {
    const point = at.endsWith(ending) ? KINDS.vsi.parse(String(value)) : undefined;
    return point ? [{ ...locate("vsi", point), value: String(value), at }] : [];
  });
}

const valuesOf = (claims: Claim[], assigned: Assigned): CarriedValue[] => [
  ...claims.filter(isCarried),
  ...vsisIn(assigned, "/auto-local-vsi"),
];

const valuesBefore = (record: CurrentRecord): CarriedValue[] => valuesOf(holdsOf(record).claims, record.assigned);

/** Under every name of their PEs. */
const spotsAfter = (record: RecordAfter | undefined): Set<string> =>
  new Set(
    (record ? valuesOf(record.holds.claims, record.assigned) : [])
      .flatMap((value) => [value, ...(value.sameAs ?? [])])
      .map(spotOf),
  );

const missingFrom = (values: CarriedValue[], ...kept: Set<string>[]): CarriedValue[] =>
  values.filter((value) => !kept.some((spots) => spots.has(spotOf(value))));

/**
 * The values of the segments and circuits that a node stops depending on, unless they list its PE.
 * Were one of those deleted next, its own removal would not know that this PE carries them.
 */
function valuesUnder(
  node: CurrentRecord,
  now: RecordAfter | undefined,
  { stored, isSamePe }: IntentChange,
): CarriedValue[] {
  const element = writtenElementOf(node) ?? "";
  return [...neededIn(holdsOf(node).claims).difference(neededIn(now?.holds.claims ?? []))].flatMap((of) => {
    const record = stored(of);
    // The inventory may have shown since that a circuit is on this very PE.
    const own = record ? [memberPesOf(record), writtenElementOf(record) ?? []].flat() : [];
    if (!record || own.some((name) => isSamePe(element, name))) return [];
    return valuesBefore(record).map((value) => ({ ...value, of }));
  });
}

const ACCESS = /^\/vpn-network-accesses\/vpn-network-access=[^/]*/;

/** The paths of the accesses that rested on these values, or the node's own where no access did. */
function accessesThatUsed(node: CurrentRecord, values: CarriedValue[]): string[] {
  const keys = new Set(values.map(({ of = "" }) => toKey(of)));
  const legs = parsePlacement(node.row.placement)?.legs.filter(({ under }) => under?.some((key) => keys.has(key)));
  return legs?.length ? legs.map((leg) => node.path + (leg.id === "" ? "" : partOf(leg))) : [node.path];
}

/**
 * A node that goes takes its service's values with it, although the service keeps them. Were the service deleted next,
 * nothing else would remember that this PE carries them.
 */
function removeFromService(removal: Removal, change: IntentChange): void {
  const { head, nodes, hasAllNodes, after, isSamePe } = change;
  const shared = valuesBefore(head);
  const stillShared = spotsAfter(after(head));
  const givenUp = missingFrom(shared, stillShared);
  let losesNode = false;
  for (const node of nodes) {
    const [now, element] = [after(node), writtenElementOf(node)];
    if (!now || (element !== null && !(now.element !== undefined && isSamePe(element, now.element)))) {
      losesNode = true;
      removal.remove(node.path, element);
      removal.hold(valuesUnder(node, undefined, change));
      removal.hold([...valuesBefore(node), ...vsisIn(node.assigned, "/auto-remote-vsi")]);
      continue;
    }
    const kept = spotsAfter(now);
    const lost = missingFrom(valuesBefore(node), kept, stillShared);
    const lostShared = missingFrom(givenUp, kept);
    const under = valuesUnder(node, now, change);
    removal.hold([...under, ...lost, ...lostShared]);
    if (lostShared.length > 0) removal.remove(node.path, element);
    for (const { at } of lost) removal.remove(node.path + (ACCESS.exec(at)?.[0] ?? ""), element);
    const gone = new Set(partsOf(node.config)).difference(new Set(partsOf(now.config)));
    for (const access of gone) removal.remove(node.path + access, element);
    if (under.length > 0) for (const access of accessesThatUsed(node, under)) removal.remove(access, element);
  }
  if (losesNode) removal.hold(shared);
  if (!hasAllNodes || nodes.length === 0) removal.hold(givenUp);
  if (!hasAllNodes && givenUp.length > 0) removal.remove(head.path, null);
}

function removeFromOther(removal: Removal, { head, after, referringPes, isSamePe }: IntentChange): void {
  const [now, values, members] = [after(head), valuesBefore(head), memberPesOf(head)];
  const lost = missingFrom(values, spotsAfter(now));
  if (!now || lost.length > 0) {
    removal.hold(lost);
    for (const element of members.length > 0 ? members : [writtenElementOf(head)]) removal.remove(head.path, element);
    for (const element of now ? referringPes() : []) removal.remove(head.path, element);
  }
  const staying = now ? memberPesOf(now) : [];
  const left = members.filter((element) => !staying.some((other) => isSamePe(element, other)));
  for (const element of left) removal.remove(head.path, element);
  if (left.length > 0) removal.hold(values);
}

const BUILT: CutName[] = ["l2vpn", "l3vpn", "segment", "network-circuit", "service-circuit"];

/** Undefined if the routers lose nothing. */
export function removalOf(change: IntentChange): Removal | undefined {
  const { head } = change;
  if (!BUILT.includes(head.cut.name) || isTestOnly(head.config)) return undefined;
  const removal = new Removal(head, !change.after(head));
  (isService(head) ? removeFromService : removeFromOther)(removal, change);
  return removal.isDeletion || removal.parts.size + removal.values.size > 0 ? removal : undefined;
}
