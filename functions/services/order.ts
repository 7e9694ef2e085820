// Creating and changing a service in the short form: one commit on the one write path.
import type { Order, Service, ServiceKind } from "../../schema/contracts/services.ts";
import { type Members, quote } from "../../yang/engine/data.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import type { Derivation, Derived, Means, Outcome } from "../commit/derivation.ts";
import type { ReadSet } from "../commit/read-set.ts";
import { withAssigned } from "../datastore/state.ts";
import { distinct, entryPath } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { plainName } from "../pe-names.ts";
import { type Reading, readService } from "../short-form/read.ts";
import type { AnyService } from "../short-form/sites.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { toKey } from "../store/keys.ts";
import { assemble, isService, locationOf } from "../store/layout.ts";
import {
  notePartnersSuspension,
  type OrderedPortRow,
  selectOrderedPorts,
  selectSegmentPorts,
} from "../store/orders.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { formAfter, type ReadBack, readerOf, recordsOf, selectReadBack, withStanding } from "./answer.ts";
import { LINK_POOL, withDraws } from "./draws.ts";
import { editService, kindOf } from "./edit-service.ts";
import { badMember, refuse, textOf } from "./faults.ts";
import { selectOverloads } from "./port-speed.ts";
import { lookupsOf, type PlacedSite, PortFacts, requirePorts, segmentPath, writtenPortsOf } from "./ports.ts";
import { type Found, findService, pathOf, sees } from "./read.ts";
import { selectOverShare } from "./share.ts";
import { selectTakenPorts, selectTakenTags } from "./taken-ports.ts";
import type { WriteOptions } from "./terms.ts";
import { ACCESSES, NODES } from "./vrfs.ts";
import { wantedSites } from "./wanted.ts";
import { refusalInWords, type Wording, warningsInWords } from "./words.ts";

export interface OrderOptions extends WriteOptions {
  /** Lets an order make a service beside one of the other kind with the same id. */
  kind?: ServiceKind;
}

export interface Ordered extends Found {
  isNew: boolean;
  /** Of its last event, if it had any. */
  sequence: number | undefined;
}

const POOLS = ["default-rd", "default-rd-suffix", "default-route-target", "default-vsi", "default-vni", LINK_POOL];

/** The sites are those that a GET shows, and the service is its configuration alone. */
const readForEditing = (reader: RecordReader, records: CurrentRecord[], asn: number): Reading => ({
  ...readService(reader, records.map(withAssigned), asn),
  service: assemble(records, records.find(isService)?.steps.length) as AnyService,
});

/** What has to wait for a site's address has no bearing on the rules' draws. */
const undrawn = (site: PlacedSite): PlacedSite =>
  site.link === "auto" ? { ...site, bgp: undefined, routes: [] } : site;

/** Any change by the carrier since then makes the suspension the carrier's. */
const isSuspendedByPartner = (records: CurrentRecord[]): boolean =>
  records.some((record) => isService(record) && record.row.suspendedByPartner === record.row.configured);

/** Works out an order's edits, and keeps what the last round has come to. */
class Ordering implements Derivation {
  readonly needs: Derivation["needs"];
  readonly wording: Wording;
  last: { readSet: ReadSet; outcome: Outcome; isNew: boolean } | undefined;
  private readonly session: Session;
  private readonly id: string;
  private readonly order: Order;
  private readonly options: OrderOptions;
  private readonly namesake: string;

  constructor(session: Session, id: string, order: Order, options: OrderOptions) {
    [this.session, this.id, this.order, this.options] = [session, id, order, options];
    const path = pathOf(kindOf(order), id);
    this.namesake = pathOf(kindOf(order) === "l2vpn" ? "l3vpn" : "l2vpn", id);
    this.wording = { path, sites: [], isDiscreet: options.isDiscreet ?? false };
    const segments = order.sites.flatMap(({ segment }) => (segment?.trim() ? segmentPath(segment.trim()) : []));
    this.needs = {
      subtrees: [path],
      records: [this.namesake, ...segments],
      pes: this.namedPorts.map(({ element }) => element),
      pools: POOLS,
      queries: [
        ...selectOrderedPorts(session.tenant.id, this.namedPorts),
        ...selectSegmentPorts(session.tenant.id, distinct(segments).map(toKey)),
      ],
    };
  }

  private get namedPorts() {
    return this.order.sites.flatMap(({ element, port }) => (element && port ? lookupsOf({ element, name: port }) : []));
  }

