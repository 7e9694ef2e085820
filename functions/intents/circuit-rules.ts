// Reviews attachment circuits, their profiles and SAPs.
import { NETWORKS, SERVICE_CIRCUITS } from "../store/layout.ts";
import { portsOfCircuit } from "./attachment.ts";
import {
  ancestryOf,
  type Circuit,
  type CircuitReference,
  circuitAt,
  circuitPath,
  effectiveCircuit,
  holderOf,
  homeOf,
  isInNetwork,
  type Links,
  parentsOf,
  profilesOf,
} from "./attachment-circuit.ts";
import { checkLinks, outerVlan, tagsOf } from "./connection.ts";
import { needCircuits } from "./dependencies.ts";
import { checkDemand, checkPe, type Demand, holdLoads } from "./inventory.ts";
import { reviewIpConnection } from "./ip-connection.ts";
import {
  accessesOf,
  distinct,
  entryPath,
  identityName,
  type L2Access,
  type NetworkCircuit,
  type Placed,
  type Sap,
  type ServiceCircuit,
} from "./models.ts";
import { holdTags, noteParentPorts } from "./ports.ts";
import { checkPolicers, committedRates, mtuOf } from "./rates.ts";
import type { Review } from "./review.ts";
import { checkRouting } from "./routing.ts";
import { checkSchedule } from "./schedule.ts";
import { checkTagOperations } from "./tags.ts";
import { checkTestOnly, isTestOnly } from "./test-only.ts";

/** A VPN node is in no network, so its references must be whole. The model lets them be partial. */
export function checkCircuitReferences(review: Review, node: Placed<Links>): void {
  const list = `${node.path}/vpn-network-accesses/ietf-ac-glue:ac-ntw-ref`;
  const listed = node.value["vpn-network-accesses"]?.["ietf-ac-glue:ac-ntw-ref"];
  const check = (path: string, reference: CircuitReference | undefined): void => {
    if (reference && !circuitPath(reference))
      review.warn(
        "unknown-target",
        path,
        "This names no circuit until it has an ac-ref, a node-ref and a network-ref.",
      );
  };
  for (const reference of listed ?? []) check(entryPath(list, reference["ac-ref"]), reference);
  for (const { path, value } of accessesOf<L2Access>(node))
    check(`${path}/ietf-ac-glue:ac-ntw-ref`, value["ietf-ac-glue:ac-ntw-ref"]);
}

/** A tunnel belongs to the service that rides on the circuit, so the circuit only keeps the allocator off its values. */
function noteTunnels(review: Review, { path: at, value }: Placed<NetworkCircuit>): void {
  const { pseudowire, vpls, vxlan } = value["l2-connection"]?.["l2-tunnel-service"] ?? {};
  if (vxlan?.["vni-id"] !== undefined) review.claim({ space: "vni", value: vxlan["vni-id"], at, mode: "note" });
  for (const vcId of distinct([pseudowire?.vcid, vpls?.vcid]))
    review.claim({ space: "vc-id", value: vcId, at, mode: "note" });
}

/** A child runs within the rate of a parent that is on its port. */
function isWithinParent(review: Review, circuit: Placed<NetworkCircuit>, port: string | undefined): boolean {
  const parent = circuitAt(review, parentsOf(circuit as Placed<Circuit>)[0] ?? circuit.path);
  if (!parent || parent.path === circuit.path) return false;
  const hasRate = Object.values(committedRates(parent.value)).some((rate) => rate !== undefined);
  return hasRate && portsOfCircuit(review, parent).some(({ name }) => name === port);
}

function holdPorts(review: Review, circuit: Placed<NetworkCircuit>): void {
  const { path: at, value } = circuit;
  const encapsulation = value["l2-connection"]?.encapsulation;
  const ports = portsOfCircuit(review, circuit);
  const holder = holderOf(review, at);
  for (const port of ports) if (encapsulation) holdTags(review, { at, holder, port, otherNames: [] }, encapsulation);
  if (encapsulation) noteParentPorts(review, at, ports, encapsulation);
  const rates = isWithinParent(review, circuit, ports[0]?.name) ? undefined : committedRates(value);
  const demand: Demand = { at, ports, isNamedHere: true, vlan: outerVlan(encapsulation), mtu: mtuOf(value), rates };
  checkPe(review, at, homeOf(at).node);
  holdLoads(review, at, [demand]);
  checkDemand(review, demand);
}

