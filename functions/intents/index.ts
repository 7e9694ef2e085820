// Which rules apply to which records, and whose review a change calls for.
import type { Members } from "../../yang/engine/data.ts";
import type { CutName } from "../store/layout.ts";
import { reviewCircuit, reviewGroupProfile, reviewSap } from "./attachment-circuit.ts";
import { reviewBearer } from "./bearer.ts";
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

interface Reach {
  /** The members that others read. Without it, any change counts. */
  members?: string[];
  /** The kinds of record that it refers to, or did, and that read it. */
  targets?: CutName[];
  /** The kinds of record that refer to it and read it. Their own referrers follow. */
  referrers?: CutName[];
}

const INHERITED_MEMBERS = ["l2-connection", "ip-connection", "routing-protocols", "service"];
const CIRCUIT_MEMBERS = [...INHERITED_MEMBERS, "name", "group", "parent-ref", "svc-ref", "group-profile-ref"];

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
  "network-circuit": { members: CIRCUIT_MEMBERS, referrers: ["network-circuit", "l2vpn-node", "l3vpn-node"] },
};

const DEFAULT_POOLS: Record<string, string> = {
  "rd-auto": "default-rd",
  "rd-auto-suffix": "default-rd-suffix",
  "esi-auto": "default-esi",
  "local-vsi-auto": "default-vsi",
  "wirebook-allocation:rt-auto": "default-route-target",
  "wirebook-allocation:vni-auto": "default-vni",
};

/** The pools that a body names, so that they can be read along with its records. */
export function poolsNamedIn(value: unknown, names = new Set<string>()): Set<string> {
  if (typeof value !== "object") return names;
  if (Array.isArray(value)) for (const item of value) poolsNamedIn(item, names);
  else {
    for (const member in value) {
      const inner = (value as Members)[member];
      if (member.endsWith("-pool-name") && typeof inner === "string") names.add(inner);
      else if (Object.hasOwn(DEFAULT_POOLS, member) && (inner as Members | null)?.auto)
        names.add(DEFAULT_POOLS[member] ?? "");
      else poolsNamedIn(inner, names);
    }
  }
  return names;
}
