// The Layer 2 side of an access or a circuit: VLANs on ports, tunnels, and the bearer.

import type { Members } from "../../yang/engine/data.ts";
import { leavesOf, partitionBy } from "../../yang/engine/partition.ts";
import { encodeKey } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { plainName } from "../pe-names.ts";
import { L2_SERVICES } from "../store/layout.ts";
import { bearerOfReference } from "./bearer.ts";
import { type At, distinct, entryPath, identityName, type L3Access, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

export interface Encapsulation {
  type?: string;
  "encap-type"?: string;
  dot1q?: { "cvlan-id"?: number };
  qinq?: { "svlan-id"?: number; "cvlan-id"?: number };
}

export interface Connection {
  "bearer-reference"?: string;
  "l2vpn-id"?: string;
  "l2-tunnel-service"?: Partial<Omit<At<L3Access, ["connection", "l2-tunnel-service"]>, "vxlan">> & {
    vxlan?: { "vni-id"?: number };
  };
}

/** The VLAN that selects the access on its port. */
export const outerVlan = (encapsulation: Encapsulation | undefined): number | undefined =>
  encapsulation?.dot1q?.["cvlan-id"] ?? encapsulation?.qinq?.["svlan-id"];

/** What selects the access on its port, as text: a VLAN, a QinQ pair, "untagged" or "priority-tagged". */
export function tagsOf(encapsulation: Encapsulation = {}): string | undefined {
  const vlan = outerVlan(encapsulation);
  if (vlan !== undefined) return encapsulation.qinq ? `${vlan}.${encapsulation.qinq["cvlan-id"] ?? "*"}` : String(vlan);
  const type = identityName(encapsulation.type ?? encapsulation["encap-type"]);
  return type === "untagged-int" ? "untagged" : type === "priority-tagged" ? type : undefined;
}

/** The names by which other PEs may know this one. */
export const namesOfPe = (node: { "ne-id"?: string; "router-id"?: string }): string[] =>
  distinct([node["ne-id"], node["router-id"]]).map(plainName);

const pairScope = (one: string, other: string): string => [one, other].map(encodeKey).sort().join(" and ");

export function holdPseudowire(
  review: Review,
  owner: string,
  at: string,
  names: string[],
  peer: string,
  vcId: string | number,
): void {
  const value = String(vcId).replace(/^0+(?=\d+$)/, "");
  review.claim({ space: "vc-id", value, at, mode: "note" });
  for (const name of names) {
    review.claim({
      space: "pseudowire",
      scope: pairScope(name, plainName(peer)),
      sameAs: review
        .pe(name)
        .names.flatMap((own) => review.pe(peer).names.map((far) => ({ scope: pairScope(own, far) }))),
      value,
      at,
      mode: "exclusive",
      owner,
    });
  }
}

export function holdTunnels(
  review: Review,
  owner: string,
  { path, value }: Placed<Connection | undefined>,
  names: string[],
): void {
  const { pseudowire, vpls, vxlan } = value?.["l2-tunnel-service"] ?? {};
  const at = `${path}/l2-tunnel-service`;
  for (const tunnel of [pseudowire, vpls]) {
    if (tunnel?.vcid === undefined) continue;
    for (const peer of [tunnel["far-end"] ?? []].flat())
      holdPseudowire(review, owner, at, names, String(peer), tunnel.vcid);
  }
  const vni = vxlan?.["vni-id"];
  if (vni !== undefined) review.claim({ space: "vni", value: vni, at: `${at}/vxlan/vni-id`, mode: "exclusive", owner });
}

/** The links that the models spell as plain strings. */
export function checkLinks(review: Review, { path, value }: Placed<Connection | undefined>): void {
  const bearer = bearerOfReference(value?.["bearer-reference"]);
  if (bearer) review.refer(`${path}/bearer-reference`, bearer);
  const l2vpn = value?.["l2vpn-id"];
  if (l2vpn !== undefined)
    review.claim({
      space: "irb",
      scope: entryPath(L2_SERVICES, l2vpn),
      value: "",
      at: `${path}/l2vpn-id`,
      mode: "note",
    });
  if (l2vpn !== undefined && !review.record(entryPath(L2_SERVICES, l2vpn))) {
    review.warn(
      "unknown-l2vpn",
      `${path}/l2vpn-id`,
      `There is no L2VPN ${JSON.stringify(l2vpn)}. Create it at ${entryPath(L2_SERVICES, l2vpn)}.`,
    );
  }
}

export function checkRemovedL2vpn(review: Review, path: string): void {
  review.checkClaims({
    at: path,
    searches: [{ space: "irb", scope: path }],
    judge: ([user]) =>
      user && {
        rule: "service-in-use",
        message: `${user.source}${user.at} still names this L2VPN, and has no bridge without it. Change or delete that too.`,
      },
  });
}

const partitionOpenVlans = partitionBy(
  ({ name, type }) =>
    /vlan(-id)?$/.test(name) && type !== undefined && "range" in type && String(type.range) !== "1,4094",
);

export function checkVlanRanges(review: Review, node: SchemaNode, { path, value }: Placed<object>): void {
  for (const leaf of leavesOf(node, partitionOpenVlans(node, value as Members).chosen ?? {}, path)) {
    if ([leaf.value].flat().some((vlan) => Number(vlan) < 1 || Number(vlan) > 4094)) {
      review.error("vlan-range", leaf.path, `${leaf.value} is no VLAN id. Use one in 1..4094.`);
    }
  }
}
