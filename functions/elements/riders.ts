// Which services ride on a circuit, a segment, a bearer or a port.
import type { List } from "../../schema/contracts/common.ts";
import type { Rider, RiderQuery } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { readOnElement, readRecords, referrersOf } from "../datastore/lookup.ts";
import { readIntentPath } from "../datastore/paths.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { type Attachment, attachmentsOf, portsOfCircuit } from "../intents/attachment.ts";
import { circuitAt, circuitPath } from "../intents/attachment-circuit.ts";
import { distinct, entryPath, type L2Node, type NetworkCircuit, type Sap } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { interfaceName } from "../intents/snooping/names.ts";
import { parentInterface } from "../port-names.ts";
import { invalid, notFound } from "../refusal.ts";
import { subtree } from "../store/keys.ts";
import { type CutName, locationOf, SERVICE_CIRCUITS } from "../store/layout.ts";
import { selectPortFacts } from "../store/pe-lookup.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { seekPe } from "./names.ts";

const NODES: CutName[] = ["l2vpn-node", "l3vpn-node"];
const CIRCUITS: CutName[] = ["service-circuit", "network-circuit", "group-profile", "bearer"];

/** A network circuit itself, or those that are bound to a SAP. */
export function circuitsOf({ path, cut, config }: CurrentRecord): string[] {
  if (cut.name === "network-circuit") return [path];
  const bindings = cut.name === "sap" ? (config as Sap)["ietf-ac-ntw:ac"] : undefined;
  return distinct((bindings ?? []).map((binding) => circuitPath(binding, path)));
}

/** The VPN nodes with an access on the port, and the circuits on it. A port takes in its sub-interfaces and its LAG. */
async function onPort(
  session: Session,
  element: string,
  port: string,
): Promise<{ nodes: string[]; circuits: string[] }> {
  const { db, tenant } = session.store;
  const pe = await seekPe(session, element);
  const [facts] = await db.all(selectPortFacts(tenant, pe.isInInventory ? [{ element: pe.names[0], name: port }] : []));
  const isWanted = (name: string | undefined): boolean =>
    name !== undefined && [name, parentInterface(name)].some((one) => one === port || one === facts?.lag);

  function isAttached(attachment: Attachment): boolean {
    const { ports, memberLinks, access } = attachment;
    const here = ports.filter((one) => pe.names.includes(one.element));
    const names = [...here, ...memberLinks].map(({ name }) => name);
    const units = here.length > 0 ? [interfaceName(attachment), access?.connection?.["l2-termination-point"]] : [];
    return [...names, ...units].some(isWanted);
  }
  function isCircuitOnPort(reader: RecordReader, path: string): boolean {
    const circuit = circuitAt(reader, path);
    const ports = circuit ? portsOfCircuit(reader, circuit) : [];
    return ports.some((one) => pe.names.includes(one.element) && isWanted(one.name));
  }

  const pages: { nodes: string[]; circuits: string[] }[] = [];
  for await (const records of readOnElement(session, pe.spellings, subtree(""))) {
    const page = await withRecords(session, records, (reader) => ({
      nodes: records
        .filter(({ cut }) => NODES.includes(cut.name))
        .filter(({ path, config }) => attachmentsOf(reader, { path, value: config as L2Node }).some(isAttached))
        .map(({ path }) => path),
      circuits: records.flatMap(circuitsOf).filter((path) => isCircuitOnPort(reader, path)),
    }));
    pages.push(page);
  }
  return { nodes: pages.flatMap(({ nodes }) => nodes), circuits: distinct(pages.flatMap(({ circuits }) => circuits)) };
}

/** Follows child circuits, and from a network circuit to the request that it realises. */
export async function nodesOn(session: Session, starts: string[]): Promise<string[]> {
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
    const found = await onPort(session, element, port.trim());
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
