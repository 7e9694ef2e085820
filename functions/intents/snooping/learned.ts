// Learned state, which is kept as the device model has it and outlives edits of the node.
import { isMembers, type Members, type Value } from "../../../yang/engine/data.ts";
import { present } from "../inheritance.ts";
import type { L2Node } from "../models.ts";
import { accessesOn, interfaceName, L2VPN, pseudowireName, wiresOn } from "./names.ts";

/** The state of one snooping instance, less the accesses and pseudowires that the node no longer has. */
export function withoutDeparted(node: L2Node, state: Members): Members {
  const acs = new Set<unknown>(accessesOn(node).map(interfaceName));
  const pws = new Set<unknown>(wiresOn(node).map(pseudowireName));
  function remaining(member: string, value: Value | undefined): unknown {
    if (isMembers(value)) return keep(value);
    if (!Array.isArray(value)) return value;
    if (member.endsWith("-ac")) return value.filter((name) => acs.has(name));
    if (member.endsWith("-pw")) return value.filter((name) => pws.has(name));
    if (member === "interface") return (value as Members[]).filter(({ name }) => acs.has(name));
    return value.map((entry) => (isMembers(entry) ? keep(entry) : entry));
  }
  const keep = (members: Members): Members =>
    present(Object.fromEntries(Object.entries(members).map(([member, value]) => [member, remaining(member, value)])));
  return keep(state);
}

/** The state in the service's own terms: the `learned` container of wirebook-snooping. */
export function learnedOnNode(node: L2Node, reported: Members): Members {
  const state = withoutDeparted(node, reported);
  const accesses = Map.groupBy(accessesOn(node), interfaceName);
  const ids = (names: Value | undefined): string[] | undefined =>
    (names as string[] | undefined)?.flatMap((name) => accesses.get(name) ?? []).map(({ id }) => id);
  return present({
    "mrouter-access": ids(state[`${L2VPN}:l2vpn-mrouter-interface-ac`]),
    "mrouter-pseudowire": state[`${L2VPN}:l2vpn-mrouter-interface-pw`],
    group: (state.group as Members[] | undefined)?.map((group) =>
      present({
        address: group.address,
        source: (group.source as Members[] | undefined)?.map((source) =>
          present({
            address: source.address,
            "outgoing-access": ids(source[`${L2VPN}:l2vpn-outgoing-ac`]),
            "outgoing-pseudowire": source[`${L2VPN}:l2vpn-outgoing-pw`],
          }),
        ),
      }),
    ),
  });
}