  async derive(means: Means): Promise<Derived> {
    const { readSet, allocator } = means;
    const { session, options, wording } = this;
    const [tenant, reader, records] = [session.tenant, readerOf(readSet), recordsOf(readSet, wording.path)];
    this.requireOwn(readSet);
    const reading = await untilComplete([readSet], () => {
      const stored = records.length > 0 ? readForEditing(reader, records, tenant.asn) : undefined;
      for (const node of stored?.service["vpn-nodes"]?.["vpn-node"] ?? [])
        reader.pe(node["ne-id"] ?? node["vpn-node-id"]);
      return stored;
    });
    const order = options.complete?.(this.order, reading?.form) ?? this.order;
    const isCarriers = reading?.form.enabled === false && !isSuspendedByPartner(records);
    if (options.resumesOnlyOwn && isCarriers && order.enabled)
      throw refuse(
        "in-use",
        "/enabled",
        "The carrier has suspended the service. Leave this out, or ask it to resume it.",
      );
    const isOwnSuspension = options.resumesOnlyOwn && order.enabled === false && !isCarriers;
    const placed = await this.place(means, reading);

    const editsOf = (service: object): Edit[] => [
      { operation: "replace", path: locationOf(wording.path).steps, value: service as Members },
    ];
    // One search then serves the order's draws and those of the rules.
    let looksAhead = placed.some(({ vlan, link }) => vlan === "auto" || link === "auto");
    const sites = await untilComplete([allocator], () => {
      if (looksAhead)
        means.lookAhead(editsOf(editService(reader, this.id, order, placed.map(undrawn), reading).service));
      else allocator.beginPass();
      looksAhead = false;
      return withDraws(allocator, placed, options.takesOnlyFree ? (reading?.sites ?? []) : undefined);
    });
    const { service, accesses } = editService(reader, this.id, order, sites, reading);
    wording.sites = sites.map((site, index) => ({
      site,
      accesses: (accesses[index] ?? []).map(({ node, access }) =>
        entryPath(`${entryPath(`${wording.path}/${NODES}`, node["vpn-node-id"])}/${ACCESSES}`, access.id),
      ),
    }));
    return {
      edits: editsOf(service),
      conclude: (outcome, growth) => {
        this.last = { readSet, outcome, isNew: !reading };
        const objections = selectOverloads(tenant.id, outcome.claims, sites);
        if (options.takesOnlyFree)
          objections.push(
            ...selectTakenPorts(tenant.id, wording.path, sites),
            ...selectTakenTags(tenant.id, wording.path, !reading, sites),
          );
        if (options.shareOf !== undefined) objections.push(...selectOverShare(session, options.shareOf, growth));
        const writes = isOwnSuspension ? [notePartnersSuspension(tenant.id, toKey(wording.path))] : [];
        return { objections, writes, readBack: selectReadBack(tenant.id, wording.path) };
      },
    };
  }

  private requireOwn({ records }: ReadSet): void {
    const { id, options } = this;
    const [head, namesake] = [records.get(this.wording.path), records.get(this.namesake)];
    const meant = head ?? namesake;
    if (meant && !sees(this.session, meant.config["customer-name"] as string))
      throw refuse("data-exists", "", "This id is taken. Choose another.");
    if (!head && namesake && !options.kind) {
      const message = `${quote(id)} cannot change between Ethernet and IP. Delete it and order it again, or choose another id.`;
      throw refuse("data-exists", "/type", message);
    }
    if (!head && textOf("/id", id) !== id) throw badMember("/id", "An id has no white space around it.");
    options.condition?.(head?.row);
  }

  private async place({ readSet, prefetched }: Means, reading: Reading | undefined): Promise<PlacedSite[]> {
    const reader = readerOf(readSet);
    const wanted = await untilComplete([readSet], () => {
      const sites = wantedSites(reader, this.order, reading);
      return sites.map((site) => ({ site, ports: writtenPortsOf(reader, site) }));
    });
    const facts = new PortFacts(this.namedPorts, prefetched as OrderedPortRow[]);
    const all = wanted.flatMap(({ ports }) => ports);
    for (const { element } of all) reader.pe(element);
    const ports = readSet.hasInventory ? facts.ask(this.session.tenant.id, all) : [];
    if (readSet.isMissing || ports.length > 0) {
      // What the rules will ask about these PEs shares the round trip.
      for (const name of distinct(all.flatMap((port) => [port.element, facts.of(reader, port).routerId]))) {
        reader.pe(name);
        readSet.tiedNames(plainName(name));
      }
      facts.learn((await readSet.fetchWith({ ports })).ports);
    }
    const sites = wanted.map(({ site, ports: own }) => ({ ...site, ports: own.map((port) => facts.of(reader, port)) }));
    for (const site of sites) this.options.admit?.(site, reading?.form.customer);
    for (const site of sites) requirePorts(reader, site);
    return sites;
  }
}

export async function placeOrder(session: Session, id: string, order: Order, options: OrderOptions): Promise<Ordered> {
  const kind = kindOf(order);
  if (order.id !== undefined && order.id !== id)
    throw badMember("/id", `The id ${quote(order.id)} is not the one in the URL. Leave it out, or PUT to that id.`);
  if ((options.kind ?? kind) !== kind) throw badMember("/type", `An ${order.type} is not of the kind ${options.kind}.`);
  const derivation = new Ordering(session, id, order, options);
  const { wording } = derivation;
  const { dryRun, refuses } = options;
  const result = await commit(session, { edits: [], derivation, dryRun, refuses }).catch((error) => {
    throw refusalInWords(wording, error);
  });
  const { readSet, outcome, isNew } = derivation.last as NonNullable<Ordering["last"]>;
  const { sequence } = result;
  const warnings = warningsInWords(wording, result.warnings);
  const readBack = result.readBack as ReadBack[] | undefined;
  // The batch has landed, but its answer was lost.
  if (!readBack) {
    const found = await findService(session, id, { kind });
    return { ...found, service: { ...found.service, warnings }, isNew, sequence };
  }
  const accesses = wording.sites.map((one) => one.accesses[0]);
  const form = formAfter(readSet, outcome, wording.path, accesses, readBack, session.tenant.asn);
  const isPreview = Boolean(options.dryRun) && outcome.changes.length > 0;
  const service: Service = { ...withStanding(form, readBack, isPreview), warnings };
  const head = readBack.find(({ state }) => state?.key === toKey(wording.path))?.state;
  return { service, configured: head?.configured ?? 0, isNew, sequence };
}
