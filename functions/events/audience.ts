// Who sees what: event types, and the slice of one domain.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import type { Segment } from "../intents/models.ts";
import type { Store } from "../store/database.ts";
import { toKey, toPath } from "../store/keys.ts";
import { isService, type RecordLocation } from "../store/layout.ts";
import { selectReferringElements } from "../store/references.ts";
import type { Opener } from "../store/stored-record.ts";

/** `*` stands for any text. No regular expression is built, since a pattern is a user's. */
export function matches(pattern: string, text: string): boolean {
  const [first = "", ...parts] = pattern.split("*");
  const last = parts.pop();
  if (last === undefined) return pattern === text;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.length - at >= last.length && text.endsWith(last);
}

export class Audience {
  /** Absent unless it gets key material. */
  readonly open: Opener | undefined;
  private readonly filter: Filter;
  /** The segments and circuits that its VPN nodes name. */
  private named = new Set<string>();

  constructor(filter: Filter, open: Opener | undefined) {
    this.filter = filter;
    this.open = filter["include-secrets"] ? open : undefined;
  }

  /** Call it before slicing these intents. A circuit's node-id need not be its PE's ne-id, nor a segment list all of its PEs. */
  async learnNamed({ db, tenant }: Store, intents: Iterable<RecordLocation>): Promise<void> {
    if (this.filter.elements === undefined) return;
    const shared = [...intents].filter(({ cut }) => cut.name === "segment" || cut.name === "network-circuit");
    const rows = await db.all(selectReferringElements(tenant, [...new Set(shared.map(({ path }) => toKey(path)))]));
    this.named = new Set(rows.filter(({ element }) => this.owns(element)).map(({ target }) => toPath(target)));
  }

  hears(type: string): boolean {
    return this.filter.events?.some((pattern) => matches(pattern, type)) ?? !type.endsWith(".status");
  }

  owns(element: string | null | undefined): boolean {
    return this.filter.elements?.some((pattern) => typeof element === "string" && matches(pattern, element)) ?? true;
  }

  /**
   * The part of an intent's records that it sees. A service is in a domain through its nodes there.
   * What is on no PE, such as a profile, is in every domain.
   */
  slice<Item extends { key: string; element: string | null }>(intent: RecordLocation, records: Item[]): Item[] {
    if (this.filter.elements === undefined || this.named.has(intent.path)) return records;
    const headKey = toKey(intent.path);
    if (!isService(intent)) return records.filter(({ element }) => element === null || this.owns(element));
    const nodes = records.filter(({ key, element }) => key !== headKey && this.owns(element));
    return nodes.length > 0 ? [...records.filter(({ key }) => key === headKey), ...nodes] : [];
  }

  /** A segment that lists its members is in their domains only. */
  excludes(intent: RecordLocation, configs: Members[]): boolean {
    if (intent.cut.name !== "segment" || configs.length === 0 || this.named.has(intent.path)) return false;
    return configs.every((config) => (config as Segment).member?.every((member) => !this.owns(member["ne-id"])));
  }
}
