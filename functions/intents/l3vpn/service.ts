// Reviews an L3NM service: draws its automatic values, claims what must be unique, and applies the rules.
import { quote } from "../../../yang/engine/data.ts";
import { networkSchema } from "../../../yang/models.ts";
import { plainName } from "../../pe-names.ts";
import { L3_SERVICES } from "../../store/layout.ts";
import { reviewAttachments } from "../access.ts";
import { checkAccessLink } from "../access-link.ts";
import { elementOfNode } from "../attachment.ts";
import { drawTargets, holdRd, type VpnTarget } from "../bgp.ts";
import { checkCircuitReferences } from "../circuit-rules.ts";
import { checkLinks, checkVlanRanges, holdTunnels, namesOfPe } from "../connection.ts";
import { holdVni } from "../evpn-identifiers.ts";
import { reviewIpConnection } from "../ip-connection.ts";
import {
  accessesOf,
  entryPath,
  type L3Access,
  type L3Node,
  type L3Profile,
  type L3Service,
  nodesOf,
  type Placed,
} from "../models.ts";
import type { Review } from "../review.ts";
import { holdTargets } from "../route-targets.ts";
import { checkCarriersCarrier, checkRouting } from "../routing.ts";
import { checkBgpInstances, checkDeclinedRds, checkRoles, checkTopology } from "../topology.ts";
import { keepRdBases, reviewVrfRds } from "../vrf-rds.ts";
import { keepFirstProfiles } from "../vrfs.ts";
import { checkDuplicateAddresses, checkOverlaps, checkPrimaryAddress } from "./addressing.ts";
import { type ActiveProfile, activesOf, instancesOf, type L3Instance, profilesOf } from "./instances.ts";
import { type Link, linksOf } from "./links.ts";
import { checkMulticast, checkRendezvousPoints } from "./multicast.ts";

const SERVICE = networkSchema.node(L3_SERVICES);

function reviewProfile(
  review: Review,
  owner: string,
  profile: Placed<L3Profile | ActiveProfile>,
  instances: L3Instance[],
): void {
  holdRd(review, owner, profile, instances);
  checkMulticast(review, profile);
}

const targetsOf = ({ path, value }: Placed<L3Profile | ActiveProfile>): Placed<VpnTarget[] | undefined>[] =>
  (value["address-family"] ?? []).map((family) => ({
    path: `${entryPath(`${path}/address-family`, family["address-family"])}/vpn-targets`,
    value: family["vpn-targets"]?.["vpn-target"],
  }));

export function noteProfiles(review: Review, service: Placed<L3Service>): void {
  for (const { path, value } of profilesOf(service))
    review.claim({ space: "l3-profile", scope: value["profile-id"], value: "", at: path, mode: "note" });
}

/** The profiles that one may name: the list that holds them, and its entries now and before this commit. */
interface OwnProfiles {
  list: string;
  now: Placed<unknown>[];
  before: Placed<unknown>[];
}

/** RFC 9182 points these leafrefs at the profiles of all services at once, so the model alone cannot keep a node to its own. */
function checkOwnProfile(review: Review, at: string, name: string, { list, now, before }: OwnProfiles): void {
  const target = entryPath(list, name);
  const isTarget = ({ path }: Placed<unknown>): boolean => path === target;
  if (now.some(isTarget)) return;
  // A profile that is being deleted, or that no service has, leaves a dangling leafref as in any other model.
  if (before.some(isTarget) || review.lowest("l3-profile", name) === undefined) review.dangling(at, target);
  else {
    const message = `${quote(name)} is not a profile of its own. Add it at ${target}, or name one that is there.`;
    review.error("own-profile", at, message);
  }
}

function reviewAccess(review: Review, service: string, node: L3Node, access: Placed<L3Access>): void {
  const { path, value } = access;
  const connection = { path: `${path}/connection`, value: value.connection };
  holdTunnels(review, service, connection, namesOfPe({ ...node, "ne-id": elementOfNode(review, node) }));
  checkLinks(review, connection);
  checkAccessLink(review, node, access);
  checkPrimaryAddress(review, access);
  reviewIpConnection(review, { path: `${path}/ip-connection`, value: value["ip-connection"] });
}

