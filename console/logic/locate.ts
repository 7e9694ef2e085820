// Finds what a path names in the text of a JSON document.
import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { type Key, localName, parsePath, type Step } from "./paths.ts";

export interface Remark {
  severity: "error" | "warning";
  message: string;
  path: string;
  tag?: string;
}

export interface Mark extends Remark {
  /** Absent if the remark is about something that the text does not hold. Lines count from 1. */
  at?: { line: number; offset: number; length: number };
}

const membersOf = (node: Node): Node[] => (node.type === "object" ? (node.children ?? []) : []);
const nameOfMember = (member: Node): string => String(member.children?.[0]?.value);

const memberOf = (node: Node, name: string): Node | undefined =>
  membersOf(node).findLast((member) => localName(nameOfMember(member)) === name)?.children?.[1];

/** The server names an entry by its canonical keys, and the text may spell them otherwise. */
const isSpelling = (written: unknown, key: string): boolean =>
  [key, localName(key)].some((form) => form.toLowerCase() === String(written).toLowerCase());

function entryOf(list: Node, keys: Key[]): Node | undefined {
  const entries = list.type === "array" ? (list.children ?? []) : [list];
  const valuesOf = (entry: Node): unknown[] =>
    entry.type === "object" ? membersOf(entry).map((member) => member.children?.[1]?.value) : [entry.value];
  const keyOf = (entry: Node, { name }: Key, index: number): unknown =>
    name && entry.type === "object" ? memberOf(entry, name)?.value : valuesOf(entry)[index];
  const where = (matches: (entry: Node, key: Key, index: number) => boolean) =>
    entries.find((entry) => keys.every((key, index) => matches(entry, key, index)));
  return (
    where((entry, key, index) => String(keyOf(entry, key, index)) === key.value) ??
    where((entry, key, index) => isSpelling(keyOf(entry, key, index), key.value)) ??
    where((entry, key) => !key.name && valuesOf(entry).some((value) => isSpelling(value, key.value)))
  );
}

/** Goes as far as the document has the steps. */
function descend(root: Node, steps: Step[]): { node: Node; isExact: boolean } {
  let node = root;
  for (const { name, keys } of steps) {
    const member = memberOf(node, name);
    const next = member && keys.length > 0 ? entryOf(member, keys) : member;
    if (!next) return { node: member ?? node, isExact: false };
    node = next;
  }
  return { node, isExact: true };
}

/** `parent` is the path of the resource whose child the document holds. */
function find(tree: Node, parent: string, path: string): { node: Node; isExact: boolean } | undefined {
  const steps = parsePath(path);
  const above = parsePath(parent);
  if (above.some(({ name }, index) => steps[index]?.name !== name)) return undefined;
  return descend(memberOf(tree, "data") ?? tree, steps.slice(above.length));
}

/** A leaf whole, a container by its name, a list entry by its first member. */
function headOf(node: Node): Node {
  const property = node.parent?.type === "property" ? node.parent : undefined;
  if (!node.children) return property ?? node;
  const [first] = membersOf(node);
  return property?.children?.[0] ?? (first?.children?.[1] ? headOf(first.children[1]) : node);
}

function spanIn(text: string, { offset, length }: { offset: number; length: number }): Mark["at"] {
  return { line: text.slice(0, offset).split("\n").length, offset, length };
}

/** A node that the model lacks has no path, so its fault has its parent's, and the message quotes its name. */
function strangerIn(node: Node, { tag = "", message }: Remark): Node | undefined {
  if (!/^(unknown-|malformed-)/.test(tag)) return undefined;
  const quoted = /"([^"]+)"/.exec(message)?.[1];
  const isQuoted = (name: string): boolean => [name, localName(name), name.split(":")[0]].includes(quoted);
  return membersOf(node).findLast((member) => isQuoted(nameOfMember(member)))?.children?.[0];
}

/** In the order of the text. */
export function placeRemarks(text: string, parent: string, remarks: Remark[]): Mark[] {
  const tree = parseTree(text);
  const place = (remark: Remark): Mark => {
    const node = tree && find(tree, parent, remark.path)?.node;
    const head = node && (strangerIn(node, remark) ?? (node === tree ? undefined : headOf(node)));
    return { ...remark, at: head && spanIn(text, head) };
  };
  return remarks.map(place).sort((a, b) => (a.at?.offset ?? -1) - (b.at?.offset ?? -1));
}

/** The first place where the text is not JSON. Those after it mostly follow from it. */
export function syntaxError(text: string): Mark | undefined {
  const errors: ParseError[] = [];
  parseTree(text, errors, { disallowComments: true });
  const [first] = errors;
  if (!first) return undefined;
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
  return { severity: "error", path: "", message: `This is not JSON: ${cause.toLowerCase()}.`, at: spanIn(text, first) };
}

export function topMember(text: string): string | undefined {
  const tree = parseTree(text);
  return tree && membersOf(tree).map(nameOfMember)[0];
}

/** Looks up values in a document by their paths. */
export function readerOf(text: string, parent: string): (path: string) => unknown {
  const tree = parseTree(text);
  return (path) => {
    const found = tree && find(tree, parent, path);
    return found?.isExact ? getNodeValue(found.node) : undefined;
  };
}
