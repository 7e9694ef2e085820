// Who sees what: event types, and the slice of one domain.
import type { EndpointFilter } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import { isSameCustomer } from "../customers.ts";
import { writtenElement } from "../elements/names.ts";
import { matches, namesPe } from "../elements/patterns.ts";
import { distinct, type Segment } from "../intents/models.ts";
import { plainName } from "../pe-names.ts";
import type { Store } from "../store/database.ts";
import { toKey } from "../store/keys.ts";
import { isService, type RecordLocation } from "../store/layout.ts";
import { readPes } from "../store/pe-lookup.ts";
import type { ElementRow } from "../store/records.ts";
import type { Opener } from "../store/stored-record.ts";

export class Audience {
  /** Absent unless it gets key material. */
  readonly open: Opener | undefined;
  /** Opens key material whoever asks, to tell what is withheld. */
  readonly openToCompare: Opener | undefined;
  /** History shows test-only intents too. */
  readsHistory = false;
  private readonly filter: EndpointFilter;
  /** The patterns of a domain's token, which the filter can only narrow. */
  private readonly confinedTo: string[] | undefined;
  private readonly hasInventory: boolean;
  /** Whether a PE is in its domain, by the name as it was written. */
  private readonly owned = new Map<string, boolean>();

  constructor(filter: EndpointFilter, open: Opener | undefined, hasInventory = false, confinedTo?: string[]) {
    this.hasInventory = hasInventory;
    this.filter = { ...filter, elements: filter.elements ?? confinedTo };
    this.confinedTo = confinedTo;
    this.openToCompare = open && ((sealed) => open(sealed));
    this.open = filter["include-secrets"] ? open : undefined;
  }

  private covers(names: string[]): boolean {
    return [this.filter.elements, this.confinedTo].every(
      (patterns) => patterns?.some((pattern) => namesPe(pattern, names)) ?? true,
    );
  }

  get isDomain(): boolean {
    return this.filter.elements !== undefined;
  }

  /** Whether it gets the keys of what is on no PE only while its PEs use that. */
  get getsKeysByUse(): boolean {
    return this.open?.closedAmong !== undefined;
  }

  get wantsShortForm(): boolean {
    return this.filter.form === "short";
  }

  get isPartner(): boolean {
    return this.filter.customer !== undefined;
  }

  /** Whether it sees a service of this customer. */
  serves(customer: string | undefined): boolean {
    return this.filter.customer === undefined || isSameCustomer(customer, this.filter.customer);
  }

  get wantsEffective(): boolean {
    return this.filter["include-effective"] === true;
  }

  /** Call it before asking about these PEs, so that their other names count. */
  async learnPes(store: Store, elements: Iterable<string | null>): Promise<void> {
    const { elements: patterns } = this.filter;
    if (patterns === undefined || !this.hasInventory) return;
    const unknown = distinct([...elements].map((name) => name ?? undefined)).filter((name) => !this.owned.has(name));
    const peOf = await readPes(store, unknown);
    for (const name of unknown) this.owned.set(name, this.covers([name, ...peOf(name).names]));
  }

  hears(type: string): boolean {
    const isDefault = this.wantsShortForm || !type.endsWith(".status");
    return this.filter.events?.some((pattern) => matches(pattern, type)) ?? isDefault;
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
    if (!this.isDomain) return records;
    const headKey = toKey(intent.path);
    if (!isService(intent)) return records.filter((row) => row.element === null || this.owns(writtenElement(row)));
    const nodes = records.filter((row) => row.key !== headKey && this.owns(writtenElement(row)));
    return nodes.length > 0 ? [...records.filter(({ key }) => key === headKey), ...nodes] : [];
  }

  /** Whether a segment or circuit is in its domain, by its place or because one of the PEs `neededBy` is. */
  includes(intent: RecordLocation, row: ElementRow, config: Members | undefined, neededBy: string[]): boolean {
    if (!this.isDomain || neededBy.some((element) => this.owns(element))) return true;
    const members = (config as Segment | undefined)?.member;
    if (intent.cut.name === "segment") return members?.some((member) => this.owns(member["ne-id"])) ?? true;
    return this.slice(intent, [row]).length > 0;
  }
}