function reviewNode(review: Review, service: Placed<L3Service>, node: Placed<L3Node>, instances: L3Instance[]): void {
  const defined: OwnProfiles = {
    list: `${service.path}/vpn-instance-profiles/vpn-instance-profile`,
    now: profilesOf(service),
    before: profilesOf({ ...service, value: review.stored<L3Service>(service.path) ?? service.value }),
  };
  const activated: OwnProfiles = {
    list: `${node.path}/active-vpn-instance-profiles/vpn-instance-profile`,
    now: activesOf(node),
    before: activesOf({ ...node, value: review.stored<L3Node>(node.path) ?? node.value }),
  };
  checkRoles(review, service.value, instances);
  reviewAttachments(review, service, node);
  checkCircuitReferences(review, node);
  checkBgpInstances(review, instances);
  for (const active of activesOf(node)) {
    checkOwnProfile(review, `${active.path}/profile-id`, active.value["profile-id"], defined);
    reviewProfile(review, service.path, active, instances);
  }
  for (const access of accessesOf<L3Access>(node)) {
    const profile = access.value["vpn-instance-profile"];
    if (profile !== undefined) checkOwnProfile(review, `${access.path}/vpn-instance-profile`, profile, activated);
    reviewAccess(review, service.path, node.value, access);
  }
}

/** The links are one node's. */
function checkLinksOfNode(review: Review, links: Link[]): void {
  for (const { access, circuit, ip, instance } of links) {
    if (!access) continue;
    checkRouting(review, access, { ip, asn: instance.asn });
    checkCarriersCarrier(review, access, circuit?.value);
  }
  checkOverlaps(review, links);
}

const allInstances = (service: Placed<L3Service>, asn: number): L3Instance[][] => {
  const profiles = profilesOf(service);
  return nodesOf<L3Node>(service).map((node) =>
    instancesOf(profiles, node, asn, service.value["vpn-service-topology"]),
  );
};

export function reviewL3vpn(review: Review, written: Placed<L3Service>): void {
  const service = keepFirstProfiles(review, written);
  const { path, value } = service;
  const asked = allInstances(service, review.asn).map((vrfs) => keepRdBases(review, vrfs));
  checkVlanRanges(review, SERVICE, service);
  holdVni(review, service);
  drawTargets(
    review,
    path,
    value["vpn-service-topology"],
    profilesOf(service),
    profilesOf(review.former(path) ?? service),
  );
  noteProfiles(review, service);
  for (const profile of profilesOf(service)) reviewProfile(review, path, profile, asked.flat());
  holdTargets(
    review,
    path,
    [...profilesOf(service), ...nodesOf<L3Node>(service).flatMap(activesOf)].flatMap(targetsOf),
  );
  for (const [index, node] of nodesOf<L3Node>(service).entries()) reviewNode(review, service, node, asked[index] ?? []);

  const assigned = review.withAssigned(service);
  const byNode = assigned === service ? asked : allInstances(assigned, review.asn);
  const instances = byNode.flat();
  const elements = nodesOf<L3Node>(service)
    .map((node) => elementOfNode(review, node.value))
    .map((name) => name && plainName(name));
  reviewVrfRds(
    review,
    path,
    byNode.flatMap((own, index) => own.map((vrf) => ({ ...vrf, element: elements[index] }))),
  );
  checkRendezvousPoints(review, instances);
  const links = nodesOf<L3Node>(service).map((node, index) => linksOf(review, node, byNode[index] ?? []));
  for (const own of links) checkLinksOfNode(review, own);
  if (!review.isWhole(path)) return;
  checkTopology(review, service, instances);
  checkDeclinedRds(review, service, instances);
  checkDuplicateAddresses(review, links.flat());
}
