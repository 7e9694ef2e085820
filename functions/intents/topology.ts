// Warnings about whether a service's nodes can reach each other.
import { isHubAndSpoke, type VpnInstance } from "./bgp.ts";
import type { Placed } from "./models.ts";
import type { Review } from "./review.ts";

export function checkNeId(review: Review, { path, value }: Placed<{ "ne-id"?: string }>): void {
  if (value["ne-id"] === undefined)
    review.warn("no-ne-id", path, "The node has no ne-id, so no controller knows which PE it is for. Set one.");
}

export function checkBgpInstances(review: Review, instances: VpnInstance[]): void {
  for (const { node, profile, rdChoice, asksTargets } of instances) {
    const where = profile === undefined ? "Activate a profile that has one" : `Give one to the profile ${profile}`;
    if (!rdChoice) review.warn("no-rd", node, `The node uses BGP but has no RD. ${where}, such as rd-auto.`);
    if (!asksTargets)
      review.warn(
        "no-route-target",
        node,
        `The node uses BGP but has no route target. ${where}, such as a vpn-target.`,
      );
  }
}

/** For each route target, two of the nodes that export it: enough to tell whether a node other than a given one does. */
function exporters(instances: VpnInstance[]): (target: string, besides: string) => string | undefined {
  const nodes = new Map<string, string[]>();
  for (const { node, exportTargets } of instances) {
    for (const target of exportTargets) {
      const known = nodes.get(target) ?? [];
      if (known.length < 2 && !known.includes(node)) nodes.set(target, [...known, node]);
    }
  }
  return (target, besides) => nodes.get(target)?.find((node) => node !== besides);
}

/** Needs every node of the service. */
export function checkTopology(
  review: Review,
  service: Placed<{ "vpn-service-topology"?: string }>,
  instances: VpnInstance[],
): void {
  const anyExporter = exporters(instances);
  const spokeExporter = exporters(instances.filter(({ role }) => role === "spoke-role"));
  const hasSeveralNodes = instances.some(({ node }) => node !== instances[0]?.node);
  for (const { node, role, importTargets, exportTargets } of instances) {
    if (
      hasSeveralNodes &&
      importTargets.length + exportTargets.length > 0 &&
      !importTargets.some((target) => anyExporter(target, node))
    ) {
      review.warn(
        "imports-nothing",
        node,
        "The node imports no route target that another node of the service exports.",
      );
    }
    const leak = role === "spoke-role" && importTargets.find((target) => spokeExporter(target, node));
    if (leak)
      review.warn(
        "spokes-import-spokes",
        node,
        `This spoke imports ${leak}, which the spoke ${spokeExporter(leak, node)} exports.`,
      );
  }
  if (
    isHubAndSpoke(service.value["vpn-service-topology"]) &&
    instances.length > 0 &&
    !instances.some(({ role }) => role === "hub-role")
  ) {
    review.warn("no-hub", service.path, "The topology is hub and spoke, but no node has the hub role.");
  }
}
