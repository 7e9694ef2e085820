// Learned state, which is kept as the device model has it and outlives edits of the node.
import { isMembers, type Members, type Value } from "../../../yang/engine/data.ts";
import { present } from "../inheritance.ts";
import { usesBgp } from "../l2vpn/signaling.ts";
import { distinct, type L2Node, type L2Service } from "../models.ts";
import { type DeviceInterface, L2VPN, pseudowireName, wiresOn } from "./names.ts";

/** A VPN node, as far as snooping goes. */
export interface SnoopingNode {
  service: L2Service;
  node: L2Node;
  interfaces: DeviceInterface[];
}

/** Undefined leaves the name out. */
type Rename = (name: string) => string | undefined;

function renamed(state: Members, ac: Rename, pw: Rename): Members {
  function change(member: string, value: Value | undefined): unknown {
    if (isMembers(value)) return renamed(value, ac, pw);
    if (!Array.isArray(value)) return value;
    if (member.endsWith("-ac")) return distinct((value as string[]).map(ac));
    if (member.endsWith("-pw")) return distinct((value as string[]).map(pw));
    if (member !== "interface") return value.map((entry) => (isMembers(entry) ? renamed(entry, ac, pw) : entry));
    const entries = (value as Members[]).map((entry) => ({ ...entry, name: ac(entry.name as string) }));
    return [...new Map(entries.map((entry) => [entry.name, entry])).values()].filter(({ name }) => name !== undefined);
  }
  return present(Object.fromEntries(Object.entries(state).map(([member, value]) => [member, change(member, value)])));
}

/** Gives the interface that a name means. A former name that several interfaces had means none. */
function currentNames(interfaces: DeviceInterface[]): Rename {
  const current = new Set(interfaces.map(({ name }) => name));
  const byFormer = Map.groupBy(interfaces, ({ formerName }) => formerName);
  return (name) => {
    if (current.has(name)) return name;
    const names = distinct(byFormer.get(name)?.map((one) => one.name) ?? []);
    return names.length === 1 ? names[0] : undefined;
  };
}

/** A report with its interfaces under today's names. One that is unknown stays, to be refused. */
export function withCurrentNames({ interfaces }: SnoopingNode, state: Members): Members {
  const current = currentNames(interfaces);
  return renamed(
    state,
    (name) => current(name) ?? name,
    (name) => name,
  );
}

/**
 * The state of one snooping instance, less the accesses and pseudowires that the node no longer has.
 * Only the PE knows which pseudowires BGP has set up, so those stay until its next report.
 */
export function withoutDeparted({ service, node, interfaces }: SnoopingNode, state: Members): Members {
  const wires = new Set(wiresOn(node).map(pseudowireName));
  return renamed(state, currentNames(interfaces), (name) => (wires.has(name) || usesBgp(service) ? name : undefined));
}

/** The pseudowires that a snooping instance names. */
export function pseudowiresIn(instance: Members): string[] {
  const names = new Set<string>();
  renamed(
    instance,
    () => undefined,
    (name) => void names.add(name),
  );
  return [...names];
}

/** The state in the service's own terms: the `learned` container of wirebook-snooping. */
export function learnedOnNode(node: SnoopingNode, reported: Members): Members {
  const state = withoutDeparted(node, reported);
  const accesses = Map.groupBy(node.interfaces, ({ name }) => name);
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
