// Warnings about what an access of either model asks of its link: tags, rates and the MTU.
import { circuitAt, circuitOfAccess, isInNetwork } from "./attachment-circuit.ts";
import { outerVlan } from "./connection.ts";
import type { L2Access, L2Node, L3Access, L3Node, Placed } from "./models.ts";
import { checkAgainstCircuit, checkPolicers } from "./rates.ts";
import type { Review } from "./review.ts";
import { checkTagOperations, lacksVlan } from "./tags.ts";

export function checkAccessLink(
  review: Review,
  { "vpn-network-accesses": listing }: L2Node | L3Node,
  access: Placed<L2Access | L3Access>,
  inheritedMtu?: number,
): void {
  const named = circuitOfAccess(access.value);
  const circuit = named === undefined ? undefined : circuitAt(review, named);
  const [own, below] = [access.value.connection?.encapsulation, circuit?.value["l2-connection"]?.encapsulation];
  const at = `${access.path}/connection/encapsulation`;
  checkTagOperations(review, { path: at, value: own });
  checkPolicers(review, access);
  if (circuit) checkAgainstCircuit(review, access, circuit, inheritedMtu);

  // A request leaves its VLAN to the provider, and any circuit that the node lists may be this access's.
  const mayComeFromElsewhere =
    named === undefined
      ? (listing?.["ietf-ac-glue:ac-ntw-ref"] ?? listing?.["ietf-ac-glue:ac-svc-ref"]) !== undefined
      : !circuit || !isInNetwork(named) || outerVlan(below) !== undefined;
  if (lacksVlan(own ?? below) && !mayComeFromElsewhere) {
    const message = `The encapsulation is dot1q, with no VLAN. Set dot1q/cvlan-id${named ? ` here or on ${named}` : ""}.`;
    review.warn("missing-tag", own ? at : access.path, message);
  }
}
