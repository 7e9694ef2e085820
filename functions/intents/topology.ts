// Warnings about whether a service's nodes can reach each other.
import { isHubAndSpoke, type VpnInstance } from "./bgp.ts";
import type { Placed } from "./models.ts";
import { NodesByFact } from "./nodes-by-fact.ts";
import type { Review } from "./review.ts";

export function checkNeId(review: Review, { path, value }: Placed<{ "ne-id"?: string }>): void {
  if (value["ne-id"] === undefined)
    review.warn("no-ne-id", path, "The node has no ne-id, so no controller knows which PE it is for. Set one.");
}

export function checkBgpInstances(review: Review, instances: VpnInstance[]): void {
  for (const { node, profile, rdChoice, asksTargets } of instances) {
    const lacks = (noun: string, example: string): string =>
      profile === undefined
        ? `The node uses BGP but has no ${noun}. Activate a profile that has one, such as ${example}.`
        : `The node uses BGP but has no ${noun}. Give one to the profile ${profile}, such as ${example}.`;
    if (!rdChoice) review.warn("no-rd", node, lacks("RD", "rd-auto"));
    else if (rdChoice.value["no-rd"])
      review.warn("no-rd", node, `The node uses BGP but has no RD, because of ${rdChoice.path}/no-rd.`);
    if (!asksTargets) review.warn("no-route-target", node, lacks("route target", "a vpn-target"));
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
      review.warn(
        "imports-nothing",
        node,
        "The node imports no route target that another node of the service exports.",
      );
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

/** Needs every node of the service. */
export function checkTopology(
  review: Review,
  { path, value }: Placed<{ "vpn-service-topology"?: string }>,
  instances: VpnInstance[],
): void {
  const roles = Map.groupBy(instances, ({ role }) => role);
  checkImports(review, instances);
  checkSpokes(review, roles.get("spoke-role") ?? []);
  if (isHubAndSpoke(value["vpn-service-topology"]) && instances.length > 0 && !roles.has("hub-role"))
    review.warn("no-hub", path, "The topology is hub and spoke, but no node has the hub role.");
}
