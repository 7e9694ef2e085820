// The VPN nodes of one PE that snoop.
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import type { L2Node, L2Service } from "../intents/models.ts";
import { protocolsOf, type Snooper } from "../intents/snooping/device.ts";
import { parseReports } from "../intents/status.ts";
import { notFound } from "../refusal.ts";
import { entriesOf, subtree } from "../store/keys.ts";
import { L2_SERVICES } from "../store/layout.ts";
import { selectOnElement } from "../store/records.ts";
import { type Live, readOnElement, readRecords } from "./lookup.ts";

export async function readSnoopers(session: Session, neId: string): Promise<(Snooper & { entry: Live })[]> {
  const snoopers: (Snooper & { entry: Live })[] = [];
  const names = new Set<string>();
  for await (const nodes of readOnElement(session, neId, entriesOf(L2_SERVICES))) {
    const heads = await readRecords(
      session,
      nodes.map(({ intent }) => intent),
    );
    for (const entry of nodes) {
      const [service, node] = [heads.get(entry.intent)?.config as L2Service | undefined, entry.config as L2Node];
      if (!service || protocolsOf({ service }).length === 0) continue;
      // A service's second node on one PE needs an instance of its own.
      let name = service["vpn-id"];
      while (names.size === names.add(name).size) name += `/${node["vpn-node-id"]}`;
      snoopers.push({ service, node, name, entry, learned: parseReports(entry.row.report).snooping });
    }
  }
  const { db, tenant } = session.store;
  if (snoopers.length === 0 && !(await db.first(selectOnElement(tenant, neId, subtree(""), { rows: 1, bytes: 1 }))))
    throw notFound(`An element ${quote(neId)}`);
  return snoopers;
}
