// Which signalling suits which service (RFC 9291, Table 1).
import type { SchemaNode } from "../../../yang/engine/schema.ts";
import { networkSchema } from "../../../yang/models.ts";
import { L2_SERVICES } from "../../store/layout.ts";
import { identityName, type L2Node, type L2Service, type Placed } from "../models.ts";
import type { Review } from "../review.ts";
import { isEvpn } from "./instances.ts";

/** For each case of a node's signaling-option: the signalling that it is for, and whether it is for EVPN. */
const CASES: Record<string, { signaling: string[]; evpn: boolean }> = {
  "l2vpn-bgp": { signaling: ["bgp-signaling"], evpn: false },
  "evpn-bgp": { signaling: ["bgp-signaling"], evpn: true },
  "ldp-or-l2tp": { signaling: ["ldp-signaling", "l2tp-signaling"], evpn: false },
  ldp: { signaling: ["ldp-signaling"], evpn: false },
  l2tp: { signaling: ["l2tp-signaling"], evpn: false },
};

const OPTION = networkSchema.node(`${L2_SERVICES}/vpn-nodes/vpn-node/signaling-option`);

export const usesBgp = (service: L2Service): boolean =>
  isEvpn(service) || service["bgp-ad-enabled"] === true || identityName(service["signaling-type"]) === "bgp-signaling";

export function checkSignalingType(review: Review, { path, value }: Placed<L2Service>): void {
  const signaling = identityName(value["signaling-type"]);
  if (isEvpn(value) && signaling && signaling !== "bgp-signaling") {
    review.error(
      "signaling-type",
      `${path}/signaling-type`,
      `${identityName(value["vpn-type"])} takes bgp-signaling only, not ${signaling}.`,
    );
  }
}

/** What the service says that rules out a case of signaling-option. */
function clashOf(service: L2Service, name: string): string | undefined {
  const needs = CASES[name];
  if (!needs) return undefined;
  const signaling = identityName(service["signaling-type"]);
  if (signaling && !needs.signaling.includes(signaling)) return signaling;
  return needs.evpn === isEvpn(service) ? undefined : identityName(service["vpn-type"]);
}

const chosenIn = (parent: SchemaNode | undefined, members: object = {}): SchemaNode[] =>
  Object.keys(members).flatMap((member) => parent?.children.get(member) ?? []);

export function checkSignalingOption(review: Review, service: L2Service, { path, value }: Placed<L2Node>): void {
  const option = value["signaling-option"];
  const members = [
    ...chosenIn(OPTION, option),
    ...chosenIn(OPTION.children.get("ldp-or-l2tp"), option?.["ldp-or-l2tp"]),
  ];
  for (const { name, cases } of members) {
    const chosen = cases.at(-1)?.name ?? "";
    const clash = clashOf(service, chosen);
    if (!clash) continue;
    const message = `${name} belongs to the ${chosen} case of signaling-option, which does not go with the service's ${clash}. Remove it, or change the service.`;
    review.error("signaling-option", `${path}/signaling-option`, message);
    return;
  }
}
