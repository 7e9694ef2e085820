// `wirebook apply`: makes the intents of a file so on the server, in one commit.
import { type PatchEdit, type Preview, type Wirebook, WirebookError } from "../client/index.ts";
import { CUTS, leadsToCut, ROOT } from "../functions/store/layout.ts";
import { isEmpty, type Members } from "../yang/engine/data.ts";
import { Input } from "../yang/engine/input.ts";
import { formatPath, formatStep, isWholeList, type Path, parsePath, stepTo } from "../yang/engine/path.ts";
import { memoize, type SchemaNode } from "../yang/engine/schema.ts";
import { type ConnectionOptions, connect, DATA } from "./connection.ts";
import { describeChanges, printChanges, storedAt } from "./diff.ts";
import { type FileOptions, readIntentFile } from "./intent-file.ts";
import { CommandError, count, EXIT, formatFault, note, print, printJson } from "./output.ts";

export interface ApplyOptions extends ConnectionOptions, FileOptions {
  dryRun?: boolean;
  merge?: boolean;
  at?: string;
}

type Edit = Omit<PatchEdit, "edit-id">;

/** Replacing such a node, a network for one, would delete intents that the file does not mention. */
const holdsIntents = memoize((node: SchemaNode): boolean =>
  [...node.children.values()].some((child) => leadsToCut(child) && (CUTS.get(child)?.kind || holdsIntents(child))),
);

/** Adds an edit to `edits` for each intent among the members, and returns what is left of them. */
function takeIntents(node: SchemaNode, members: Members, path: string, edits: Edit[]): Members {
  const left = { ...members };
  for (const child of node.children.values()) {
    const value = members[child.member];
    if (value === undefined || !leadsToCut(child)) continue;
    const targetOf = (entry: Members): string => path + formatStep(stepTo(child, entry));
    if (child.kind === "container") {
      const rest = takeIntents(child, value as Members, targetOf({}), edits);
      if (isEmpty(rest)) delete left[child.member];
      else left[child.member] = rest;
    } else if (holdsIntents(child))
      left[child.member] = (value as Members[]).map((entry) => takeIntents(child, entry, targetOf(entry), edits));
    else if (CUTS.get(child)?.kind) {
      for (const entry of value as Members[])
        edits.push({ operation: "replace", target: targetOf(entry), value: { [child.qualifiedName]: [entry] } });
      delete left[child.member];
    }
  }
  return left;
}

function patchOf(tree: Members, isMerged: boolean): object {
  const replacements: Edit[] = [];
  const merges = Object.entries(isMerged ? tree : takeIntents(ROOT, tree, "", replacements)).map(
    ([member, value]): Edit => ({ operation: "merge", target: `/${member}`, value: { [member]: value } }),
  );
  const edit = [...merges, ...replacements].map((one, index) => ({ "edit-id": String(index + 1), ...one }));
  return { "ietf-yang-patch:yang-patch": { "patch-id": "apply", edit } };
}

async function requireParent(client: Wirebook, text: string, input: Input): Promise<Path> {
  const path = parsePath(ROOT, text.replace(/^\/?(restconf\/data\/)?/, "/").replace(/\/$/, ""), input.onRepair);
  if (path.at(-1)?.node.type || isWholeList(path.at(-1)))
    throw new CommandError(EXIT.usage, "--at takes the path of a container or of one list entry, such as a service.");
  await client.fetch("GET", DATA + formatPath(path), { query: { depth: 1 } });
  return path;
}

/** Another writer may have taken the values that the dry run foresaw. */
async function readBack(client: Wirebook, foreseen: Preview["allocations"]): Promise<Preview["allocations"]> {
  const allocations: Preview["allocations"] = [];
  for (const allocation of foreseen) {
    const [value] = Object.values((await storedAt(client, allocation.path)) ?? {});
    if (value !== undefined) allocations.push({ ...allocation, value: String(value) });
  }
  return allocations;
}

export async function apply(file: string, options: ApplyOptions): Promise<void> {
  const { dryRun = false, json } = options;
  const client = connect(options);
  // Whether foreign members are welcome is for the tenant to say.
  const input = new Input({ strict: options.strict, keepForeign: true });
  const at = options.at ? await requireParent(client, options.at, input) : [];
  const tree = await readIntentFile(file, input, options.charset, at);
  if (input.decoder.faults.length > 0) throw new WirebookError(400, input.decoder.faults);
  if (isEmpty(tree)) throw new CommandError(EXIT.refused, `${file} holds nothing to apply.`);

  const request = {
    body: JSON.stringify(patchOf(tree, options.merge || at.length > 0)),
    headers: { "content-type": "application/yang-patch+json" },
  };
  const preview = await client.request<Preview>("PATCH", DATA, { ...request, query: { "dry-run": true } });
  const { changes } = preview;
  const diff = json ? [] : await describeChanges(client, changes);
  if (!dryRun) await client.request("PATCH", DATA, request);
  const allocations = dryRun ? preview.allocations : await readBack(client, preview.allocations);
  const warnings = [...input.repairs, ...preview.warnings];
  if (json) return printJson({ applied: !dryRun, changes, allocations, warnings });

  printChanges(diff);
  for (const { path, value, pool } of allocations)
    print(`${dryRun ? "Would assign" : "Assigned"} ${value}${pool ? ` from the pool ${pool}` : ""}\n  at ${path}`);
  for (const warning of warnings) note(formatFault("warning", warning));
  const made = count(changes.length, "change");
  print(changes.length === 0 ? "No changes." : dryRun ? `Dry run: ${made}, not applied.` : `Applied ${made}.`);
}
