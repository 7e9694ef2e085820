// Which services ride on a circuit, a segment, a bearer or a port.
import type { List } from "../../schema/contracts/common.ts";
import type { Rider, RiderQuery } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { readOnElement, readRecords, referrersOf } from "../datastore/lookup.ts";
import { readIntentPath } from "../datastore/paths.ts";
import { circuitPath, portsOfCircuit, portsOfSap } from "../intents/attachment-circuit.ts";
import {
  accessesOf,
  distinct,
  entryPath,
  type L2Access,
  type L3Access,
  type NetworkCircuit,
  type Sap,
} from "../intents/models.ts";
import { invalid, notFound } from "../refusal.ts";
import { subtree } from "../store/keys.ts";
import { type CutName, locationOf, SERVICE_CIRCUITS } from "../store/layout.ts";

const NODES: CutName[] = ["l2vpn-node", "l3vpn-node"];
const CIRCUITS: CutName[] = ["service-circuit", "network-circuit", "group-profile", "bearer"];

/** Of an L2NM or L3NM access: its interface, and the LAG with its member links. */
function portsOfAccess({ "interface-id": port, connection }: L2Access & L3Access): (string | undefined)[] {
  const lag = connection?.["lag-interface"];
  const links = (lag?.lacp ?? lag)?.["member-link-list"]?.["member-link"] ?? [];
  return [port, connection?.["l2-termination-point"], lag?.["lag-interface-id"], ...links.map(({ name }) => name)];
}

/** The VPN nodes with an access on the port, and the circuits on it. */
async function onPort(
  session: Session,
  element: string,
  port: string,
): Promise<{ nodes: string[]; circuits: string[] }> {
  const found = { nodes: [] as string[], circuits: [] as string[] };
  for await (const records of readOnElement(session, element, subtree(""))) {
    for (const { path, cut, config } of records) {
      const [sap, circuit] = [config as Sap, config as NetworkCircuit];
      if (cut.name === "sap" && portsOfSap(sap).includes(port))
        found.circuits.push(...distinct((sap["ietf-ac-ntw:ac"] ?? []).map((binding) => circuitPath(binding, path))));
      if (cut.name === "network-circuit" && portsOfCircuit(circuit["l2-connection"]).includes(port))
        found.circuits.push(path);
      const accesses = accessesOf<L2Access & L3Access>({ path, value: config });
      if (accesses.some(({ value }) => portsOfAccess(value).includes(port))) found.nodes.push(path);
    }
  }
  return found;
}

/** Follows child circuits, and from a network circuit to the request that it realises. */
async function nodesOn(session: Session, starts: string[]): Promise<string[]> {
  const seen = new Set(starts);
  const nodes: string[][] = [];
  for (let level = starts; level.length > 0; ) {
    const referrers = await referrersOf(session.store, level, [...NODES, ...CIRCUITS]);
    const realised = [...(await readRecords(session, level)).values()].flatMap(({ config }) =>
      distinct([(config as NetworkCircuit)["svc-ref"]]).map((name) => entryPath(SERVICE_CIRCUITS, name)),
    );
    // Other realisations of the same request are on other ports, so from there only its services are followed.
    const requesters = await referrersOf(session.store, realised, NODES);
    const isNode = ({ cut }: { cut: string }): boolean => NODES.includes(cut as CutName);
    nodes.push([...referrers.filter(isNode), ...requesters].map(({ source }) => source));
    level = distinct(referrers.filter((referrer) => !isNode(referrer)).map(({ source }) => source)).filter(
      (circuit) => !seen.has(circuit),
    );
    for (const circuit of level) seen.add(circuit);
  }
  return nodes.flat();
}

export async function listRiders(
  session: Session,
  { path, element, interface: port, limit, cursor }: RiderQuery,
): Promise<List<Rider>> {
  let nodes: string[];
  if (path !== undefined && element === undefined && port === undefined) {
    const { path: target } = readIntentPath(path);
    if ((await readRecords(session, [target])).size === 0) throw notFound(target, target);
    nodes = await nodesOn(session, [target]);
  } else if (path === undefined && element !== undefined && port !== undefined) {
    const found = await onPort(session, element, port);
    nodes = [...found.nodes, ...(await nodesOn(session, found.circuits))];
  } else throw invalid('Give either "path", or "element" and "interface".');
  const [above] = decodeCursor(cursor, "");
  const services = [...Map.groupBy(distinct(nodes).sort(), (node) => node.slice(0, node.indexOf("/vpn-nodes/")))]
    .filter(([service]) => service > above)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return toList(
    services,
    limit,
    ([service]) => [service],
    ([service, own]) => {
      const { cut, steps } = locationOf(service);
      return { kind: cut.kind as Rider["kind"], "vpn-id": String(steps.at(-1)?.keys?.[0]), path: service, nodes: own };
    },
  );
}
