// What the rules are going to ask about a body, so that it can be read along with the body's records.
import type { Members } from "../../yang/engine/data.ts";

const DEFAULT_POOLS: Record<string, string> = {
  "rd-auto": "default-rd",
  "rd-auto-suffix": "default-rd-suffix",
  "esi-auto": "default-esi",
  "local-vsi-auto": "default-vsi",
  "wirebook-allocation:rt-auto": "default-route-target",
  "wirebook-allocation:vni-auto": "default-vni",
};

const PE_MEMBERS = new Set(["ne-id", "router-id", "vpn-node-id", "node-id", "node-ref", "peer-addr"]);

export interface Named {
  pools: Set<string>;
  pes: Set<string>;
  /** The PEs on which it has ports. */
  pesWithPorts: Set<string>;
}

export function namedIn(
  value: unknown,
  named: Named = { pools: new Set(), pes: new Set(), pesWithPorts: new Set() },
): Named {
  if (typeof value !== "object" || value === null) return named;
  if (Array.isArray(value)) {
    for (const item of value) namedIn(item, named);
    return named;
  }
  const members = value as Members;
  for (const member in members) {
    const inner = members[member];
    if (member.endsWith("-pool-name") && typeof inner === "string") named.pools.add(inner);
    else if (Object.hasOwn(DEFAULT_POOLS, member) && (inner as Members | null)?.auto)
      named.pools.add(DEFAULT_POOLS[member] ?? "");
    else if (PE_MEMBERS.has(member) && typeof inner === "string") {
      named.pes.add(inner);
      if (member !== "vpn-node-id" && (members["vpn-network-accesses"] || members["ietf-ac-ntw:ac"]))
        named.pesWithPorts.add(inner);
    } else namedIn(inner, named);
  }
  return named;
}
