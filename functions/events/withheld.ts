// Where key material has changed, for an audience that does not get it.
import type { Members } from "../../yang/engine/data.ts";
import { diff } from "../../yang/engine/diff.ts";
import { formatStep, isWithin, stepTo } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { isSecret, partitionSecrets } from "../../yang/engine/secrets.ts";
import type { VersionRow } from "../store/events.ts";
import type { ContentRow } from "../store/records.ts";
import { toRecords } from "../store/stored-record.ts";
import type { Audience } from "./audience.ts";
import type { Scope } from "./scope.ts";

const MAX_PATHS = 1000;

/** `members` hold nothing but key material and the list keys that lead to it. A vendor's key has no path, so its holder's stands. */
function keysIn(node: SchemaNode, members: Members, path: string): string[] {
  if (node.type || isSecret(node)) return [path];
  return Object.entries(members).flatMap(([member, value]) => {
    const child = node.children.get(member);
    if (!child) return [path];
    if (node.keys.includes(child)) return [];
    const entries = (child.kind === "list" ? value : [value]) as Members[];
    return entries.flatMap((entry) => keysIn(child, entry, path + formatStep(stepTo(child, entry))));
  });
}

/** A key that goes with its intent or its node is not listed, since nothing is left to fetch. */
export async function withheldIn({ type, shown, changed }: Scope, audience: Audience): Promise<string[] | undefined> {
  if (!audience.openToCompare) return undefined;
  const [old, current] = type.endsWith(".created") ? [[], shown ?? []] : (changed ?? [[], []]);
  const keyed = [...old, ...current].filter(({ secrets }) => secrets);
  const sealed = audience.open ? await audience.open.closedAmong?.(keyed) : new Set(keyed.map(({ key }) => key));
  if (!sealed?.size) return undefined;
  const open = (versions: VersionRow[]) =>
    toRecords(versions.filter(({ key, body }) => body && sealed.has(key)) as ContentRow[], audience.openToCompare);
  const before = new Map((await open(old)).map(({ path, config }) => [path, config]));
  const paths = (await open(current)).flatMap(({ path, node, config }) => {
    const [had = {}, has = {}] = [before.get(path) ?? {}, config].map((one) => partitionSecrets(node, one).chosen);
    const [there, here] = [new Set(keysIn(node, had, path)), new Set(keysIn(node, has, path))];
    const targets = diff(node, had, has, path).map(({ target }) => target);
    const isChanged = (key: string): boolean =>
      targets.some((target) => isWithin(key, target) || isWithin(target, key));
    return [...there.union(here)].slice(0, MAX_PATHS).filter(isChanged);
  });
  return paths.length > 0 ? paths.slice(0, MAX_PATHS) : undefined;
}
