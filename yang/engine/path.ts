// RESTCONF paths (RFC 8040, 3.5.3) and instance identifiers (RFC 7951, 6.11).
import { type ErrorTag, FaultError, isMultiple, type Members, quote, type Scalar, textOf, type Value } from "./data.ts";
import { invalidValue, unknownNode } from "./hints.ts";
import { RawText } from "./raw.ts";
import { repairName, repairValue } from "./repairs.ts";
import type { SchemaNode } from "./schema.ts";
import { parseValue } from "./values.ts";

export interface Step {
  node: SchemaNode;
  /** One entry of a list or leaf-list. Absent: the whole list, or a node that is no list. */
  keys?: Scalar[];
}

export type Path = Step[];

/** Receives each repair. Where there is none, input is read strictly. */
export type OnRepair = (path: string, message: string) => void;

const UNRESERVED = /^[\w.~-]*$/;

export function encodeKey(key: Scalar): string {
  const text = textOf(key);
  if (UNRESERVED.test(text)) return text;
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export const formatStep = ({ node, keys }: Step): string =>
  `/${node.member}${keys ? `=${keys.map(encodeKey).join(",")}` : ""}`;

export const formatPath = (path: Path): string => path.map(formatStep).join("");

export const keyNodes = (node: SchemaNode): SchemaNode[] => (node.kind === "leaf-list" ? [node] : node.keys);

/** The step to `value`, which for a list or leaf-list is one entry. */
export function stepTo(node: SchemaNode, value: Value): Step {
  if (node.kind === "leaf-list") return { node, keys: [value as Scalar] };
  return node.keys.length > 0
    ? { node, keys: node.keys.map((key) => (value as Members)[key.member] as Scalar) }
    : { node };
}

export const isWholeList = (step: Step | undefined): boolean =>
  step !== undefined && isMultiple(step.node) && !step.keys;

/** Whether one formatted path is at or below another. */
export const isWithin = (path: string, ancestor: string): boolean =>
  path.startsWith(ancestor) && (path.length === ancestor.length || path[ancestor.length] === "/");

/** The child that a name in a URL means. */
export function childNamed(
  parent: SchemaNode,
  name: string,
  onRepair?: (message: string) => void,
): SchemaNode | undefined {
  const exact = parent.children.get(name);
  if (exact || !onRepair) return exact;
  const meant = repairName(parent.children.values(), name);
  if (meant) onRepair(`Read ${quote(name)} in the URL as ${quote(meant.member)}.`);
  return meant;
}

/** `text` is still percent-encoded, and relative to `from`. */
export function parsePath(from: SchemaNode, text: string, onRepair?: OnRepair): Path {
  const path: Path = [];
  const fail = (message: string, tag: ErrorTag = "invalid-value"): never => {
    throw new FaultError({ path: from.parent ? "" : formatPath(path), tag, message });
  };
  const decode = (part: string): string => {
    try {
      return part.includes("%") ? decodeURIComponent(part) : part;
    } catch {
      return fail(`${quote(part)} is not percent-encoded UTF-8. Write a literal % as %25.`);
    }
  };

  function keyValue(key: SchemaNode, part: string): Scalar {
    const raw = new RawText(decode(part));
    const exact = parseValue(key, raw);
    if (exact !== undefined) return exact;
    const meant = onRepair && repairValue(key, raw);
    if (meant === undefined) return fail(invalidValue(key, raw));
    onRepair?.(formatPath(path), `Read ${quote(raw.text)} in the URL as ${JSON.stringify(meant)}.`);
    return meant;
  }

  if (text !== "" && !text.startsWith("/")) fail(`The path ${quote(text)} must start with "/".`);
  for (const segment of text.split("/").slice(1)) {
    const previous = path.at(-1);
    if (previous && isWholeList(previous))
      fail(`Name one entry of ${previous.node.name}, as ${previous.node.name}=KEY, to go below it.`);
    const equals = segment.indexOf("=");
    const [parent, name] = [previous?.node ?? from, decode(equals < 0 ? segment : segment.slice(0, equals))];
    const node =
      childNamed(parent, name, onRepair && ((message) => onRepair(formatPath(path), message))) ??
      fail(unknownNode(parent, name), "unknown-element");
    if (equals < 0) {
      path.push({ node });
      continue;
    }
    const parts = segment.slice(equals + 1).split(",");
    const keys = keyNodes(node);
    if (keys.length === 0) fail(`${node.name} takes no key.`);
    if (parts.length !== keys.length) {
      fail(
        `${node.name} takes ${keys.length} key(s) (${keys.map(({ name }) => name).join(",")}), not ${parts.length}. Write a comma in a key as %2C.`,
      );
    }
    path.push({ node, keys: keys.map((key, index) => keyValue(key, parts[index] ?? "")) });
  }
  return path;
}

function literal(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  // XPath has no escapes, so a key with both kinds of quote can only be put together.
  return text.includes('"') ? `concat('${text.replaceAll("'", `',"'",'`)}')` : `"${text}"`;
}

/** A fault's path may have been cut short in the middle of a character. */
const decodeShortened = (key: string): string => new URLSearchParams(`key=${key}`).get("key") ?? "";

/** A fault's path as an instance identifier. Its keys need not be valid. `nameOf` lets XML put in its prefixes. */
export function instanceIdentifier(
  root: SchemaNode,
  path: string,
  nameOf = (node: SchemaNode): string => node.member,
): string {
  let node: SchemaNode | undefined = root;
  let result = "";
  for (const segment of path.split("/").slice(1)) {
    const [member = "", keys] = segment.split("=");
    node = node.children.get(member);
    if (!node) break;
    const names: string[] = node.kind === "leaf-list" ? ["."] : node.keys.map(nameOf);
    const predicates = keys?.split(",").map((key, index) => `[${names[index]}=${literal(decodeShortened(key))}]`);
    result += `/${nameOf(node)}${predicates?.join("") ?? ""}`;
  }
  return result || "/";
}
