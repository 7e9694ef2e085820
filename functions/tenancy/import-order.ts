// An order of records that can be cut anywhere: each comes after those that an import needs in order to take it.
import type { ItemOf } from "../../schema/contracts/transfer.ts";
import { isMembers, type Members } from "../../yang/engine/data.ts";
import { skeletonOf } from "../../yang/engine/tree.ts";
import { parentsOf } from "../intents/attachment-circuit.ts";
import { entryPath } from "../intents/models.ts";
import { BEARERS, locationOf, locationsOn } from "../store/layout.ts";

const POLICIES = "/ietf-routing-policy:routing-policy/policy-definitions/policy-definition";

const withAncestors = (path: string): string[] => locationsOn(locationOf(path).steps).map((location) => location.path);

/** What lies at the end of these members, through any lists on the way. */
const valuesAt = (config: Members, members: string[]): unknown[] =>
  members.reduce<unknown[]>(
    (values, member) => values.flatMap((value): unknown => (isMembers(value) ? (value[member] ?? []) : [])),
    [config],
  );

/** Where an entry of a list names another. Such a chain can have any length, and be a cycle. */
const LINKS: Record<string, string[]> = {
  [POLICIES]: ["statements", "statement", "conditions", "call-policy"],
  [BEARERS]: ["bearer-parent-ref"],
};

/** Whether its referrers need only that it exists. A circuit's children inherit from it. */
export const takesPlaceholder = (path: string): boolean => Object.hasOwn(LINKS, path.split("=", 1)[0] ?? "");

/** A record with nothing but its keys. The real one is merged into it later. */
export function placeholderOf({ path, rank }: Pick<ItemOf<"record">, "path" | "rank">): ItemOf<"record"> {
  const last = locationOf(path).steps.at(-1);
  return { type: "record", path, rank, config: last ? skeletonOf(last) : {} };
}

/** The records that one needs and that may sort after it, with those above them. The order of keys sees to all others. */
export function prerequisitesOf(path: string, config: Members): string[] {
  const list = path.split("=", 1)[0] ?? "";
  const link = LINKS[list];
  if (link) return valuesAt(config, link).map((name) => entryPath(list, String(name)));
  if (!locationOf(path).cut.name.endsWith("-circuit")) return [];
  return parentsOf({ path, value: config as never }).flatMap(withAncestors);
}

/** Keeps the given order where it can. A placeholder opens each cycle. */
export function prerequisitesFirst<Entry extends { path: string }>(
  entries: Entry[],
  needsOf: (entry: Entry) => string[],
  placeholder: (entry: Entry) => Entry,
): Entry[] {
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  const states = new Map<Entry, "waiting" | "placed">();
  const ordered: Entry[] = [];
  // A chain can be longer than the call stack is deep.
  const stack: { entry: Entry; needs: Iterator<string> }[] = [];
  const visit = (entry: Entry | undefined): void => {
    const state = entry && states.get(entry);
    if (!entry || state === "placed" || entry === stack.at(-1)?.entry) return;
    states.set(entry, state ? "placed" : "waiting");
    if (state) ordered.push(placeholder(entry));
    else stack.push({ entry, needs: [...withAncestors(entry.path), ...needsOf(entry)].values() });
  };
  for (const first of entries) {
    visit(first);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { done, value } = top.needs.next();
      if (!done) visit(byPath.get(value));
      else {
        stack.pop();
        states.set(top.entry, "placed");
        ordered.push(top.entry);
      }
    }
  }
  return ordered;
}

export const inImportOrder = (items: ItemOf<"record">[]): ItemOf<"record">[] =>
  prerequisitesFirst(items, ({ path, config }) => prerequisitesOf(path, config as Members), placeholderOf);
