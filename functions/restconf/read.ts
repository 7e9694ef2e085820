// GET and HEAD on a data resource.
import { entryId, type Members, type Value } from "../../yang/engine/data.ts";
import { parseFields } from "../../yang/engine/fields.ts";
import { formatPath, isWholeList, type Path } from "../../yang/engine/path.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { applyView, impliedValue, instanceAt, isInEffect, type View } from "../../yang/engine/view.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { type Resource, readResource, type TreePage } from "../datastore/resource.ts";
import { invalid, notFound } from "../refusal.ts";
import { entriesOf, type KeyRange } from "../store/keys.ts";
import { CUTS, ROOT } from "../store/layout.ts";
import { selectEntryAfter } from "../store/records.ts";
import { isFresh, requireUnchanged, validators } from "./conditions.ts";
import { encodeResource } from "./encode.ts";
import type { Exchange } from "./exchange.ts";
import { libraryTree } from "./library.ts";
import { PagedDocument } from "./paged-document.ts";
import { reply } from "./reply.ts";

/** A body may hold keys, and ETags repeat across tenants, so a cache that served two tokens could mix them up. */
const UNCACHED = { "Cache-Control": "no-cache, no-store", Vary: "Accept, Authorization" };

function viewOf({ query, path, input }: Exchange): View {
  return {
    content: query.content as View["content"],
    depth: Number(query.depth) || undefined,
    fields:
      query.fields === undefined ? undefined : parseFields(path.at(-1)?.node ?? ROOT, query.fields, input.onRepair),
    withDefaults: query["with-defaults"] as View["withDefaults"],
  };
}

/** What the view shows of the resource at `path`. Undefined if there is no such resource. */
function select(tree: Members, path: Path, view: View): Value | undefined {
  const last = path.at(-1);
  const parent = instanceAt(ROOT, tree, path.slice(0, -1));
  if (!parent || !last) return parent && (applyView(parent, view) ?? {});
  const { node } = last;
  if (view.content === "config" && !node.config) return undefined;
  const members = parent.value as Members;
  if (node.type) {
    const value = members[node.member] ?? (node.config && isInEffect(parent) ? impliedValue(parent, node) : undefined);
    return view.content === "nonconfig" && node.config
      ? undefined
      : (valueAt({ [node.member]: value }, [last]) ?? (isWholeList(last) ? [] : undefined));
  }
  const value = valueAt(members, [last]);
  const show = (entry: Value): Members | undefined => applyView({ node, value: entry, parent }, view);
  if (isWholeList(last)) return ((value ?? []) as Members[]).map(show).filter((entry) => entry !== undefined);
  if (value === undefined && !node.isNonPresence) return undefined;
  if (value === undefined && !isInEffect({ node, value: {}, parent })) return {};
  return show(value ?? {}) ?? Object.fromEntries(node.keys.map(({ member }) => [member, (value as Members)[member]]));
}

/** A page of a list whose entries are records. */
async function pageOfRecords({
  session: { store },
  path,
  query,
}: Exchange): Promise<{ entries: KeyRange; next?: string }> {
  const [first, end] = entriesOf(formatPath(path));
  const [suffix] = decodeCursor(query.cursor, "");
  const following = (
    await store.db.first(selectEntryAfter(store.tenant, [first + suffix, end], Number(query.limit ?? 100)))
  )?.key;
  return {
    entries: [first + suffix, following ?? end],
    next: following ? encodeCursor(following.slice(first.length)) : undefined,
  };
}

/** A page of a list within one record. */
function pageOfEntries({ path, query }: Exchange, all: Value[]): { value: Value; next?: string } {
  const { node } = path.at(-1) as Path[number];
  const [count, last] = decodeCursor(query.cursor, 0, "");
  const entries = all.map((entry) => ({ entry, id: entryId(node, entry) }));
  if (!node.userOrdered) entries.sort((a, b) => (a.id < b.id ? -1 : 1));
  // In the user's order, what followed a deleted entry has moved up into its place.
  const passed = node.userOrdered
    ? entries.findIndex(({ id }) => id === last) + 1 || count - 1
    : entries.filter(({ id }) => id <= last).length;
  const start = count > 0 ? passed : 0;
  const rest = entries.slice(start);
  const page = rest.slice(0, Number(query.limit ?? 100));
  return {
    value: page.map(({ entry }) => entry) as Value,
    next: rest.length > page.length ? encodeCursor(start + page.length, page.at(-1)?.id ?? "") : undefined,
  };
}