/** The provider may yet choose other tags for a request, so this is no conflict. */
function checkBearerTags(review: Review, { path: at, value }: Placed<NetworkCircuit>, holds: boolean): void {
  const [scope, tags] = [value["l2-connection"]?.["bearer-reference"], tagsOf(value["l2-connection"]?.encapsulation)];
  if (scope === undefined || tags === undefined) return;
  const holder = holderOf(review, at);
  if (holds) review.claim({ space: "bearer-vlan", scope, order: tags, value: holder, at, mode: "note" });
  review.checkClaims({
    at,
    searches: [{ space: "bearer-vlan", scope, positions: [tags, tags] }],
    judge(found) {
      const other = found.find((claim) => claim.value !== holder);
      const message = `${other?.source} requests the same tags (${tags}) on this bearer. Choose others, or make one a child of the other.`;
      return other && { rule: "bearer-vlan-shared", message };
    },
  });
}

/** Redundancy groups are told apart by network, or by customer. */
function checkPrimaries(review: Review, { path, value }: Placed<Circuit>): void {
  for (const { "group-id": id, precedence } of value.group ?? []) {
    if (identityName(precedence) !== "primary") continue;
    const at = entryPath(`${path}/group`, id);
    const scope = isInNetwork(path)
      ? entryPath(NETWORKS, homeOf(path).network, id)
      : entryPath(SERVICE_CIRCUITS, value["customer-name"] ?? "", id);
    const other = review.lowest("primary", scope);
    if (other !== undefined) review.warn("two-primaries", at, `The group already has a primary: ${other}.`);
    if (!isTestOnly(value)) review.claim({ space: "primary", scope, value: path, at, mode: "note" });
  }
}

export function reviewCircuit(review: Review, own: Placed<Circuit>): void {
  const { path, value } = own;
  const { problem } = ancestryOf(review, path);
  if (problem) review.error("circuit-cycle", `${path}/parent-ref`, problem);
  const circuit = effectiveCircuit(review, own);
  checkLinks(review, { path: `${path}/l2-connection`, value: value["l2-connection"] });
  reviewIpConnection(review, { path: `${path}/ip-connection`, value: circuit["ip-connection"] });
  checkRouting(review, { path, value: circuit }, { ip: circuit["ip-connection"], asn: review.asn });
  checkTagOperations(review, {
    path: `${path}/l2-connection/encapsulation`,
    value: circuit["l2-connection"]?.encapsulation,
  });
  checkPolicers(review, { path, value: circuit });
  checkSchedule(review, own);
  checkPrimaries(review, own);
  const request = value["svc-ref"] && entryPath(SERVICE_CIRCUITS, value["svc-ref"]);
  if (!isTestOnly(value)) checkTestOnly(review, path, distinct([...parentsOf(own), request]));
  if (!isInNetwork(path)) {
    checkBearerTags(review, { path, value: circuit }, !isTestOnly(value));
    return;
  }
  for (const parent of parentsOf(own)) review.refer(`${path}/parent-ref/ac-ref`, parent);
  for (const profile of profilesOf(own)) review.refer(`${path}/profile`, profile);
  needCircuits(review, path, homeOf(path).node, parentsOf(own));
  noteTunnels(review, { path, value: circuit });
  holdPorts(review, { path, value: circuit });
}

export function reviewGroupProfile(review: Review, { path, value }: Placed<ServiceCircuit>): void {
  checkLinks(review, { path: `${path}/l2-connection`, value: value["l2-connection"] });
  reviewIpConnection(review, { path: `${path}/ip-connection`, value: value["ip-connection"] });
  checkPolicers(review, { path, value });
}

export function reviewSap(review: Review, { path, value }: Placed<Sap>): void {
  for (const binding of value["ietf-ac-ntw:ac"] ?? []) {
    review.refer(`${entryPath(`${path}/ietf-ac-ntw:ac`, binding["ac-ref"])}/ac-ref`, circuitPath(binding, path) ?? "");
  }
}
