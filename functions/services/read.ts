// Reading stored services in the short form.
import type { List } from "../../schema/contracts/common.ts";
import type { Service, ServiceKind, ServiceListQuery, ShortForm } from "../../schema/contracts/services.ts";
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { customerKey, isSameCustomer } from "../customers.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { seekPe } from "../elements/names.ts";
import { entryPath } from "../intents/models.ts";
import { notFound, type Refusal, refusal } from "../refusal.ts";
import { shortFormOf } from "../short-form/read.ts";
import { withReports } from "../short-form/status.ts";
import { type SummaryRow, selectSummaries } from "../store/intents.ts";
import { subtree, toKey, toPath } from "../store/keys.ts";
import { isService, L2_SERVICES, L3_SERVICES } from "../store/layout.ts";
import { PAGE, readRanges } from "../store/records.ts";
import { byRank, type CurrentRecord, toRecords } from "../store/stored-record.ts";

export const pathOf = (kind: ServiceKind, id: string): string =>
  entryPath(kind === "l2vpn" ? L2_SERVICES : L3_SERVICES, id);

export const kindsOf = (kind: ServiceKind | undefined): ServiceKind[] => (kind ? [kind] : ["l2vpn", "l3vpn"]);

export const noService = (id: string): Refusal => notFound(`The service ${quote(id)}`);

export const ambiguous = (id: string): Refusal =>
  refusal(409, "in-use", `Two services have the id ${quote(id)}. Choose one with ?kind=l2vpn or ?kind=l3vpn.`);

export const selectSummary = (tenant: string, path: string) =>
  selectSummaries(tenant, { key: toKey(path) }, ["", ""], 1);

export const withSummary = (form: ShortForm, { revision, status, sync, health }: SummaryRow): Service =>
  ({ ...form, sequence: revision, status, sync, health }) as Service;

export interface Found {
  service: Service;
  /** The event that last changed its configuration. */
  configured: number;
}

/** The first of these services, as far as one page of records reaches, and at least one. `count` says how many that is. */
async function readSome(session: Session, summaries: SummaryRow[]): Promise<{ found: Found[]; count: number }> {
  const paths = summaries.map(({ key }) => toPath(key));
  const records: CurrentRecord[] = [];
  let count = paths.length;
  for await (const rows of readRanges(session.store, paths.map(subtree))) {
    records.push(...(await toRecords(rows)));
    const whole = paths.indexOf(records.at(-1)?.intent ?? "");
    const bytes = records.reduce((sum, { row }) => sum + row.size, 0);
    if (whole < 1 || (records.length < PAGE.rows && bytes < PAGE.bytes)) continue;
    count = whole;
    break;
  }
  const byIntent = Map.groupBy(records.sort(byRank), ({ intent }) => intent);
  const found = await withRecords(session, records, (reader) =>
    summaries.slice(0, count).flatMap((summary) => {
      const own = byIntent.get(toPath(summary.key)) ?? [];
      const head = own.find(isService);
      if (!head) return [];
      const stated = own.map(withReports);
      const service = withSummary(shortFormOf(reader, stated, session.tenant.asn), summary);
      return [{ service, configured: head.row.configured }];
    }),
  );
  return { found, count };
}

/** For a partner, the service of any other customer does not exist. */
export const sees = ({ customer }: Session, owner: string | null | undefined): boolean =>
  customer === undefined || isSameCustomer(owner, customer);

export async function findService(session: Session, id: string, { kind }: { kind?: ServiceKind }): Promise<Found> {
  const { db, tenant } = session.store;
  const rows = await db.all(kindsOf(kind).map((one) => selectSummary(tenant, pathOf(one, id))));
  const summaries = rows.filter((row) => sees(session, row.customer));
  if (summaries.length > 1) throw ambiguous(id);
  const [found] = (await readSome(session, summaries)).found;
  if (!found || !sees(session, found.service.customer)) throw noService(id);
  return found;
}

export async function listServices(session: Session, query: ServiceListQuery): Promise<List<Service>> {
  const { db, tenant } = session.store;
  const { kind, type, customer = session.customer, health, limit, cursor } = query;
  if (!sees(session, customer)) return { items: [], next: null };
  const element = query.element === undefined ? undefined : await seekPe(session, query.element);
  const search = { kind, element, customerKey: customer && customerKey(customer), health, services: { type } };
  const rows = await db.all(selectSummaries(tenant, search, decodeCursor(cursor, "", ""), limit + 1));
  const { found, count } = await readSome(session, rows.slice(0, limit));
  const last = count < rows.length ? rows[count - 1] : undefined;
  // A service may have changed since it was found.
  const items = found
    .map(({ service }) => service)
    .filter(
      (one) => (type ?? one.type) === one.type && (customer === undefined || isSameCustomer(one.customer, customer)),
    );
  return { items, next: last ? encodeCursor(last.kind, last.key) : null };
}
