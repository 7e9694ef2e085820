// Where a record's parts lie and what they rest on. It is stored with the record, so that SQL can judge status by it.
import type { Members } from "../../yang/engine/data.ts";
import { encodeKey } from "../../yang/engine/path.ts";
import { toKey } from "../store/keys.ts";
import { type ConfigRecord, isVpnNode } from "../store/layout.ts";
import { type Attachment, attachmentsOf, isSamePe, portsOfCircuit } from "./attachment.ts";
import { ancestryOf, circuitAt } from "./attachment-circuit.ts";
import { isHubAndSpoke } from "./bgp.ts";
import { segmentsOfAccess } from "./ethernet-segment.ts";
import { endOf, lineOf, standbysOf } from "./l2vpn/ends.ts";
import { peersOf } from "./l2vpn/mesh.ts";
import {
  distinct,
  identityName,
  type L2Node,
  type L2Service,
  type L3Node,
  type L3Service,
  type Segment,
} from "./models.ts";
import type { RecordReader } from "./review.ts";

/** One way into a service: an access, a circuit that a node lists, or a node with neither. Also a circuit, and a segment's PE. */
export interface Leg {
  /** An access's key as a path has it, or a PE's name. Empty where it cannot be reported on by itself. */
  id: string;
  /** The event that put it where it is. Undefined while that event is being written. */
  since?: number;
  /** The names of its port, the one that says most first. */
  ports?: string[];
  /** Of a segment's PE: all that it is called. */
  names?: string[];
  /** The keys of the circuits and segments that it rests on. */
  under?: string[];
  /** Itself, or its node or service. */
  isAdminDown?: true;
  /** The same for the legs of a multihomed end. */
  end?: string;
  /** Set in a point-to-point service. It is the same for the ends of one line, and empty if they do not say. */
  line?: string;
  /** No traffic flows unless one such leg works: a hub, a pseudowire switch, or the head of standby pseudowires. */
  isHub?: true;
  /** It joins ends, and is none. */
  isTransit?: true;
}

export interface Placement {
  since?: number;
  isAdminDown?: true;
  /** These two spare SQL a look at each leg: whether any is shut down, and all that they rest on. */
  hasAdminDown?: true;
  under?: string[];
  legs: Leg[];
}

export const NO_PLACEMENT: Placement = { since: 0, legs: [] };

export const isAdminDown = (config: object | undefined): boolean =>
  identityName((config as L2Node | undefined)?.status?.["admin-status"]?.status) === "admin-down";

/** What is false or empty is left out of the stored text. */
const flag = (value: boolean): true | undefined => value || undefined;
const some = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function restsOn(reader: RecordReader, { access, named, circuit }: Attachment): string[] {
  const circuits = distinct([circuit?.path, named]).flatMap((path) => ancestryOf(reader, path).circuits.toReversed());
  return distinct([...circuits.map(({ path }) => path), ...(access ? segmentsOfAccess(access) : [])]).map(toKey);
}

/** The role is the node's in an L2VPN, and the profile's in an L3VPN. */
function isHub(service: L2Service & L3Service, node: L2Node & L3Node, access: Attachment["access"]): boolean {
  if (!isHubAndSpoke(service["vpn-service-topology"])) return false;
  const active = node["active-vpn-instance-profiles"]?.["vpn-instance-profile"]?.map((one) => one["profile-id"]) ?? [];
  const ids = access ? [access["vpn-instance-profile"] ?? active[0]] : active;
  const profiles = service["vpn-instance-profiles"]?.["vpn-instance-profile"] ?? [];
  const roles = profiles.filter((profile) => ids.includes(profile["profile-id"])).map(({ role }) => role);
  return [node.role, ...roles].some((role) => identityName(role) === "hub-role");
}

function legsOfNode(reader: RecordReader, { path, config }: ConfigRecord, head: Members): Leg[] {
  const [service, node] = [head as L2Service & L3Service, config as L2Node & L3Node];
  const isLine = identityName(service["vpn-type"])?.startsWith("vpws") ?? false;
  const attachments = attachmentsOf(reader, { path, value: node });
  const isTransit = isLine && attachments.length === 0 && peersOf(node).length > 1;
  const isNeeded = isTransit || (isLine && standbysOf({ path, value: node }) > 0);
  return (some(attachments) ?? [undefined]).map((attachment) => {
    const access = attachment?.access;
    const group = attachment?.circuit?.value.group?.[0]?.["group-id"];
    return {
      id: access ? encodeKey(access.id) : "",
      ports: some(attachment?.ports.map(({ name }) => name) ?? []),
      under: attachment && some(restsOn(reader, attachment)),
      isAdminDown: flag([service, node, access].some(isAdminDown)),
      end: (access && endOf(node["vpn-node-id"], { path: "", value: access })) || (group && `group ${group}`),
      line: isLine ? ((access && lineOf(access)) ?? "") : undefined,
      isHub: flag(isNeeded || isHub(service, node, access)),
      isTransit: flag(isTransit),
    };
  });
}

