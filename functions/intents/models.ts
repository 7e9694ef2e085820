// Short names for the parts of the compiled types that the rules read.
import { encodeKey } from "../../yang/engine/path.ts";
import type { Datastore } from "../../yang/generated/network-types.ts";

/** The type at a path of members, through lists and optional members. */
export type At<Tree, Members extends string[]> = Members extends [infer First, ...infer Rest extends string[]]
  ? First extends keyof Tree
    ? At<NonNullable<Tree[First]> extends (infer Entry)[] ? Entry : NonNullable<Tree[First]>, Rest>
    : never
  : Tree;

export type L2Service = At<Datastore, ["ietf-l2vpn-ntw:l2vpn-ntw", "vpn-services", "vpn-service"]>;
export type L2Profile = At<L2Service, ["global-parameters-profiles", "global-parameters-profile"]>;
export type L2Node = At<L2Service, ["vpn-nodes", "vpn-node"]>;
export type L2Access = At<L2Node, ["vpn-network-accesses", "vpn-network-access"]>;

export type L3Service = At<Datastore, ["ietf-l3vpn-ntw:l3vpn-ntw", "vpn-services", "vpn-service"]>;
export type L3Profile = At<L3Service, ["vpn-instance-profiles", "vpn-instance-profile"]>;
export type L3Node = At<L3Service, ["vpn-nodes", "vpn-node"]>;
export type L3Access = At<L3Node, ["vpn-network-accesses", "vpn-network-access"]>;

export type Segment = At<Datastore, ["ietf-ethernet-segment:ethernet-segments", "ethernet-segment"]>;
export type NetworkNode = At<Datastore, ["ietf-network:networks", "network", "node"]>;
export type NetworkCircuit = At<NetworkNode, ["ietf-ac-ntw:ac"]>;
export type Sap = At<NetworkNode, ["ietf-sap-ntw:service", "sap"]>;
export type ServiceCircuit = At<Datastore, ["ietf-ac-svc:attachment-circuits", "ac"]>;

/** A part of an intent, with its path. */
export interface Placed<Value> {
  path: string;
  value: Value;
}

export const entryPath = (list: string, ...keys: (string | number)[]): string =>
  `${list}=${keys.map(encodeKey).join(",")}`;

export const placed = <Value>(
  list: string,
  entries: Value[] | undefined,
  key: (entry: Value) => string | number,
): Placed<Value>[] => (entries ?? []).map((value) => ({ path: entryPath(list, key(value)), value }));

export const nodesOf = <Node extends { "vpn-node-id": string }>({
  path,
  value,
}: Placed<{ "vpn-nodes"?: { "vpn-node"?: Node[] } }>): Placed<Node>[] =>
  placed(`${path}/vpn-nodes/vpn-node`, value["vpn-nodes"]?.["vpn-node"], (node) => node["vpn-node-id"]);

export const accessesOf = <Access extends { id: string }>({
  path,
  value,
}: Placed<{ "vpn-network-accesses"?: { "vpn-network-access"?: Access[] } }>): Placed<Access>[] =>
  placed(
    `${path}/vpn-network-accesses/vpn-network-access`,
    value["vpn-network-accesses"]?.["vpn-network-access"],
    (access) => access.id,
  );

/** An identity without its module. */
export const identityName = (identity: string | undefined): string | undefined =>
  identity?.slice(identity.indexOf(":") + 1);

export const distinct = <Item>(items: (Item | undefined)[]): Item[] =>
  [...new Set(items)].filter((item) => item !== undefined);

/** The path of a VPN node's service. That of any other record is its own. */
export const serviceOf = (record: string): string => record.split("/vpn-nodes/", 1)[0] ?? record;

/** The PEs of a segment's members, as they were written. */
export const memberNeIdsOf = (segment: Pick<Segment, "member"> | undefined): string[] =>
  (segment?.member ?? []).map((member) => member["ne-id"]);
