// Where the tree is cut into records, and which records make up an intent.
import type { IntentKind } from "../../schema/contracts/common.ts";
import { isEmpty, type Members, type Value } from "../../yang/engine/data.ts";
import { formatPath, formatStep, type Path, parsePath, stepTo } from "../../yang/engine/path.ts";
import { memoize, type SchemaNode } from "../../yang/engine/schema.ts";
import { setChild, skeletonOf } from "../../yang/engine/tree.ts";
import { networkSchema } from "../../yang/models.ts";
import { plainName } from "../pe-names.ts";

export type CutName =
  | "top"
  | "profile"
  | "network"
  | "network-profile"
  | "network-node"
  | "sap-service"
  | "sap"
  | "bearer"
  | "segment"
  | "group-profile"
  | "service-circuit"
  | "network-circuit"
  | "l2vpn"
  | "l2vpn-node"
  | "l3vpn"
  | "l3vpn-node";

export interface Cut {
  name: CutName;
  /** Set where the record heads an intent. The others belong to the intent above them. */
  kind?: IntentKind;
  /** The intent has records below its head. */
  compound?: true;
  /** The members that the records below it depend on. A change to one has those checked again. */
  inherited?: string[] | "all";
  /** An intent refers only to those of its own stage or an earlier one. */
  stage: number;
}

export const SEGMENTS = "/ietf-ethernet-segment:ethernet-segments/ethernet-segment";
export const L2_SERVICES = "/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services/vpn-service";
export const L3_SERVICES = "/ietf-l3vpn-ntw:l3vpn-ntw/vpn-services/vpn-service";
export const NETWORKS = "/ietf-network:networks/network";
export const BEARERS = "/ietf-bearer-svc:bearers/bearer";
export const SERVICE_CIRCUITS = "/ietf-ac-svc:attachment-circuits/ac";
export const GROUP_PROFILES = "/ietf-ac-svc:attachment-circuits/ac-group-profile";

export const ROOT: SchemaNode = networkSchema.root;

const identifiersUnder = (path: string): string[] =>
  [...networkSchema.node(`${path}/valid-provider-identifiers`).children.values()].map((list) => list.schemaPath);

const PROFILES = [
  "/ietf-key-chain:key-chains/key-chain",
  "/ietf-routing-policy:routing-policy/policy-definitions/policy-definition",
  "/ietf-bearer-svc:locations/customer",
  "/ietf-ac-svc:service-provisioning-profiles/service-profile-identifier",
  ...identifiersUnder("/ietf-ac-svc:specific-provisioning-profiles"),
  ...identifiersUnder("/ietf-l2vpn-ntw:l2vpn-ntw/vpn-profiles"),
  ...identifiersUnder("/ietf-l3vpn-ntw:l3vpn-ntw/vpn-profiles"),
];
const NETWORK_PROFILES = [
  `${NETWORKS}/ietf-ac-ntw:ac-profile`,
  ...identifiersUnder(`${NETWORKS}/ietf-ac-ntw:specific-provisioning-profiles`),
];

const LISTS: [schemaPaths: string[], cut: Cut][] = [
  // Routing policies name interfaces.
  [["/ietf-interfaces:interfaces/interface"], { name: "profile", kind: "profile", stage: 0 }],
  [PROFILES, { name: "profile", kind: "profile", stage: 1 }],
  [[BEARERS], { name: "bearer", kind: "bearer", stage: 2 }],
  [[SEGMENTS], { name: "segment", kind: "ethernet-segment", stage: 3 }],
  [[GROUP_PROFILES], { name: "group-profile", kind: "profile", stage: 4 }],
  [[SERVICE_CIRCUITS], { name: "service-circuit", kind: "attachment-circuit", stage: 5 }],
  [[NETWORKS], { name: "network", kind: "network", inherited: ["network-types"], stage: 6 }],
  [NETWORK_PROFILES, { name: "network-profile", kind: "profile", stage: 7 }],
  [[`${NETWORKS}/node`], { name: "network-node", kind: "network", compound: true, stage: 8 }],
  [[`${NETWORKS}/node/ietf-sap-ntw:service`], { name: "sap-service", stage: 8 }],
  [[`${NETWORKS}/node/ietf-sap-ntw:service/sap`], { name: "sap", stage: 8 }],
  [[`${NETWORKS}/node/ietf-ac-ntw:ac`], { name: "network-circuit", kind: "attachment-circuit", stage: 9 }],
  [[L2_SERVICES], { name: "l2vpn", kind: "l2vpn", compound: true, inherited: "all", stage: 10 }],
  [[`${L2_SERVICES}/vpn-nodes/vpn-node`], { name: "l2vpn-node", stage: 10 }],
  [[L3_SERVICES], { name: "l3vpn", kind: "l3vpn", compound: true, inherited: "all", stage: 11 }],
  [[`${L3_SERVICES}/vpn-nodes/vpn-node`], { name: "l3vpn-node", stage: 11 }],
];

