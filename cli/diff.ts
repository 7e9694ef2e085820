// The changes of a dry run, for people to read.
import { stringify } from "yaml";
import type { PatchEdit, Wirebook } from "../client/index.ts";
import { locationsOn, ROOT } from "../functions/store/layout.ts";
import { isMembers, isMultiple } from "../yang/engine/data.ts";
import { parsePath } from "../yang/engine/path.ts";
import type { SchemaNode } from "../yang/engine/schema.ts";
import { isSecret } from "../yang/engine/secrets.ts";
import { DATA } from "./connection.ts";
import { print } from "./output.ts";

const MARKS = { create: "+", delete: "-", replace: "~", merge: "~", move: ">" } as const;
const COLOURS = { "+": "green", "-": "red", "~": "yellow", ">": "yellow" } as const;

/** The value in a body that holds one node, or one entry of it. */
function unwrapped(node: SchemaNode, body: Record<string, unknown> | undefined): unknown {
  const value = body?.[node.qualifiedName];
  return isMultiple(node) ? (value as unknown[] | undefined)?.[0] : value;
}

/** What is at a path now. Only a diff depends on it, so it may be unknown. */
export const storedAt = (client: Wirebook, path: string): Promise<Record<string, unknown> | undefined> =>
  client.request<Record<string, unknown>>("GET", DATA + path).catch(() => undefined);

async function linesOf(client: Wirebook, edit: PatchEdit, node: SchemaNode, label: string): Promise<string[]> {
  // A dry run leaves key material out, and the old value must stay out too.
  if (isSecret(node)) return [`${label}: (secret)`];
  const value = unwrapped(node, edit.value);
  if (node.kind === "leaf") {
    const old = edit.operation === "create" ? undefined : unwrapped(node, await storedAt(client, edit.target));
    const shown = [old, value].filter((side) => side !== undefined).map((side) => JSON.stringify(side));
    return [`${label}: ${shown.join(" -> ")}`];
  }
  const body = isMembers(value) ? stringify(value, { lineWidth: 0 }).trimEnd().split("\n") : [];
  return [label, ...body.map((line) => `    ${line}`)];
}

/** Each intent's path, and under it what changes. It reads the old values, so it comes before the write. */
export async function describeChanges(
  client: Wirebook,
  changes: PatchEdit[],
): Promise<[PatchEdit["operation"], string][]> {
  const lines: [PatchEdit["operation"], string][] = [];
  let heading = "";
  for (const edit of changes) {
    const steps = parsePath(ROOT, edit.target);
    const intent = locationsOn(steps).at(-1)?.intent ?? "";
    const isWhole = intent === edit.target;
    if (intent !== heading && !isWhole) lines.push(["merge", intent]);
    heading = intent;
    const own = await linesOf(
      client,
      edit,
      steps.at(-1)?.node ?? ROOT,
      isWhole ? intent : edit.target.slice(intent.length + 1),
    );
    for (const line of own) lines.push([edit.operation, isWhole ? line : `    ${line}`]);
  }
  return lines;
}

export function printChanges(lines: [PatchEdit["operation"], string][]): void {
  for (const [operation, line] of lines) {
    const mark = MARKS[operation];
    print(`${mark} ${line}`, COLOURS[mark]);
  }
}