function legOfCircuit(reader: RecordReader, { path, config }: ConfigRecord): Leg {
  const circuit = circuitAt(reader, path);
  const parents = ancestryOf(reader, path).circuits.slice(0, -1);
  return {
    id: "",
    ports: circuit && some(portsOfCircuit(reader, circuit).map(({ name }) => name)),
    under: some(parents.map((parent) => toKey(parent.path))),
    isAdminDown: flag(isAdminDown(config)),
  };
}

const legsOfSegment = (reader: RecordReader, { member = [] }: Segment): Leg[] =>
  [...Map.groupBy(member, (one) => reader.pe(one["ne-id"]).names[0]).values()].map((own) => {
    const id = own[0]?.["ne-id"] as string;
    return { id, names: reader.pe(id).names, ports: own.map((one) => one["interface-id"].trim()) };
  });

const isCircuit = ({ cut }: Pick<ConfigRecord, "cut">): boolean => cut.name.endsWith("-circuit");

/** `head` is the configuration of its intent's head. Undefined where there is nothing to tell. */
export function placementOf(reader: RecordReader, record: ConfigRecord, head: Members): Placement | undefined {
  const own = { isAdminDown: flag(isAdminDown(record.config) || isAdminDown(head)) };
  if (record.cut.name === "segment") return { legs: legsOfSegment(reader, record.config as Segment) };
  if (!isCircuit(record) && !isVpnNode(record))
    return record.cut.kind && own.isAdminDown ? { ...own, since: 0, legs: [] } : undefined;
  const legs = isCircuit(record) ? [legOfCircuit(reader, record)] : legsOfNode(reader, record, head);
  const under = some(distinct(legs.flatMap((leg) => leg.under ?? [])));
  return { ...own, hasAdminDown: flag(legs.some((leg) => leg.isAdminDown)), under, legs };
}

/** The store notes the event of the write, which is that of all that had no `since` yet. */
export function parsePlacement(text: string | null | undefined): Placement | undefined {
  if (!text) return undefined;
  const { written, legs, ...rest }: Placement & { written: number } = JSON.parse(text);
  return { since: written, ...rest, legs: legs.map((leg) => ({ since: written, ...leg })) };
}

const withoutTimes = (placement: Placement | undefined): string | undefined =>
  JSON.stringify(placement, (name, value) => (name === "since" ? undefined : value));

export const isSamePlacement = (one: Placement | undefined, other: Placement | undefined): boolean =>
  withoutTimes(one) === withoutTimes(other);

/** Whether the write at hand has created or moved the record or a part of it. */
export const hasNewParts = (placement: Placement): boolean =>
  [placement, ...placement.legs].some(({ since }) => since === undefined);

/** Learning another name of its port is no move. Where no port is known, another circuit is. */
function hasMoved(old: Leg, leg: Leg, byCircuit: boolean): boolean {
  if (old.ports && leg.ports) return !leg.ports.includes(old.ports[0] as string);
  return byCircuit && old.under !== undefined && leg.under !== undefined && !leg.under.includes(old.under[0] as string);
}

const peOf = (node: Members): string => String(node["ne-id"] ?? node["vpn-node-id"]);

/** A record's placement after a write. What has stayed where it was keeps its `since`. */
export function placementAfter(
  reader: RecordReader,
  record: ConfigRecord,
  head: Members,
  before: { config: Members; placement: Placement | undefined } | undefined,
): Placement | undefined {
  const placement = placementOf(reader, record, head);
  if (!placement || !before) return placement;
  const isNode = isVpnNode(record);
  if (isNode && !isSamePe(reader, peOf(record.config), peOf(before.config))) return placement;
  // Storage format 1 kept no placement, so what it holds has been there for all that is known.
  const old = before.placement ?? placementOf(reader, { ...record, config: before.config }, head) ?? NO_PLACEMENT;
  const byName = new Map(old.legs.flatMap((leg) => (leg.names ?? [leg.id]).map((name) => [name, leg] as const)));
  const legs = placement.legs.map((leg) => {
    if (isNode && leg.id === "") return { ...leg, since: old.since ?? 0 };
    const [was] = distinct((leg.names ?? [leg.id]).map((name) => byName.get(name)));
    return was && !hasMoved(was, leg, isNode) ? { ...leg, since: was.since ?? 0 } : leg;
  });
  return { ...placement, since: isCircuit(record) ? legs[0]?.since : (old.since ?? 0), legs };
}
