// An intent file in JSON, XML or YAML, as a datastore tree.
import { extname } from "node:path";
import { fileTops } from "../functions/api/openapi/intent-file.ts";
import { assemble, ROOT } from "../functions/store/layout.ts";
import { FaultError, type Members, quote } from "../yang/engine/data.ts";
import type { Document, Input } from "../yang/engine/input.ts";
import { formatPath, type Path } from "../yang/engine/path.ts";
import { repairName } from "../yang/engine/repairs.ts";
import type { SchemaNode } from "../yang/engine/schema.ts";
import { decodeText, malformed } from "../yang/engine/text.ts";
import { nodeOfElement, rawMembers } from "../yang/engine/xml-decode.ts";
import { readBytes } from "./files.ts";
import { parseYaml } from "./yaml-text.ts";

export interface FileOptions {
  charset?: string;
  strict?: boolean;
}

const FORMATS: Record<string, string> = { ".json": "json", ".xml": "xml", ".yaml": "yaml", ".yml": "yaml" };

function parse(bytes: Uint8Array, file: string, input: Input, charset: string | undefined): Document {
  const text = decodeText(bytes, charset, () => {}).trimStart();
  if (text === "") throw malformed("The file is empty.");
  const named = FORMATS[extname(file).toLowerCase()];
  if (text.startsWith("<")) return input.parse(bytes, "xml", charset);
  // YAML has braces too, but broken JSON must not be read as that.
  if (named === "json" || (named !== "yaml" && /^[{[]/.test(text))) return input.parse(bytes, "json", charset);
  return parseYaml(decodeText(bytes, charset, input.onRepair));
}

/** The candidates that the document's first member may be. */
function firstOf(document: Document, candidates: SchemaNode[], { onRepair }: Input): SchemaNode[] {
  const [first] = Array.isArray(document) ? document : Object.keys(document);
  if (first === undefined) return [];
  const fitting = (isLenient: boolean): SchemaNode[] =>
    candidates.filter((node) =>
      typeof first === "string"
        ? node.qualifiedName === first || (isLenient && repairName([node], first))
        : nodeOfElement([node], first, isLenient ? () => {} : undefined),
    );
  return fitting(false).length > 0 || !onRepair ? fitting(false) : fitting(true);
}

const stepsTo = (node: SchemaNode, above: Path): Path =>
  node.parent && node !== above.at(-1)?.node ? [...stepsTo(node.parent, above), { node }] : above;

/** The RFCs' figures show a service, or its container, without what is above it. `at` is where the user has put it. */
function place(document: Document, input: Input, at: Path): Members {
  const base = at.at(-1)?.node ?? ROOT;
  const children = [...base.children.values()];
  const grandchildren = children.flatMap((node) => (node.kind === "container" ? [...node.children.values()] : []));
  const near = firstOf(document, children, input);
  const [top, rival] = near.length > 0 ? near : firstOf(document, base === ROOT ? fileTops() : grandchildren, input);
  if (top && rival)
    throw malformed(`${quote(top.name)} needs its module, as in ${top.qualifiedName} or ${rival.qualifiedName}.`);
  if (!top && base === ROOT) refuseFragment(document, input);
  const parent = top?.parent ?? base;
  const steps = stepsTo(parent, at);
  const raw = Array.isArray(document)
    ? rawMembers(parent, document, input.onRepair)
    : Object.fromEntries(
        Object.entries(document).map(([name, value]) => [name === top?.qualifiedName ? top.member : name, value]),
      );
  return assemble([{ steps, config: input.decoder.members(parent, raw, formatPath(steps)) }]);
}

function refuseFragment(document: Document, input: Input): void {
  const below = (node: SchemaNode): SchemaNode[] =>
    [...node.children.values()].flatMap((child) => (child.name.startsWith("vpn-") ? [child, ...below(child)] : []));
  const services = fileTops().filter(({ name }) => name === "vpn-service");
  const [part] = firstOf(document, services.flatMap(below), input);
  if (!part) return;
  throw malformed(
    part.type
      ? 'Put the service in a list under its name: {"ietf-l2vpn-ntw:vpn-service": [...]}, or the same of ietf-l3vpn-ntw.'
      : `${part.name} is a part of a service, and cannot stand alone. \`wirebook apply --at PATH\` puts it into one.`,
  );
}

/** `file` is - for standard input. The faults of single nodes are left in `input.decoder`. */
export async function readIntentFile(file: string, input: Input, charset?: string, at: Path = []): Promise<Members> {
  const bytes = await readBytes(file);
  try {
    const document = parse(bytes, file, input, charset);
    // For editors.
    if (!Array.isArray(document)) delete document.$schema;
    return place(input.unwrap(document) ?? document, input, at);
  } catch (error) {
    if (!(error instanceof FaultError)) throw error;
    // The engine words its advice for HTTP.
    const message = error.message
      .replace("The body", "The file")
      .replace("Send UTF-8", "Save it as UTF-8")
      .replace("in Content-Type", "with --charset");
    throw new FaultError({ ...error.fault, message });
  }
}