/** What a top-level container holds outside those lists, such as the defined sets of routing policy. */
const TOP: Cut = { name: "top", kind: "profile", inherited: ["defined-sets"], stage: 0 };

export const CUTS: ReadonlyMap<SchemaNode, Cut> = new Map([
  ...[...ROOT.children.values()].filter((node) => node.config).map((node) => [node, TOP] as const),
  ...LISTS.flatMap(([paths, cut]) => paths.map((path) => [networkSchema.node(path), cut] as const)),
]);

/** Whether there is a cut at or below the node. */
export const leadsToCut = memoize((node: SchemaNode): boolean =>
  [...CUTS.keys()].some((cut) => `${cut.schemaPath}/`.startsWith(`${node.schemaPath}/`)),
);

/** Where a record is. */
export interface RecordLocation {
  path: string;
  steps: Path;
  node: SchemaNode;
  cut: Cut;
  /** The path of the intent's head record. */
  intent: string;
}

/** An L2VPN or L3VPN service's own record, from which every node inherits. */
export const isService = ({ cut }: Pick<RecordLocation, "cut">): boolean => cut.inherited === "all";

export const isVpnNode = ({ cut }: Pick<RecordLocation, "cut">): boolean => cut.name.endsWith("vpn-node");

/** A record's own configuration: that of its subtree, less the records below it. */
export interface ConfigRecord extends RecordLocation {
  config: Members;
}

/** The records that a path runs through, outermost first. */
export function locationsOn(steps: Path): RecordLocation[] {
  const locations: RecordLocation[] = [];
  let path = "";
  for (const [index, step] of steps.entries()) {
    path += formatStep(step);
    const cut = CUTS.get(step.node);
    if (!cut || (step.node.kind === "list" && !step.keys)) continue;
    locations.push({
      path,
      steps: steps.slice(0, index + 1),
      node: step.node,
      cut,
      intent: cut.kind ? path : (locations.at(-1)?.intent ?? path),
    });
  }
  return locations;
}

/** The record that holds the node at a canonical path. */
export function locationOf(path: string): RecordLocation {
  const location = locationsOn(parsePath(ROOT, path)).at(-1);
  if (!location) throw new Error(`No record holds ${path}.`);
  return location;
}

/**
 * Cuts up the members of the node at `steps`, parents first.
 * The node's own record, if it is one, is included. `watch` is told the count as it grows.
 */
export function split(members: Members, steps: Path = [], watch?: (count: number) => void): Map<string, ConfigRecord> {
  const records = new Map<string, ConfigRecord>();

  /** Returns what stays with the enclosing record. */
  function carve(node: SchemaNode, value: Members, here: Path, path: string, above: string): Members | undefined {
    const cut = CUTS.get(node);
    const intent = cut?.kind ? path : above;
    const own = { ...value };
    if (cut) records.set(path, { path, steps: here, node, cut, intent, config: own });
    watch?.(records.size);
    for (const member in value) {
      const child = node.children.get(member);
      if (!child || !leadsToCut(child)) continue;
      let left: Members | undefined;
      for (const entry of child.kind === "list" ? (value[member] as Members[]) : [value[member] as Members]) {
        const step = stepTo(child, entry);
        left = carve(child, entry, [...here, step], path + formatStep(step), intent);
      }
      setChild(own, child, left);
    }
    if (cut && isEmpty(own)) records.delete(path);
    return cut ? undefined : own;
  }

  carve(steps.at(-1)?.node ?? ROOT, members, steps, formatPath(steps), locationsOn(steps).at(-1)?.intent ?? "");
  return records;
}

/** Puts records together into the members of the node `depth` steps down. Siblings keep the order given. */
export function assemble(records: Iterable<Pick<ConfigRecord, "steps" | "config">>, depth = 0): Members {
  const root: Members = {};
  const entries = new Map<string, Members>();
  const made = new Set<Value>([root]);
  for (const { steps, config } of [...records].sort((a, b) => a.steps.length - b.steps.length)) {
    let members = root;
    let path = "";
    for (const step of steps.slice(depth)) {
      const { member } = step.node;
      path += formatStep(step);
      let next = step.keys ? entries.get(path) : (members[member] as Members | undefined);
      if (!next || !made.has(next)) {
        // What a record's own configuration holds is shared, so it is copied before anything is added to it.
        next = { ...(next ?? skeletonOf(step)) };
        made.add(next);
        if (step.keys) {
          entries.set(path, next);
          members[member] ??= [];
          (members[member] as Members[]).push(next);
        } else members[member] = next;
      }
      members = next;
    }
    Object.assign(members, config);
  }
  return root;
}

/** The PE that a network's record is for, in plain spelling. That of a VPN node is for the rules to say. */
export const elementOf = ({ steps }: RecordLocation): string | undefined =>
  steps[2]?.node.name === "node" ? plainName(String(steps[2].keys?.[0])) : undefined;
