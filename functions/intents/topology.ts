// Warnings about whether a service's nodes can reach each other.
import { hubsReachEachOther, isHubAndSpoke, type VpnInstance } from "./bgp.ts";
import { distinct, nodesOf, type Placed } from "./models.ts";
import { NodesByFact } from "./nodes-by-fact.ts";
import type { Review } from "./review.ts";
import { checkImportsFromOthers } from "./route-targets.ts";

interface Service {
  "vpn-service-topology"?: string;
  "vpn-nodes"?: { "vpn-node"?: { "vpn-node-id": string; "ne-id"?: string }[] };
}

export function checkBgpInstances(review: Review, instances: VpnInstance[]): void {
  for (const { node, profile, rdChoice, asksTargets } of instances) {
    const lacks = (noun: string, example: string): string =>
      profile === undefined
        ? `The node uses BGP but has no ${noun}. Activate a profile that has one, such as ${example}.`
        : `The node uses BGP but has no ${noun}. Give one to the profile ${profile}, such as ${example}.`;
    if (!rdChoice) review.warn("no-rd", node, lacks("RD", "rd-auto"));
    if (!asksTargets && !rdChoice?.value["no-rd"])
      review.warn("no-route-target", node, lacks("route target", "a vpn-target"));
  }
}

export function checkRoles(review: Review, service: Service, instances: VpnInstance[]): void {
  if (!isHubAndSpoke(service["vpn-service-topology"])) return;
  const lacking = instances.filter(({ role }) => role !== "hub-role" && role !== "spoke-role");
  for (const node of distinct(lacking.map((instance) => instance.node))) {
    const message =
      "The topology is hub and spoke, and the node is neither, so nothing keeps it from the spokes. Set role to hub-role or spoke-role: on the node of an L2VPN, or in the profile of an L3VPN.";
    review.warn("no-role", node, message);
  }
}

/** A VRF that stays on one PE needs no RD. It is meant to leave if it has route targets, or is on other PEs too. */
export function checkDeclinedRds(review: Review, service: Placed<Service>, instances: VpnInstance[]): void {
  const declining = instances.filter(({ rdChoice }) => rdChoice?.value["no-rd"]);
  if (declining.length === 0) return;
  const pes = new Map(nodesOf(service).map(({ path, value }) => [path, value["ne-id"] ?? value["vpn-node-id"]]));
  const areSpread = (some: VpnInstance[]): boolean => new Set(some.map(({ node }) => pes.get(node))).size > 1;
  if (!areSpread(instances)) return;
  const spread = [...Map.groupBy(instances, ({ profile }) => profile)].filter(([, some]) => areSpread(some));
  const spreadProfiles = new Set(spread.map(([profile]) => profile));
  for (const { node, profile, rdChoice, asksTargets } of declining) {
    if (!asksTargets && !spreadProfiles.has(profile)) continue;
    const message = `The node has no RD, because of ${rdChoice?.path}/no-rd, so its routes reach no other PE. Give it one, such as rd-auto.`;
    review.warn("no-rd", node, message);
  }
}

function exporters(instances: VpnInstance[]): NodesByFact {
  const nodes = new NodesByFact();
  for (const { node, exportTargets } of instances) for (const target of exportTargets) nodes.add(target, node);
  return nodes;
}

function checkImports(review: Review, instances: VpnInstance[]): void {
  if (instances.every(({ node }) => node === instances[0]?.node)) return;
  const exporting = exporters(instances);
  for (const { node, importTargets, exportTargets } of instances) {
    const hasTargets = importTargets.length + exportTargets.length > 0;
    if (hasTargets && !importTargets.some((target) => exporting.besides(target, node)))
      checkImportsFromOthers(review, node, importTargets);
  }
}

function checkSpokes(review: Review, spokes: VpnInstance[]): void {
  const exporting = exporters(spokes);
  for (const { node, importTargets } of spokes) {
    const leak = importTargets.find((target) => exporting.besides(target, node));
    if (leak === undefined) continue;
    const message = `This spoke imports ${leak}, which the spoke ${exporting.besides(leak, node)} exports.`;
    review.warn("spokes-import-spokes", node, message);
  }
}

function checkHubs(review: Review, hubs: VpnInstance[]): void {
  const exporting = exporters(hubs);
  const exportingNodes = distinct(hubs.filter((hub) => hub.exportTargets.length > 0).map(({ node }) => node));
  for (const [node, own] of Map.groupBy(hubs, (hub) => hub.node)) {
    const imported = own.flatMap(({ importTargets }) => importTargets);
    const other = exportingNodes.find((each) => each !== node);
    if (other === undefined || imported.length === 0 || own.some(({ hasPolicy }) => hasPolicy)) continue;
    if (imported.some((target) => exporting.besides(target, node))) continue;
    const message = `This hub imports nothing from another hub, such as ${other}. Import the hubs' route target, or make the topology hub-spoke-disjoint.`;
    review.warn("hubs-apart", node, message);
  }
}

/** Needs every node of the service. */
export function checkTopology(review: Review, { path, value }: Placed<Service>, instances: VpnInstance[]): void {
  const roles = Map.groupBy(instances, ({ role }) => role);
  checkImports(review, instances);
  checkSpokes(review, roles.get("spoke-role") ?? []);
  if (hubsReachEachOther(value["vpn-service-topology"])) checkHubs(review, roles.get("hub-role") ?? []);
  if (isHubAndSpoke(value["vpn-service-topology"]) && instances.length > 0 && !roles.has("hub-role"))
    review.warn("no-hub", path, "The topology is hub and spoke, but no node has the hub role.");
}
