// Reviews an L3NM service: draws its automatic values, claims what must be unique, and applies the rules.
import { quote } from "../../../yang/engine/data.ts";
import { networkSchema } from "../../../yang/models.ts";
import { L3_SERVICES } from "../../store/layout.ts";
import { checkCircuitReferences, holderOfAccess } from "../attachment-circuit.ts";
import { drawTargets, holdRd, holdSuffixedRds, holdTargets } from "../bgp.ts";
import { checkLinks, checkVlanRanges, holdTunnels, holdVlan, namesOfPe, portScope } from "../connection.ts";
import { checkOverlaps, reviewIpConnection } from "../ip-connection.ts";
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
import { checkBgpInstances, checkNeId, checkTopology } from "../topology.ts";
import { type ActiveProfile, activesOf, instancesOf, type L3Instance, profilesOf } from "./instances.ts";
import { checkMulticast, checkRouting } from "./routing.ts";

const SERVICE = networkSchema.node(L3_SERVICES);

function reviewProfile(
  review: Review,
  owner: string,
  profile: Placed<L3Profile | ActiveProfile>,
  instances: L3Instance[],
): void {
  holdRd(review, owner, profile, instances);
  checkMulticast(review, profile);
  for (const family of profile.value["address-family"] ?? []) {
    const path = `${entryPath(`${profile.path}/address-family`, family["address-family"])}/vpn-targets`;
    holdTargets(review, owner, path, family["vpn-targets"]?.["vpn-target"]);
  }
}

export function noteProfiles(review: Review, service: Placed<L3Service>): void {
  for (const { path, value } of profilesOf(service))
    review.claim({ space: "l3-profile", scope: value["profile-id"], value: "", at: path, mode: "note" });
}

/** The module's leafrefs lack the predicates, and would accept another service's profile. */
function checkOwnProfile(review: Review, at: string, name: string, own: (string | undefined)[], list: string): void {
  if (own.includes(name)) return;
  // A name that no service has is a dangling leafref, and the model's fault says so.
  if (review.lowest("l3-profile", name) === undefined) review.dangling(at, entryPath(list, name));
  else
    review.error(
      "own-profile",
      at,
      `${quote(name)} is not a profile of its own. Add it at ${entryPath(list, name)}, or name one that is there.`,
    );
}

function reviewNode(review: Review, service: Placed<L3Service>, node: Placed<L3Node>, instances: L3Instance[]): void {
  const defined = profilesOf(service).map(({ value }) => value["profile-id"]);
  checkNeId(review, node);
  checkCircuitReferences(review, node);
  checkBgpInstances(review, instances);
  for (const active of activesOf(node)) {
    checkOwnProfile(
      review,
      `${active.path}/profile-id`,
      active.value["profile-id"],
      defined,
      `${service.path}/vpn-instance-profiles/vpn-instance-profile`,
    );
    reviewProfile(review, service.path, active, instances);
  }
  const subnets = accessesOf<L3Access>(node).flatMap((access) => {
    const { connection, "interface-id": port, "vpn-instance-profile": profile } = access.value;
    const neId = node.value["ne-id"];
    if (profile !== undefined) {
      const list = `${node.path}/active-vpn-instance-profiles/vpn-instance-profile`;
      checkOwnProfile(
        review,
        `${access.path}/vpn-instance-profile`,
        profile,
        instances.map((instance) => instance.profile),
        list,
      );
    }
    if (connection?.encapsulation && port !== undefined && neId !== undefined) {
      holdVlan(review, holderOfAccess(review, access), access.path, portScope(neId, port), connection.encapsulation);
    }
    holdTunnels(review, service.path, { path: `${access.path}/connection`, value: connection }, namesOfPe(node.value));
    checkLinks(review, { path: `${access.path}/connection`, value: connection });
    checkRouting(review, access);
    return reviewIpConnection(review, { path: `${access.path}/ip-connection`, value: access.value["ip-connection"] });
  });
  checkOverlaps(review, subnets);
}

const allInstances = (service: Placed<L3Service>, asn: number): L3Instance[][] => {
  const profiles = profilesOf(service);
  return nodesOf<L3Node>(service).map((node) => instancesOf(profiles, node, asn));
};

export function reviewL3vpn(review: Review, service: Placed<L3Service>): void {
  const { path, value } = service;
  const asked = allInstances(service, review.asn);
  checkVlanRanges(review, SERVICE, service);
  drawTargets(review, path, value["vpn-service-topology"], profilesOf(service));
  noteProfiles(review, service);
  for (const profile of profilesOf(service)) reviewProfile(review, path, profile, asked.flat());
  for (const [index, node] of nodesOf<L3Node>(service).entries()) reviewNode(review, service, node, asked[index] ?? []);

  const assigned = review.withAssigned(service);
  const instances = (assigned === service ? asked : allInstances(assigned, review.asn)).flat();
  holdSuffixedRds(review, path, instances);
  if (review.isWhole(path)) checkTopology(review, service, instances);
}
