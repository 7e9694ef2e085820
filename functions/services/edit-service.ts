// Turns an order into the service that it asks for: a copy of the stored one, changed only where the order differs from it.
import type { Order, ServiceKind } from "../../schema/contracts/services.ts";
import { isHubAndSpoke } from "../intents/bgp.ts";
import type { RecordReader } from "../intents/review.ts";
import { PROTOCOLS, snoopingMember } from "../intents/snooping/protocols.ts";
import type { Reading } from "../short-form/read.ts";
import type { AnyService } from "../short-form/sites.ts";
import { type Editing, editSites, type Held } from "./edit-sites.ts";
import { badMember, beyondShortForm, textOf } from "./faults.ts";
import { automatic, common, setMember } from "./members.ts";
import type { PlacedSite } from "./ports.ts";
import { accessesIn, NAMES, Vrfs } from "./vrfs.ts";

const TOPOLOGY = "vpn-service-topology";
const [LEAST_MTU, MOST_MTU] = [68, 65_535];

export const kindOf = ({ type }: Order): ServiceKind => (type === "ip-vpn" ? "l3vpn" : "l2vpn");

function newService(id: string, kind: ServiceKind): AnyService {
  const own =
    kind === "l2vpn"
      ? {
          "bgp-ad-enabled": true,
          "signaling-type": common("bgp-signaling"),
          "wirebook-allocation:evi-auto": automatic(),
        }
      : { "vpn-type": common("l3vpn"), [TOPOLOGY]: common("any-to-any") };
  const service = { "vpn-id": id, ...own } as AnyService;
  const profile = { "profile-id": "main", "rd-auto-suffix": automatic(), "wirebook-allocation:rt-auto": automatic() };
  setMember(service, NAMES[kind].profiles, [profile]);
  return service;
}

/** Tells whether the type or the transport changes. */
function setType({ kind, order, service, vrfs }: Editing, reading: Reading | undefined): boolean {
  const { type, transport = "mpls" } = order;
  const form = reading?.form;
  if (type === form?.type && transport === form.transport) return false;
  const member = type === form?.type ? "/transport" : "/type";
  if (form && !vrfs.findsPeers) throw beyondShortForm(member, "This service is not built as an order would build it.");
  if (form && type !== form.type && [type, form.type].includes("e-tree") && !vrfs.followsRoles)
    throw beyondShortForm(member, "This service's route targets were chosen by hand, and follow no role.");
  if (transport !== form?.transport) {
    delete service["wirebook-allocation:vni"];
    setMember(service, "wirebook-allocation:vni-auto", transport === "vxlan" ? automatic() : undefined);
  }
  if (kind === "l3vpn") return true;
  const overMpls = type === "e-line" ? "vpws-evpn" : "mpls-evpn";
  setMember(service, "vpn-type", common(transport === "vxlan" ? "vxlan-evpn" : overMpls));
  const topology = { "e-lan": common("any-to-any"), "e-tree": common("hub-spoke") }[type as string];
  if (type !== form?.type || type === "e-line") setMember(service, TOPOLOGY, topology);
  return true;
}

function setTopology({ order, service, vrfs }: Editing, sites: PlacedSite[], reading: Reading | undefined): void {
  // With two sites and no topology, it would be read as a line.
  const isReadAsLine = order.transport === "vxlan" && sites.length === 2 && service[TOPOLOGY] === undefined;
  if (order.type === "e-lan" && isReadAsLine) setMember(service, TOPOLOGY, common("any-to-any"));
  const [has, had] = [sites, reading?.form.sites ?? []].map((some) => some.some(({ role }) => role === "spoke"));
  if (order.type !== "ip-vpn" || has === had || has === isHubAndSpoke(service[TOPOLOGY]) || !vrfs.followsRoles) return;
  setMember(service, TOPOLOGY, common(has ? "hub-spoke" : "any-to-any"));
}

/** An L2VPN has it in its profiles, and an L3VPN only in its accesses. */
function setMtu({ kind, order: { mtu }, vrfs }: Editing): void {
  if (mtu !== undefined && (mtu < LEAST_MTU || mtu > MOST_MTU))
    throw badMember("/mtu", `Expected ${LEAST_MTU} to ${MOST_MTU} bytes.`);
  for (const profile of kind === "l2vpn" ? vrfs.profiles : []) setMember(profile, "svc-mtu", mtu);
  for (const node of vrfs.nodes) {
    const actives = vrfs.activesOf(node);
    for (const active of actives) delete active["svc-mtu"];
    const inherits = kind === "l2vpn" && actives.length > 0;
    for (const access of accessesIn(node)) setMember(access, "service/mtu", inherits ? undefined : mtu);
  }
}

function setSnooping({ order, service }: Editing, reading: Reading | undefined, isRetyped: boolean): void {
  for (const protocol of PROTOCOLS) {
    const member = `${protocol}-snooping` as const;
    const [wanted = false, had = false] = [order[member], reading?.form[member]];
    if (wanted && (!had || isRetyped) && (order.type === "e-line" || order.type === "ip-vpn"))
      throw badMember(`/${member}`, `An ${order.type} does not snoop. Leave this out, or order an e-lan.`);
    if (wanted !== had) setMember(service, `${snoopingMember(protocol)}/enabled`, wanted || undefined);
  }
}

export interface Edited {
  service: AnyService;
  /** Of each site, in the order's order. */
  accesses: Held[][];
}

export function editService(
  reader: RecordReader,
  id: string,
  order: Order,
  sites: PlacedSite[],
  reading: Reading | undefined,
): Edited {
  const [kind, form] = [kindOf(order), reading?.form];
  const service = reading ? structuredClone(reading.service) : newService(id, kind);
  const editing = { kind, order, service, vrfs: new Vrfs(reader, kind, service) };
  const isRetyped = setType(editing, reading);
  setMember(service, "customer-name", textOf("/customer", order.customer, form?.customer));
  setMember(service, "vpn-name", textOf("/name", order.name, form?.name));
  const { enabled = true } = order;
  if (enabled !== form?.enabled)
    setMember(service, "status/admin-status", { status: common(enabled ? "admin-up" : "admin-down") });
  if (order.mtu !== form?.mtu) setMtu(editing);
  setSnooping(editing, reading, isRetyped);
  setTopology(editing, sites, reading);
  return { service, accesses: editSites(editing, sites, reading?.sites ?? [], isRetyped) };
}
