// The VPN nodes of one PE that snoop.
import type { Session } from "../auth/session.ts";
import { readOnElement, readRecords } from "../datastore/lookup.ts";
import type { L2Node, L2Service } from "../intents/models.ts";
import { protocolsOf, type Snooper } from "../intents/snooping/device.ts";
import { withoutDeparted } from "../intents/snooping/learned.ts";
import { parseReports } from "../intents/status.ts";
import { entriesOf } from "../store/keys.ts";
import { L2_SERVICES } from "../store/layout.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { requireElement } from "./list.ts";

export type StoredSnooper = Snooper & { record: CurrentRecord };

function learnedBy({ config, row }: CurrentRecord): Snooper["learned"] {
  const states = Object.entries(parseReports(row.report).snooping ?? {});
  return Object.fromEntries(states.map(([protocol, state]) => [protocol, withoutDeparted(config as L2Node, state)]));
}

export async function readSnoopers(session: Session, neId: string): Promise<StoredSnooper[]> {
  const snoopers = new Map<string, StoredSnooper>();
  for await (const nodes of readOnElement(session, neId, entriesOf(L2_SERVICES))) {
    const heads = await readRecords(
      session,
      nodes.map(({ intent }) => intent),
    );
    for (const record of nodes) {
      const [service, node] = [heads.get(record.intent)?.config as L2Service | undefined, record.config as L2Node];
      if (!service || protocolsOf({ service }).length === 0) continue;
      // A service's second node on one PE needs an instance of its own.
      let name = service["vpn-id"];
      while (snoopers.has(name)) name += `/${node["vpn-node-id"]}`;
      snoopers.set(name, { service, node, name, record, learned: learnedBy(record) });
    }
  }
  if (snoopers.size === 0) await requireElement(session, neId);
  return [...snoopers.values()];
}
