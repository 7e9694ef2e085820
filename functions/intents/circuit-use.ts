// An access and the circuit that it names: whether the two agree, and who else rides on it.
import { NETWORKS, SERVICE_CIRCUITS } from "../store/layout.ts";
import { type Attachment, areTwoPes, isSamePe } from "./attachment.ts";
import { holderOf, homeOf } from "./attachment-circuit.ts";
import { outerVlan, tagsOf } from "./connection.ts";
import { distinct, entryPath, type L2Node, type L3Node, type Placed, serviceOf } from "./models.ts";
import { onPort } from "./ports.ts";
import type { ClaimRequest, Review } from "./review.ts";

/** Warns if it is. */
export function isOnOtherPe(
  review: Review,
  node: Placed<L2Node | L3Node>,
  element: string,
  attachment: Attachment,
): boolean {
  const { path, circuit } = attachment;
  const { network, node: home } = homeOf(circuit?.path ?? "");
  const own = distinct([element, node.value["router-id"]]);
  if (own.some((name) => isSamePe(review, name, home))) return false;
  const isOther =
    areTwoPes(review, element, home) ||
    review.record(entryPath(`${entryPath(NETWORKS, network)}/node`, element)) !== undefined;
  if (isOther) {
    const message = `${circuit?.path} is on ${home}, and this node is on ${element}. Name a circuit of its own PE. If the two are one PE, say so in /v1/inventory.`;
    review.warn("circuit-on-other-pe", path, message);
  }
  return isOther;
}

/** A request that nothing realises yet is only waiting for the provider. */
export function checkRealised(review: Review, element: string, { path, circuit }: Attachment): void {
  const realising = circuit?.path.startsWith(SERVICE_CIRCUITS) ? review.referrers(circuit.path, "network-circuit") : [];
  if (realising.length === 0 || !realising.every((one) => areTwoPes(review, element, homeOf(one).node))) return;
  const message = `${circuit?.path} is realised on ${homeOf(realising[0] as string).node}, and not on ${element}, where this node is. Add a network circuit for it there, or move the node.`;
  review.warn("circuit-on-other-pe", path, message);
}

export function checkOwnTags(review: Review, { path, encapsulation, hasOwnTags, circuit }: Attachment): void {
  const below = circuit?.value["l2-connection"]?.encapsulation;
  const [own, given] = [tagsOf(encapsulation), tagsOf(below)];
  // A second tag within the circuit's VLAN is no contradiction.
  if (!hasOwnTags || given === undefined || own === given || String(outerVlan(encapsulation)) === given) return;
  const message = `The access has the tags ${own}, and ${circuit?.path} has ${given}. Make them equal, or leave the encapsulation to the circuit.`;
  review.warn("circuit-vlan-mismatch", `${path}/connection/encapsulation`, message);
}

type CircuitName = Pick<ClaimRequest, "scope" | "sameAs" | "order">;

/** Other accesses can reach the same frames by another name: the request, or a sibling that inherits the same port and tags. */
function namesOfCircuit(review: Review, attachment: Attachment, named: string): CircuitName[] {
  const { circuit, ports, hasOwnPort, hasOwnTags, encapsulation } = attachment;
  const connection = circuit?.value["l2-connection"];
  const tags = tagsOf(encapsulation);
  const order = hasOwnTags && tags !== tagsOf(connection?.encapsulation) ? `${tags}` : "-";
  const request = distinct([circuit?.value["svc-ref"]]).map((name) => entryPath(SERVICE_CIRCUITS, name));
  const names: CircuitName[] = distinct([named, circuit?.path, ...request]).map((scope) => ({ scope, order }));
  if (!circuit || tags === undefined) return names;
  // Where the port is known, that covers the circuit's own name.
  const onPorts = ports.map((port) => ({ ...onPort(review, port), order: tags }));
  if (onPorts.length > 0 && !hasOwnPort) return [...onPorts, ...names.filter(({ scope }) => scope !== circuit.path)];
  names.push(...onPorts);
  const bearer = connection?.["bearer-reference"];
  if (bearer !== undefined && ports.length === 0)
    names.push({ scope: `${holderOf(review, named)} ${bearer}`, order: tags });
  return names;
}

/** A circuit may carry several services (RFC 9834), but of one customer. `owner` stands for the service's, if it names one. */
export function holdCircuit(review: Review, attachment: Attachment, owner: string | undefined): void {
  const { path: at, named } = attachment;
  if (named === undefined) return;
  const names = namesOfCircuit(review, attachment, named);
  const hold = { space: "circuit-customer", value: named, at, mode: owner ? "exclusive" : "note", owner } as const;
  for (const name of names) review.claim({ ...hold, ...name });
  review.checkClaims({
    at,
    searches: names.flatMap(({ scope, sameAs = [{ scope }], order = "" }) =>
      sameAs.map((same) => ({ space: hold.space, scope: same.scope, positions: [order, order] as [string, string] })),
    ),
    judge(found) {
      // Another customer's is a conflict, and is reported as one.
      const other = found.find(
        (claim) => serviceOf(claim.source) !== serviceOf(at) && (!owner || [owner, ""].includes(claim.owner)),
      );
      return (
        other && {
          rule: "circuit-shared",
          message: `${other.source}${other.at} rides on the same circuit, with the same tags. That is sound only if both services are one customer's.`,
        }
      );
    },
  });
}
