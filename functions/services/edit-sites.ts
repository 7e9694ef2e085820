// Removes, moves, adds and changes the accesses of a service.
import type { Order, ServiceKind } from "../../schema/contracts/services.ts";
import { identityName } from "../intents/models.ts";
import {
  type AnyAccess,
  type AnyNode,
  type AnyService,
  POSITION,
  positionOf,
  type SiteAccess,
  type StoredSite,
} from "../short-form/sites.ts";
import { editAccess } from "./edit-access.ts";
import { beyondShortForm } from "./faults.ts";
import { automatic, freeName, setMember } from "./members.ts";
import { type PlacedSite, placeMember } from "./ports.ts";
import { ACCESSES, accessesIn, NAMES, type Vrf, type Vrfs } from "./vrfs.ts";

export interface Held extends Vrf {
  access: AnyAccess;
}

export interface Editing {
  kind: ServiceKind;
  order: Order;
  service: AnyService;
  vrfs: Vrfs;
}

function detach({ vrfs }: Editing, { node, access }: Held): void {
  const others = accessesIn(node).filter((other) => other !== access);
  setMember(node, ACCESSES, others);
  vrfs.vacated.add(node);
}

function setSegment(access: AnyAccess, segment: string | undefined): void {
  const groups = access.group ?? [];
  const others = groups.filter((group) => group["ethernet-segment-identifier"] === undefined);
  const taken = others.map((group) => group["group-id"]);
  const own =
    segment === undefined ? [] : [{ "group-id": freeName(segment, taken), "ethernet-segment-identifier": segment }];
  setMember(access, "group", [...own, ...others]);
}

/** A site that moves takes along all that its accesses hold. */
function attach(editing: Editing, site: PlacedSite, former: Held[]): Held[] {
  const { kind, order, vrfs } = editing;
  const isTied = ({ access }: Held): boolean =>
    Object.keys(access.connection ?? {}).some((one) => one !== "encapsulation");
  if (site.isPlacedAnew && former.some(isTied))
    throw beyondShortForm(placeMember(site), "The site has settings that belong to its present port.");
  if (site.isPlacedAnew && site.segment !== undefined && !vrfs.findsPeers)
    throw beyondShortForm(placeMember(site), "Only an EVPN can attach to a segment.");
  if (site.ports.length < Math.max(1, site.isPlacedAnew ? 0 : former.length))
    throw beyondShortForm(`${site.at}/role`, "The site is on no known port.");
  return site.ports.map((port, index) => {
    const model = former[index] ?? former[0];
    const { node, profile } = vrfs.place(site, port, model);
    const access: AnyAccess = model ? structuredClone(model.access) : { id: site.id };
    const others = accessesIn(node);
    const taken = others.map(({ id }) => id);
    // The site's id may have its former node's in it, which the access must then keep.
    access.id = freeName(node === model?.node ? access.id : site.id, taken);
    if (site.isPlacedAnew) access["interface-id"] = port.name;
    if (site.isPlacedAnew && kind === "l2vpn") setSegment(access, site.segment);
    setMember(access, NAMES[kind].profileOfAccess, profile);
    const inherited = vrfs.profiles.find((one) => one["profile-id"] === profile)?.["svc-mtu"];
    if (order.mtu !== undefined && order.mtu !== inherited) setMember(access, "service/mtu", order.mtu);
    setMember(node, ACCESSES, [...others, access]);
    return { node, profile, access };
  });
}

/** An end that has no VSIs yet faces those that the other end was given, if any. */
function giveVsis(ends: Held[][], isNew: (end: Held[]) => boolean): void {
  const far = ends.find((end) => !isNew(end))?.[0]?.access["vpws-service-instance"];
  const local = far?.["remote-vpws-service-instance"];
  for (const { access } of ends.filter(isNew).flat()) {
    access["vpws-service-instance"] ??= {
      ...(local === undefined ? { "local-vsi-auto": automatic() } : { "local-vpws-service-instance": local }),
      "remote-vsi-auto": automatic(),
    };
  }
}

/** Only a site that would be listed too early gets a new position, so that the PEs of the others see no change. */
function keepOrder({ vrfs }: Editing, ends: Held[][]): void {
  const turns = new Map(vrfs.nodes.flatMap(accessesIn).map((access, turn) => [access, turn]));
  const turnOf = ({ access }: Held): number => turns.get(access) ?? 0;
  let last = { position: 0, turn: -1 };
  for (const end of ends) {
    const [first] = end.toSorted((a, b) => turnOf(a) - turnOf(b));
    if (!first) continue;
    const [turn, had] = [turnOf(first), positionOf(first.access)];
    last = { position: Math.max(had, last.position + Number(turn < last.turn)), turn };
    if (last.position !== had) for (const { access } of end) access[POSITION] = last.position;
  }
}

/** Gives the accesses of each site. `isRetyped` says that the service has just been given its type. */
export function editSites(editing: Editing, sites: PlacedSite[], stored: StoredSite[], isRetyped: boolean): Held[][] {
  const { kind, order, service, vrfs } = editing;
  const nodes = new Map(vrfs.nodes.map((node) => [node["vpn-node-id"], node]));
  const copyOf = ({ node: { value }, access: stored, instance }: SiteAccess): Held[] => {
    const node = nodes.get(value["vpn-node-id"]) as AnyNode;
    const access = accessesIn(node).find((one) => one.id === stored?.id);
    return access ? [{ node, access, profile: instance?.profile }] : [];
  };
  const held = new Map(stored.map((site) => [site, site.accesses.flatMap(copyOf)]));
  const stays = (site: PlacedSite): boolean => !site.isPlacedAnew && site.role === site.stored?.shown.role;
  const staying = new Set(sites.filter(stays).map((site) => site.stored));
  const added = sites.find((site) => !site.stored);
  if (added && order.type === "e-line" && !vrfs.findsPeers)
    throw beyondShortForm(added.at, "The ends of this line are tied to each other by hand.");
  for (const [site, accesses] of held) for (const one of staying.has(site) ? [] : accesses) detach(editing, one);

  const placed = new Map<PlacedSite, Held[]>();
  // Hubs come first, so that it is they who keep the profile and the RDs of a service that gets its first spoke.
  for (const site of sites.toSorted((a, b) => Number(a.role === "spoke") - Number(b.role === "spoke"))) {
    const former = (site.stored && held.get(site.stored)) ?? [];
    placed.set(site, stays(site) ? former : attach(editing, site, former));
    for (const { access } of placed.get(site) ?? []) editAccess(access, kind, site);
  }
  vrfs.dropEmptied();

  const ends = sites.map((site) => placed.get(site) ?? []);
  keepOrder(editing, ends);
  if (identityName(service["vpn-type"]) === "vpws-evpn")
    giveVsis(ends, (end) => isRetyped || !sites[ends.indexOf(end)]?.stored);
  else if (isRetyped) for (const { access } of ends.flat()) delete access["vpws-service-instance"];
  return ends;
}
