// What the accesses of a VPN node hold, in either model: VLANs on ports, and the VNIs of the circuits that they ride on.
import { circuitOfAccess, circuitsListedBy, circuitsNamedBy, holderOf, l2ConnectionOf } from "./attachment-circuit.ts";
import { type Encapsulation, holdVlan, outerVlan, portScope, tagsOf } from "./connection.ts";
import { accessesOf, type L2Access, type L2Node, type L3Node, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

type Access = Pick<L2Access, "id" | "interface-id" | "ietf-ac-glue:ac-ntw-ref" | "ietf-ac-glue:ac-svc-ref"> & {
  connection?: { encapsulation?: Encapsulation };
};

export function holdAccesses(review: Review, service: string, node: Placed<L2Node | L3Node>): void {
  const neId = node.value["ne-id"];
  const listed = new Map(
    circuitsListedBy(node.value).map((path) => [outerVlan(l2ConnectionOf(review, path)?.encapsulation), path]),
  );
  for (const { path: at, value } of accessesOf<Access>(node)) {
    const [port, encapsulation] = [value["interface-id"], value.connection?.encapsulation];
    if (!encapsulation || port === undefined || neId === undefined) continue;
    const [scope, vlan, tags] = [portScope(neId, port), outerVlan(encapsulation), tagsOf(encapsulation)];
    const circuit = circuitOfAccess(value) ?? (vlan === undefined ? undefined : listed.get(vlan));
    holdVlan(review, circuit ? holderOf(review, circuit) : at, at, scope, encapsulation);
    // An access is one holder with its circuit, but not with another access that names the same.
    if (circuit && tags)
      review.claim({
        space: "circuit-vlan",
        scope: `${circuit} ${scope}`,
        value: tags,
        at,
        mode: "exclusive",
        owner: at,
      });
  }
  for (const circuit of circuitsNamedBy(node.value)) {
    const vni = l2ConnectionOf(review, circuit)?.["l2-tunnel-service"]?.vxlan?.["vni-id"];
    if (vni !== undefined) review.claim({ space: "vni", value: vni, at: node.path, mode: "exclusive", owner: service });
  }
}
