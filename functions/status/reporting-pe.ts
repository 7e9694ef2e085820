// What `element` in a report means: a service's nodes on that PE, or that PE's share of a segment.
import { quote } from "../../yang/engine/data.ts";
import { scoped } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { pesNamed } from "../elements/names.ts";
import { NEEDED_BY } from "../intents/dependencies.ts";
import { distinct, type Segment } from "../intents/models.ts";
import type { ElementStatus } from "../intents/status.ts";
import { plainName } from "../pe-names.ts";
import { refusal } from "../refusal.ts";
import { selectDistinct } from "../store/claims.ts";
import { isService, isVpnNode } from "../store/layout.ts";
import type { CurrentRecord } from "../store/stored-record.ts";

const MAX_SHARING_PES = 1000;

export interface SharingPes {
  /** One, or all of a domain's. */
  reporters: ElementStatus[];
  /** Those whose VPN nodes use it. */
  awaited: ElementStatus[];
}

export interface Narrowed {
  records: CurrentRecord[];
  pes?: SharingPes;
}

/** One seek for each PE, however many services it has there. */
export async function readUsers({ store: { db, tenant } }: Session, { path }: CurrentRecord): Promise<string[]> {
  const rows = await db.all(selectDistinct(tenant, scoped(NEEDED_BY, path), "", MAX_SHARING_PES));
  return rows.map(({ value }) => value);
}

const elementOf = ({ row }: CurrentRecord): string | undefined => row.element ?? undefined;

export async function narrowToPe(
  session: Session,
  head: CurrentRecord,
  nodes: CurrentRecord[],
  element: string,
): Promise<Narrowed> {
  const isShared = head.cut.name === "segment" || head.cut.name === "network-circuit";
  const users = isShared ? await readUsers(session, head) : [];
  const peOf = await pesNamed(session, [element, ...users]);
  const { names } = peOf(element);
  const isReporter = (name: string | undefined): boolean => name !== undefined && names.includes(plainName(name));
  const absent = (pes: string[]) => {
    const known = pes.length > 0 ? `It is on ${distinct(pes).slice(0, 10).map(quote).join(", ")}.` : "It is on no PE.";
    return refusal(404, "invalid-value", `element: this is not on the PE ${quote(element)}. ${known}`, head.path);
  };

  if (isService(head) || isVpnNode(head) || head.row.element !== null) {
    const candidates = isService(head) ? nodes : [head];
    // A circuit's node-id need not be a name of the PE whose nodes use it.
    const records = candidates.filter((record) => [elementOf(record), ...users].some(isReporter));
    if (records.length === 0) throw absent(distinct(candidates.map(elementOf)));
    return { records };
  }
  const members = head.cut.name === "segment" ? (head.config as Segment).member?.map((one) => one["ne-id"]) : undefined;
  // Until the recheck is over, not all of its users are known.
  if (members && session.tenant.recheck === null && ![...members, ...users].some(isReporter))
    throw absent([...members, ...users]);
  const toElement = (neId: string): ElementStatus => ({ neId, names: peOf(neId).names });
  return { records: [head], pes: { reporters: [toElement(element)], awaited: users.map(toElement) } };
}
