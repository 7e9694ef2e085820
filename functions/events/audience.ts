// Who sees what: event types, and the slice of one domain.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import { writtenElement } from "../elements/names.ts";
import { matches, namesPe } from "../elements/patterns.ts";
import { distinct, type Segment } from "../intents/models.ts";
import { plainName } from "../pe-names.ts";
import type { Store } from "../store/database.ts";
import { toKey, toPath } from "../store/keys.ts";
import { isService, type RecordLocation } from "../store/layout.ts";
import { readPes } from "../store/pe-lookup.ts";
import type { ElementRow } from "../store/records.ts";
import { selectReferringElements } from "../store/references.ts";
import type { Opener } from "../store/stored-record.ts";

export const membersOf = (segment: Members): string[] =>
  ((segment as Segment).member ?? []).map((member) => member["ne-id"]);

export class Audience {
  /** Absent unless it gets key material. */
  readonly open: Opener | undefined;
  private readonly filter: Filter;
  /** The segments and circuits that its VPN nodes name. */
  private named = new Set<string>();

  /** The patterns of a domain's token, which the filter can only narrow. */
  private readonly confinedTo: string[] | undefined;
  private readonly hasInventory: boolean;
  /** Whether a PE is in its domain, by the name as it was written. */
  private readonly owned = new Map<string, boolean>();

  constructor(filter: Filter, open: Opener | undefined, hasInventory = false, confinedTo?: string[]) {
    this.hasInventory = hasInventory;
    this.filter = { ...filter, elements: filter.elements ?? confinedTo };
    this.confinedTo = confinedTo;
    this.open = filter["include-secrets"] ? open : undefined;
  }

  private covers(names: string[]): boolean {
    return [this.filter.elements, this.confinedTo].every(
      (patterns) => patterns?.some((pattern) => namesPe(pattern, names)) ?? true,
    );
  }

  /** Call it before asking about these PEs, so that their other names count. */
  async learnPes(store: Store, elements: Iterable<string | null>): Promise<void> {
    const { elements: patterns } = this.filter;
    if (patterns === undefined || !this.hasInventory) return;
    const unknown = distinct([...elements].map((name) => name ?? undefined)).filter((name) => !this.owned.has(name));
    const peOf = await readPes(store, unknown);
    for (const name of unknown) this.owned.set(name, this.covers([name, ...peOf(name).names]));
  }

  /** Call it before slicing these intents. A circuit's node-id need not be its PE's ne-id, nor a segment list all of its PEs. */
  async learnNamed(store: Store, intents: Iterable<RecordLocation>): Promise<void> {
    if (this.filter.elements === undefined) return;
    const { db, tenant } = store;
    const shared = [...intents].filter(({ cut }) => cut.name === "segment" || cut.name === "network-circuit");
    const rows = await db.all(selectReferringElements(tenant, [...new Set(shared.map(({ path }) => toKey(path)))]));
    await this.learnPes(
      store,
      rows.map(({ element }) => element),
    );
    this.named = new Set(rows.filter(({ element }) => this.owns(element)).map(({ target }) => toPath(target)));
  }

  hears(type: string): boolean {
    return this.filter.events?.some((pattern) => matches(pattern, type)) ?? !type.endsWith(".status");
  }

  /** `element` is a PE's name as it was written. */
  owns(element: string | null | undefined): boolean {
    const { elements: patterns } = this.filter;
    if (patterns === undefined || typeof element !== "string") return patterns === undefined;
    const isOwned = this.owned.get(element) ?? this.covers([element, plainName(element)]);
    this.owned.set(element, isOwned);
    return isOwned;
  }

  /**
   * The part of an intent's records that it sees. A service is in a domain through its nodes there.
   * What is on no PE, such as a profile, is in every domain.
   */
  slice<Item extends ElementRow>(intent: RecordLocation, records: Item[]): Item[] {
    if (this.filter.elements === undefined || this.named.has(intent.path)) return records;
    const headKey = toKey(intent.path);
    if (!isService(intent)) return records.filter((row) => row.element === null || this.owns(writtenElement(row)));
    const nodes = records.filter((row) => row.key !== headKey && this.owns(writtenElement(row)));
    return nodes.length > 0 ? [...records.filter(({ key }) => key === headKey), ...nodes] : [];
  }

  /** A segment that lists its members is in their domains only. */
  excludes(intent: RecordLocation, configs: Members[]): boolean {
    if (intent.cut.name !== "segment" || configs.length === 0 || this.named.has(intent.path)) return false;
    return configs.every((config) => (config as Segment).member?.every((member) => !this.owns(member["ne-id"])));
  }
}
