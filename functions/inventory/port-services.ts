// Which services use the ports of one PE.
import type { PortService } from "../../schema/contracts/inventory.ts";
import type { Session } from "../auth/session.ts";
import { isSameCustomer } from "../customers.ts";
import { readOnElement, readRecords, referrersOf } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { circuitsOf, nodesOn } from "../elements/riders.ts";
import { portWithoutTags } from "../intents/access.ts";
import { attachmentsOf } from "../intents/attachment.ts";
import { homeOf } from "../intents/attachment-circuit.ts";
import { outerVlan } from "../intents/connection.ts";
import { distinct, entryPath, type L2Node, type NetworkCircuit } from "../intents/models.ts";
import { type Pe, plainName } from "../pe-names.ts";
import { parentInterface, tagsByName } from "../port-names.ts";
import { subtree, toKey, toPath } from "../store/keys.ts";
import { type CutName, locationOf, SERVICE_CIRCUITS } from "../store/layout.ts";
import { selectReferringElements } from "../store/references.ts";
import type { CurrentRecord } from "../store/stored-record.ts";

const NODES: CutName[] = ["l2vpn-node", "l3vpn-node"];
const NODES_AT_ONCE = 100;

/** The VPN nodes that are on the PE or use one of its circuits, page by page. One may come twice. */
async function* nodesAt(session: Session, spellings: string[]): AsyncGenerator<CurrentRecord[]> {
  const { db, tenant } = session.store;
  for await (const records of readOnElement(session, spellings, subtree(""))) {
    yield records.filter(({ cut }) => NODES.includes(cut.name));
    const circuits = records
      .filter(({ cut }) => cut.name === "network-circuit")
      .flatMap(({ path, config }) => [
        path,
        ...distinct([(config as NetworkCircuit)["svc-ref"]]).map((request) => entryPath(SERVICE_CIRCUITS, request)),
      ]);
    const referring = await db.all(selectReferringElements(tenant, circuits.map(toKey)));
    const namedElsewhere = referring.filter(({ element }) => !spellings.includes(element ?? ""));
    const referrers = await referrersOf(
      session.store,
      distinct(namedElsewhere.map(({ target }) => toPath(target))),
      NODES,
    );
    // A SAP can give its port to a circuit that is kept under another node.
    const bound = distinct(records.flatMap(circuitsOf)).filter(
      (path) => !spellings.includes(plainName(homeOf(path).node)),
    );
    const paths = distinct([...referrers.map(({ source }) => source), ...(await nodesOn(session, bound))]);
    for (let start = 0; start < paths.length; start += NODES_AT_ONCE)
      yield [...(await readRecords(session, paths.slice(start, start + NODES_AT_ONCE))).values()];
  }
}

export interface ServiceOnPort {
  /** The name of a port or a LAG. For a sub-interface there is one use of it and one of its port. */
  port: string;
  /** Absent where a partner asks, and it is another customer's. */
  service: PortService | undefined;
  /** Absent on a LAG's member link, since the LAG has the VLAN. */
  vlan?: number;
  /** The service leaves none of the port to others. */
  isWhole: boolean;
}

function serviceOf(node: CurrentRecord): PortService {
  const path = locationOf(node.path).intent;
  const { cut, steps } = locationOf(path);
  return { kind: cut.kind as PortService["kind"], "vpn-id": String(steps.at(-1)?.keys?.[0]), path };
}

/** `oldSpellings` are the names, of any PE, under which records wait for their recheck. */
export async function* usesOfPorts(session: Session, pe: Pe, oldSpellings: string[]): AsyncGenerator<ServiceOnPort[]> {
  const spellings = [...pe.names, ...oldSpellings.filter((name) => pe.names.includes(plainName(name)))];
  for await (const nodes of nodesAt(session, spellings)) {
    yield await withRecords(session, nodes, (reader) =>
      nodes.flatMap((node) => {
        const { customer } = session;
        const found = serviceOf(node);
        const ownerOf = () => reader.record<{ "customer-name"?: string }>(found.path)?.["customer-name"];
        const service = customer === undefined || isSameCustomer(ownerOf(), customer) ? found : undefined;
        return attachmentsOf(reader, { path: node.path, value: node.config as L2Node }).flatMap((attachment) => {
          const { ports, memberLinks, encapsulation } = attachment;
          const bare = portWithoutTags(attachment);
          const isWhole = bare !== undefined && tagsByName(bare.name) === undefined;
          return [
            ...ports
              .filter(({ element }) => pe.names.includes(element))
              .flatMap(({ name }) => distinct([name, parentInterface(name)]))
              .map((port) => ({ port, service, vlan: outerVlan(encapsulation), isWhole })),
            ...memberLinks
              .filter(({ element }) => pe.names.includes(element))
              .map(({ name }) => ({ port: name, service, isWhole: true })),
          ];
        });
      }),
    );
  }
}
