// Reviews an L2NM service: draws its automatic values, claims what must be unique, and applies the rules.
import { networkSchema } from "../../../yang/models.ts";
import { plainName } from "../../pe-names.ts";
import { L2_SERVICES } from "../../store/layout.ts";
import { reviewAttachments } from "../access.ts";
import { checkAccessLink } from "../access-link.ts";
import { type Attachment, elementOfNode } from "../attachment.ts";
import { drawTargets, holdRd } from "../bgp.ts";
import { checkCircuitReferences } from "../circuit-rules.ts";
import { checkLinks, checkVlanRanges, holdPseudowire, namesOfPe } from "../connection.ts";
import { tellSegments } from "../ethernet-segment.ts";
import { holdEvi, holdVni } from "../evpn-identifiers.ts";
import {
  accessesOf,
  entryPath,
  identityName,
  type L2Access,
  type L2Node,
  type L2Service,
  nodesOf,
  type Placed,
} from "../models.ts";
import { checkLag } from "../rates.ts";
import type { Review } from "../review.ts";
import { holdTargets } from "../route-targets.ts";
import { checkSnooping } from "../snooping/protocols.ts";
import { checkBgpInstances, checkDeclinedRds, checkRoles, checkTopology } from "../topology.ts";
import { keepRdBases, reviewVrfRds } from "../vrf-rds.ts";
import { keepFirstProfiles } from "../vrfs.ts";
import {
  checkAttachmentIdentifiers,
  checkMtus,
  checkPrimaries,
  checkPseudowires,
  checkSignalledValues,
} from "./agreement.ts";
import { deriveRouteTargets } from "./derived-targets.ts";
import { holdEdgeIds } from "./edge-ids.ts";
import { checkEnd, checkEndCount, checkRemoteCeIds } from "./ends.ts";
import { instanceOfAccess, instancesOf, type L2Instance, profilesOf } from "./instances.ts";
import { checkMesh } from "./mesh.ts";
import { checkAllActive, checkSegmentOfPort } from "./multihoming.ts";
import { checkSignalingOption, checkSignalingType, usesBgp } from "./signaling.ts";
import { checkVni } from "./vni.ts";
import { reviewVsis } from "./vsi.ts";

const SERVICE = networkSchema.node(L2_SERVICES);

function reviewNode(
  review: Review,
  service: Placed<L2Service>,
  node: Placed<L2Node>,
  instances: L2Instance[],
): Attachment[] {
  const { path, value } = node;
  const discovery = value["bgp-auto-discovery"];
  checkRoles(review, service.value, instances);
  checkCircuitReferences(review, node);
  checkSignalingOption(review, service.value, node);
  checkSnooping(review, service.value, node);
  if (usesBgp(service.value)) checkBgpInstances(review, instances);
  if (discovery) holdRd(review, service.path, { path: `${path}/bgp-auto-discovery`, value: discovery }, instances);
  const inheritedMtu = ({ access }: Attachment) => access && instanceOfAccess(instances, access)?.mtu;
  const attachments = reviewAttachments(review, service, node, inheritedMtu);
  const element = elementOfNode(review, value);
  for (const attachment of attachments) checkSegmentOfPort(review, element, value["router-id"], attachment);
  for (const { "peer-addr": peer, "vc-id": vcId } of value["signaling-option"]?.["ldp-or-l2tp"]?.["pw-peer-list"] ??
    []) {
    holdPseudowire(
      review,
      service.path,
      entryPath(`${path}/signaling-option/ldp-or-l2tp/pw-peer-list`, peer, vcId),
      namesOfPe({ ...value, "ne-id": element }),
      peer,
      vcId,
    );
  }
  for (const access of accessesOf<L2Access>(node)) {
    checkLinks(review, { path: `${access.path}/connection`, value: access.value.connection });
    const mtu = instanceOfAccess(instances, access.value)?.mtu;
    checkAccessLink(review, value, access, mtu);
    checkLag(review, access, mtu);
    checkEnd(review, service.value, value, access);
    tellSegments(review, value, access, instanceOfAccess(instances, access.value)?.localAsn);
  }
  return attachments;
}

const allInstances = (service: Placed<L2Service>, asn: number): L2Instance[][] => {
  const profiles = profilesOf(service);
  return nodesOf<L2Node>(service).map((node) =>
    instancesOf(profiles, node, asn, service.value["vpn-service-topology"]),
  );
};

export function reviewL2vpn(review: Review, written: Placed<L2Service>): void {
  const service = keepFirstProfiles(review, written);
  const { path, value } = service;
  const nodes = nodesOf<L2Node>(service);
  const asked = allInstances(service, review.asn).map((vrfs) => keepRdBases(review, vrfs));
  checkSignalingType(review, service);
  checkVlanRanges(review, SERVICE, service);
  holdEvi(review, service);
  holdVni(review, service);
  drawTargets(
    review,
    path,
    value["vpn-service-topology"],
    profilesOf(service),
    profilesOf(review.former(path) ?? service),
  );
  for (const profile of profilesOf(service)) holdRd(review, path, profile, asked.flat());
  const attachments = nodes.map((node, index) => reviewNode(review, service, node, asked[index] ?? []));
  deriveRouteTargets(
    review,
    path,
    nodes.map((node, index) => ({
      node,
      attachments: attachments[index] ?? [],
      asn: asked[index]?.[0]?.asn ?? review.asn,
    })),
  );
  holdTargets(review, path, [
    ...profilesOf(service).map((profile) => ({ path: profile.path, value: profile.value["vpn-target"] })),
    ...nodes.map((node) => ({
      path: `${node.path}/bgp-auto-discovery`,
      value: node.value["bgp-auto-discovery"]?.["vpn-target"],
    })),
  ]);
  holdEdgeIds(review, path, nodes);

  const assigned = review.withAssigned(service);
  const byNode = assigned === service ? asked : allInstances(assigned, review.asn);
  const instances = byNode.flat();
  const elements = nodes.map((node) => elementOfNode(review, node.value)).map((name) => name && plainName(name));
  const rds = reviewVrfRds(
    review,
    path,
    byNode.flatMap((own, index) => own.map((vrf) => ({ ...vrf, element: elements[index] }))),
  );

  // One end's VSI decides the other's, so a VPWS-EVPN is always reviewed whole.
  const isPointToPoint = identityName(value["vpn-type"]) === "vpws-evpn";
  if (isPointToPoint) review.needWhole(path);
  const accesses = nodes.flatMap((node) => accessesOf<L2Access>(node));
  if (isPointToPoint) reviewVsis(review, path, accesses);
  if (!review.isWhole(path)) return;
  checkTopology(review, service, instances);
  if (usesBgp(value)) checkDeclinedRds(review, service, instances);
  checkPseudowires(review, nodes);
  checkMesh(review, value, nodes);
  checkSignalledValues(review, nodes);
  checkEndCount(review, service, nodes);
  checkRemoteCeIds(review, accesses);
  checkVni(review, service, nodes);
  checkAttachmentIdentifiers(review, nodes);
  checkMtus(review, nodes, instances);
  checkPrimaries(review, accesses);
  checkAllActive(
    review,
    nodes.map((node, index) => {
      const { ownRdPath = "", rdChoice } = byNode[index]?.[0] ?? {};
      // A document that is judged alone draws nothing, but its nodes would share what one rd-auto draws.
      const rd = rds.get(ownRdPath) ?? (rdChoice?.value["rd-auto"] && rdChoice.path);
      return { path: node.path, element: elements[index], rd, attachments: attachments[index] ?? [] };
    }),
  );
}
