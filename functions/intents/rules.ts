// The stable names of the rules. docs/rules.md has a row for each.

export const ERROR_RULES = [
  "signaling-type",
  "signaling-option",
  "lacp-agreement",
  "esi-reserved",
  "esi-type",
  "own-profile",
  "vlan-range",
  "customer-address",
  "address-pool-order",
  "circuit-cycle",
  "pool",
] as const;
export type ErrorRule = (typeof ERROR_RULES)[number];

export const WARNING_RULES = [
  "no-ne-id",
  "no-rd",
  "no-route-target",
  "imports-nothing",
  "spokes-import-spokes",
  "no-hub",
  "route-target-shared",
  "auto-route-target-pending",
  "esi-pending",
  "remote-vsi-pending",
  "vsi-mirror",
  "aii-mirror",
  "mtu-mismatch",
  "one-sided-pseudowire",
  "address-outside-subnet",
  "subnet-overlap",
  "two-primaries",
  "unknown-l2vpn",
  "unknown-target",
  "bgp-neighbor",
  "bgp-timers",
  "multicast-group-order",
  "no-role",
  "hubs-apart",
  "no-full-mesh",
  "pw-type-mismatch",
  "agi-mismatch",
  "no-ce-id",
  "ce-id-out-of-range",
  "unknown-remote-ce",
  "too-many-ends",
  "no-vsi",
  "no-vni",
  "missing-tag",
  "duplicate-address",
  "not-a-host-address",
  "no-primary-address",
  "slaac-prefix-length",
  "bgp-neighbor-off-link",
  "next-hop-is-pe",
  "rip-timers",
  "carriers-carrier-routing",
  "no-rp-mapping",
  "stop-before-start",
  "cir-above-pir",
  "pir-above-cir-and-eir",
  "cir-above-link",
  "mtu-above-link",
  "lag-too-few-links",
  "snooping-disabled",
] as const;
export type WarningRule = (typeof WARNING_RULES)[number];

/** The claim spaces that no pool draws from. */
export type Space =
  | "member"
  | "qinq"
  | "untagged"
  | "circuit-vlan"
  | "pseudowire"
  | "ve-id"
  | "ce-id"
  | "lacp-system-id"
  | "lacp-admin-key"
  | "segment-router-id"
  | "segment-asn"
  | "segments-of"
  | "segment-elements"
  | "l3-profile"
  | "primary";

/** For each space in which claims can clash: the rule's name, and what to call the value. */
export const CONFLICTS: Record<string, [rule: string, noun: string]> = {
  rd: ["rd-in-use", "The RD"],
  "route-target": ["route-target-in-use", "The route target"],
  esi: ["esi-in-use", "The ESI"],
  member: ["member-in-use", "The port"],
  vlan: ["vlan-in-use", "VLAN"],
  qinq: ["vlan-in-use", "The QinQ pair"],
  untagged: ["vlan-in-use", "The encapsulation"],
  "circuit-vlan": ["vlan-in-use", "VLAN"],
  vni: ["vni-in-use", "VNI"],
  evi: ["evi-in-use", "EVI"],
  pseudowire: ["vc-id-in-use", "The vc-id"],
  "ve-id": ["ve-id-in-use", "VE ID"],
  "ce-id": ["ce-id-in-use", "CE ID"],
  "lacp-system-id": ["lacp-agreement", "The LACP system id"],
  "lacp-admin-key": ["lacp-agreement", "The LACP key"],
};
