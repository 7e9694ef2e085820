// Which rules apply to which records, and whose review a change calls for.
import type { Members } from "../../yang/engine/data.ts";
import type { ConfigRecord, CutName } from "../store/layout.ts";
import { reviewBearer } from "./bearer.ts";
import { reviewCircuit, reviewGroupProfile, reviewSap } from "./circuit-rules.ts";
import { comparedL2Members, comparedL3Members } from "./compared-members.ts";
import { checkRemovedL2vpn } from "./connection.ts";
import { reviewSegment } from "./ethernet-segment.ts";
import { reviewL2vpn } from "./l2vpn/service.ts";
import { noteProfiles, reviewL3vpn } from "./l3vpn/service.ts";
import type { Placed } from "./models.ts";
import type { Review } from "./review.ts";

type Rules = (review: Review, record: Placed<never>) => void;

/** A service is reviewed with those of its nodes that are at hand. Segments go last, since accesses tell them things. */
export const RULES: [CutName, Rules][] = [
  ["bearer", reviewBearer],
  ["sap", reviewSap],
  ["group-profile", reviewGroupProfile],
  ["service-circuit", reviewCircuit],
  ["network-circuit", reviewCircuit],
  ["l2vpn", reviewL2vpn],
  // Any L3VPN may name the profile of any other in the write, so all are noted before one is judged.
  ["l3vpn", noteProfiles],
  ["l3vpn", reviewL3vpn],
  ["segment", reviewSegment],
];

/** For a record that is deleted. */
export const REMOVAL_RULES: Partial<Record<CutName, (review: Review, path: string) => void>> = {
  l2vpn: checkRemovedL2vpn,
};

/** Of a VPN node: what the rules across nodes read. */
export const COMPARED_MEMBERS: Partial<Record<CutName, (node: never) => Members>> = {
  "l2vpn-node": comparedL2Members,
  "l3vpn-node": comparedL3Members,
};

/** No rule reads these leaves. */
export const DESCRIPTIONS = ["description", "vpn-description", "vpn-name", "pw-description"];

interface Reach {
  /** The members that others read. Without it, any change counts. */
  members?: string[];
  /** The kinds of record that it refers to, or did, and that read it. */
  targets?: CutName[];
  /** The kinds of record that refer to it and read it. Their own referrers follow. */
  referrers?: CutName[];
  /** The referrers read it only to warn, so where they are many, they are left out. */
  isAdvisory?: true;
}

const INHERITED_MEMBERS = ["l2-connection", "ip-connection", "routing-protocols", "service"];
const CIRCUIT_MEMBERS = [
  ...INHERITED_MEMBERS,
  "name",
  "group",
  "parent-ref",
  "svc-ref",
  "group-profile-ref",
  "test-only",
];

export const REACH: Partial<Record<CutName, Reach>> = {
  "l2vpn-node": { targets: ["segment"] },
  sap: {
    members: ["parent-termination-point", "attachment-interface", "ietf-ac-ntw:ac"],
    targets: ["network-circuit"],
  },
  "group-profile": { members: INHERITED_MEMBERS, referrers: ["service-circuit"] },
  "service-circuit": {
    members: CIRCUIT_MEMBERS,
    referrers: ["service-circuit", "network-circuit", "l2vpn-node", "l3vpn-node"],
  },
  segment: { members: ["member", "esi-redundancy-mode"], referrers: ["l2vpn-node"], isAdvisory: true },
  // An access that names a request is on the port of the circuit that realises it.
  "network-circuit": {
    members: CIRCUIT_MEMBERS,
    targets: ["service-circuit"],
    referrers: ["network-circuit", "l2vpn-node", "l3vpn-node"],
  },
};

/**
 * A record less what no other record's rules read. That may grow without the others being reviewed, so it must not
 * count against what a write to one of them may read. Where the readers' members are not all listed, small ones stay.
 */
export function withoutBulk({ cut, config }: ConfigRecord): Members {
  const { members, isAdvisory } = REACH[cut.name] ?? {};
  // A network circuit's profiles are followed for its children too.
  const mayBeRead = (member: string): boolean =>
    members && !isAdvisory ? member === "profile" : !DESCRIPTIONS.includes(member);
  const isKept = ([member, value]: [string, unknown]): boolean =>
    (members ?? INHERITED_MEMBERS).includes(member) || (mayBeRead(member) && JSON.stringify(value).length < 10_000);
  return Object.fromEntries(Object.entries(config).filter(isKept));
}
