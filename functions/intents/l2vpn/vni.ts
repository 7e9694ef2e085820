// A VXLAN EVPN needs a VNI: its own, or that of a circuit which it rides on.
import { circuitAt, circuitsNamedBy } from "../attachment-circuit.ts";
import { identityName, type L2Node, type L2Service, type Placed } from "../models.ts";
import type { Review } from "../review.ts";

/** Needs every node of the service. */
export function checkVni(review: Review, { path, value }: Placed<L2Service>, nodes: Placed<L2Node>[]): void {
  if (identityName(value["vpn-type"]) !== "vxlan-evpn") return;
  if (value["wirebook-allocation:vni"] !== undefined || value["wirebook-allocation:vni-auto"]) return;
  const hasVni = (circuit: string): boolean =>
    circuitAt(review, circuit)?.value["l2-connection"]?.["l2-tunnel-service"]?.vxlan?.["vni-id"] !== undefined;
  if (nodes.some((node) => circuitsNamedBy(node.value).some(hasVni))) return;
  review.warn(
    "no-vni",
    path,
    "The VXLAN EVPN has no VNI. Set wirebook-allocation:vni or wirebook-allocation:vni-auto.",
  );
}
