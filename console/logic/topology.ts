// A service as a graph: its PEs, their accesses, and what joins them.
import type { OperStatus, Sync } from "../../schema/contracts/common.ts";
import type { CarriedService, StatusDetail } from "../../schema/contracts/intents.ts";
import { nameOf } from "./paths.ts";

export interface Access {
  id: string;
  /** Its port and VLAN, or the circuit that it names. */
  attachment: string;
  segments: string[];
  status: OperStatus;
  message: string | null;
}

export interface Pe {
  id: string;
  element: string | null;
  role: "hub" | "spoke" | undefined;
  status: OperStatus;
  sync: Sync;
  message: string | null;
  accesses: Access[];
  /** A pseudowire's far end that is no node of this service. */
  isExternal?: true;
}

export interface Link {
  kind: "pseudowire" | "hub-spoke" | "core";
  from: string;
  /** Absent for a link to the provider's core, through which any PE reaches any other. */
  to?: string;
  label?: string;
}

export interface Topology {
  pes: Pe[];
  links: Link[];
}

type Tree = Record<string, unknown>;
export type ReportedNode = StatusDetail["nodes"][number];

const at = (tree: unknown, ...members: string[]): unknown =>
  members.reduce((node, member) => (node as Tree | undefined)?.[member], tree);
const listAt = (tree: unknown, ...members: string[]): Tree[] => (at(tree, ...members) ?? []) as Tree[];

export function attachmentOf(access: Tree): string {
  const encapsulation = at(access, "connection", "encapsulation");
  const tags = [
    at(encapsulation, "dot1q", "cvlan-id"),
    at(encapsulation, "qinq", "svlan-id"),
    at(encapsulation, "qinq", "cvlan-id"),
  ].filter((tag) => tag !== undefined);
  const circuit = at(access, "ietf-ac-glue:ac-ntw-ref", "ac-ref") ?? access["ietf-ac-glue:ac-svc-ref"];
  const port = access["interface-id"] ?? (circuit && `circuit ${circuit}`);
  return [port, tags.length > 0 && `VLAN ${tags.join(".")}`].filter(Boolean).join(" · ");
}

function toPe(service: CarriedService, node: ReportedNode | undefined): Pe {
  const reports = new Map(node?.accesses.map((access) => [nameOf(access.path), access]));
  return {
    id: service["vpn-node-id"],
    element: service["ne-id"],
    role: (["hub", "spoke"] as const).find((role) => service.role?.endsWith(`${role}-role`)),
    status: node?.status ?? "op-unknown",
    sync: node?.sync ?? "pending",
    message: node?.message ?? null,
    accesses: service.accesses.map((access) => ({
      id: access.id,
      attachment: attachmentOf(access),
      segments: listAt(access, "group").flatMap((group) => (group["ethernet-segment-identifier"] as string) ?? []),
      status: reports.get(access.id)?.status ?? "op-unknown",
      message: reports.get(access.id)?.message ?? null,
    })),
  };
}

const externalPe = (id: string): Pe => ({
  id,
  element: null,
  role: undefined,
  status: "op-unknown",
  sync: "pending",
  message: null,
  accesses: [],
  isExternal: true,
});

function vsisOf({ accesses }: CarriedService, end: "local" | "remote"): unknown[] {
  return accesses.flatMap(({ "vpws-service-instance": vsi }) => {
    return at(vsi, `${end}-vpws-service-instance`) ?? at(vsi, `${end}-vsi-auto`, `auto-${end}-vsi`) ?? [];
  });
}

/** Those that LDP or L2TP signal, and those of EVPN-VPWS, whose ends name each other's service instance. */
function pseudowiresOf(services: CarriedService[]): Link[] {
  const ends = services.flatMap((service) =>
    [service["ne-id"], service["router-id"], ...vsisOf(service, "local")].map((name) => ({ name, service })),
  );
  const named = Map.groupBy(ends, ({ name }) => name);
  const idsOf = (name: unknown): string[] => named.get(name)?.map(({ service }) => service["vpn-node-id"]) ?? [];
  return services.flatMap((service) => {
    const wire = { kind: "pseudowire" as const, from: service["vpn-node-id"] };
    const signalled = listAt(service.node, "signaling-option", "ldp-or-l2tp", "pw-peer-list").map((peer) => ({
      ...wire,
      to: idsOf(peer["peer-addr"])[0] ?? String(peer["peer-addr"]),
      label: `vc-id ${peer["vc-id"]}`,
    }));
    return [...signalled, ...vsisOf(service, "remote").flatMap((vsi) => idsOf(vsi).map((to) => ({ ...wire, to })))];
  });
}

export function topologyOf(services: CarriedService[], reported: ReportedNode[]): Topology {
  const reports = new Map(reported.map((node) => [node.path, node]));
  const pes = services.map((service) => toPe(service, reports.get(service.path)));
  const ids = new Set(pes.map(({ id }) => id));
  const pairs = pseudowiresOf(services)
    .filter(({ from, to }) => from !== to)
    .map((link) => [JSON.stringify([link.from, link.to].sort()), link] as const);
  const wires = [...new Map(pairs).values()];
  const { hub: hubs = [], spoke: spokes = [] } = Object.groupBy(pes, ({ role }) => role ?? "any");
  const direct =
    wires.length > 0
      ? wires
      : hubs.flatMap((hub) => spokes.map((spoke): Link => ({ kind: "hub-spoke", from: hub.id, to: spoke.id })));
  const joined = new Set(direct.flatMap(({ from, to = from }) => [from, to]));
  return {
    pes: [...pes, ...[...joined].filter((id) => !ids.has(id)).map(externalPe)],
    links: [...direct, ...pes.filter(({ id }) => !joined.has(id)).map(({ id }): Link => ({ kind: "core", from: id }))],
  };
}
