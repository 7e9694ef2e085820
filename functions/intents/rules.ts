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

/** These depend on other intents or on the inventory, which the write does not read until its batch. */
export const RULES_ACROSS_INTENTS = [
  "route-target-shared",
  "held-back",
  "imports-nothing",
  "similar-port",
  "whole-port-shared",
  "sub-interface-shared",
  "outer-vlan-shared",
  "lag-member-used",
  "circuit-shared",
  "bearer-vlan-shared",
  "segment-mismatch",
  "segment-member-in-use",
  "service-in-use",
  "unknown-port",
  "vlan-outside-port",
  "mtu-above-port",
  "customer-outside-port",
  "port-oversubscribed",
] as const;

/** These are about a service as a whole. Which node they blame depends on the nodes that it has. */
export const RULES_OF_A_SERVICE: readonly string[] = ["mtu-mismatch", "pw-type-mismatch", "agi-mismatch"];

export const WARNING_RULES = [
  "no-ne-id",
  "no-rd",
  "no-route-target",
  "spokes-import-spokes",
  "no-hub",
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
  "unknown-pe",
  "circuit-on-other-pe",
  "circuit-vlan-mismatch",
  "segment-vlan-missing",
  "segment-rd-shared",
  "checks-skipped",
  "test-only-used",
  "renumbered",
  ...RULES_ACROSS_INTENTS,
] as const;
export type WarningRule = (typeof WARNING_RULES)[number];

/** The claim spaces that no pool draws from. */
export type Space =
  | "member"
  | "qinq"
  | "untagged"
  | "circuit-vlan"
  | "circuit-customer"
  | "bearer-vlan"
  | "port-use"
  | "port-load"
  | "tied-name"
  | "vrf-rd"
  | "one-way-target"
  | "irb"
  | "needed-by"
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
  "circuit-customer": ["vlan-in-use", "The circuit"],
  "vrf-rd": ["rd-in-use", "The RD"],
  vni: ["vni-in-use", "VNI"],
  evi: ["evi-in-use", "EVI"],
  pseudowire: ["vc-id-in-use", "The vc-id"],
  "ve-id": ["ve-id-in-use", "VE ID"],
  "ce-id": ["ce-id-in-use", "CE ID"],
  "lacp-system-id": ["lacp-agreement", "The LACP system id"],
  "lacp-admin-key": ["lacp-agreement", "The LACP key"],
};

/** The errors and conflicts. A stored intent that has one, as after an upgrade, has a warning of the same name. */
export const REFUSING_RULES: readonly string[] = [
  ...new Set([...ERROR_RULES, ...Object.values(CONFLICTS).map(([rule]) => rule)]),
];

/** What a stored intent can be warned about. */
export const STANDING_RULES: readonly string[] = [...WARNING_RULES, ...REFUSING_RULES];