/** A failure part of the way through breaks the connection, so that a client never takes a part for the whole. */
function stream(
  { session, format, path }: Exchange,
  view: View,
  first: Value,
  firstWindow: KeyRange,
  more: AsyncGenerator<TreePage>,
): ReadableStream {
  const document = new PagedDocument(format, path, first);
  const encoder = new TextEncoder();
  const add = ({ tree, window }: TreePage): string => {
    const value = select(tree, path, view);
    return value === undefined ? "" : document.add(value, window);
  };
  const opening = document.add(first, firstWindow);
  return new ReadableStream({
    start: (controller) => controller.enqueue(encoder.encode(opening)),
    async pull(controller) {
      try {
        for (let text = ""; text === ""; ) {
          const page = await more.next();
          text = page.done ? document.end() : add(page.value);
          if (text !== "") controller.enqueue(encoder.encode(text));
          if (page.done) return controller.close();
        }
      } catch (error) {
        session.runtime.logError(error);
        controller.error(new Error("The read failed."));
      }
    },
  });
}

/** The YANG library is part of a read only where the path or `fields` names it. */
async function resourceOf(
  { session, path, url, hasState }: Exchange,
  view: View,
  entries?: KeyRange,
): Promise<Resource> {
  const includeState = hasState && view.content !== "config";
  const tops = path[0] ? [path[0].node] : [...(view.fields?.keys() ?? [])];
  if (tops.every(({ config }) => config)) return readResource(session, path, includeState, entries);
  const stored: Omit<Resource, "hasNewerState"> = tops.some(({ config }) => config)
    ? await readResource(session, path, includeState)
    : { ...session.tenant, tree: {}, window: ["", ""] };
  return { ...stored, tree: { ...stored.tree, ...(includeState && libraryTree(url.origin)) }, hasNewerState: true };
}

export async function read(exchange: Exchange): Promise<Response> {
  const { request, url, path, query, format, hasState } = exchange;
  const view = viewOf(exchange);
  const last = path.at(-1);
  const isPaged = query.limit !== undefined || query.cursor !== undefined;
  if (isPaged && !isWholeList(last))
    throw invalid(
      "limit and cursor go with a list that is named without keys, such as .../vpn-services/vpn-service.",
      formatPath(path),
    );
  const paging = isPaged && last && CUTS.has(last.node) ? await pageOfRecords(exchange) : undefined;
  const resource = await resourceOf(exchange, view, paging?.entries);
  let value = !hasState && path.some(({ node }) => !node.config) ? undefined : select(resource.tree, path, view);
  if (value === undefined) throw notFound(formatPath(path), formatPath(path));
  requireUnchanged(request, resource);

  const headers = new Headers({ ...validators(resource, format), ...UNCACHED });
  let next = paging?.next;
  if (isPaged && !paging) ({ value, next } = pageOfEntries(exchange, value as Value[]));
  if (next) {
    const others = url.search
      .slice(1)
      .split("&")
      .filter((pair) => !pair.startsWith("cursor="));
    headers.set("Link", `<${url.origin}${url.pathname}?${[...others, `cursor=${next}`].join("&")}>; rel="next"`);
  }
  if (!resource.hasNewerState && isFresh(request, resource, format)) return reply(format, 304, null, headers);
  if (resource.more)
    return reply(
      format,
      200,
      request.method === "HEAD" ? new ReadableStream() : stream(exchange, view, value, resource.window, resource.more),
      headers,
    );
  const isTagged =
    view.withDefaults === "report-all-tagged" &&
    last?.node.kind === "leaf" &&
    valueAt(resource.tree, path) === undefined;
  return reply(format, 200, encodeResource(format, path, value, isTagged), headers);
}
