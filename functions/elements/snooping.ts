// The VPN nodes of one PE that snoop.
import type { Session } from "../auth/session.ts";
import { readOnElement, readRecords } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import type { L2Node, L2Service } from "../intents/models.ts";
import { protocolsOf, type Snooper } from "../intents/snooping/device.ts";
import { type SnoopingNode, withoutDeparted } from "../intents/snooping/learned.ts";
import { interfacesOf } from "../intents/snooping/names.ts";
import { parseReports } from "../intents/status.ts";
import { entriesOf } from "../store/keys.ts";
import { L2_SERVICES } from "../store/layout.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { requireElement } from "./list.ts";
import { seekPe } from "./names.ts";

export type StoredSnooper = Snooper & { record: CurrentRecord };

function learnedBy(node: SnoopingNode, { row }: CurrentRecord): Snooper["learned"] {
  const states = Object.entries(parseReports(row.report).snooping ?? {});
  return Object.fromEntries(states.map(([protocol, state]) => [protocol, withoutDeparted(node, state)]));
}

export async function readSnoopers(session: Session, neId: string): Promise<StoredSnooper[]> {
  const snoopers = new Map<string, StoredSnooper>();
  const pe = await seekPe(session, neId);
  for await (const nodes of readOnElement(session, pe.spellings, entriesOf(L2_SERVICES))) {
    const heads = await readRecords(
      session,
      nodes.map(({ intent }) => intent),
    );
    const found = await withRecords(session, [], (reader) =>
      nodes.flatMap((record) => {
        const [service, node] = [heads.get(record.intent)?.config as L2Service | undefined, record.config as L2Node];
        if (!service || protocolsOf({ service }).length === 0) return [];
        return [{ service, node, record, interfaces: interfacesOf(reader, { path: record.path, value: node }) }];
      }),
    );
    for (const one of found) {
      // A service's second node on one PE needs an instance of its own.
      let name = one.service["vpn-id"];
      while (snoopers.has(name)) name += `/${one.node["vpn-node-id"]}`;
      snoopers.set(name, { ...one, name, learned: learnedBy(one, one.record) });
    }
  }
  if (snoopers.size === 0) await requireElement(session, neId, pe);
  return [...snoopers.values()];
}
