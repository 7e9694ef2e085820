// Instance data is plain RFC 7951 JSON in canonical form. It is never changed in place, so trees share their parts.
import type { SchemaNode } from "./schema.ts";

export type Scalar = string | number | boolean | [null];
export type Value = Scalar | Scalar[] | Members | Members[];

/** The datastore root, a container or a list entry. */
export interface Members {
  [member: string]: Value | undefined;
}

export type ErrorTag =
  | "access-denied"
  | "bad-attribute"
  | "bad-element"
  | "data-exists"
  | "data-missing"
  | "in-use"
  | "invalid-value"
  | "malformed-message"
  | "missing-element"
  | "operation-failed"
  | "operation-not-supported"
  | "resource-denied"
  | "too-big"
  | "unknown-element"
  | "unknown-namespace";

export interface Fault {
  /** A RESTCONF path below /restconf/data; empty for the whole document. */
  path: string;
  tag: ErrorTag;
  appTag?: string;
  message: string;
}

/** A fault that leaves nothing more to examine. */
export class FaultError extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(fault.message);
    this.fault = fault;
  }
}

export const MAX_DEPTH = 64;

export const isMembers = (value: unknown): value is Members =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

export function isEmpty(members: Members): boolean {
  for (const _ in members) return false;
  return true;
}

export const textOf = (value: Scalar): string => (typeof value === "object" ? "" : String(value));

/** What tells an entry of a list or leaf-list from its siblings. */
export function entryId(node: SchemaNode, entry: Value): string {
  if (node.type) return textOf(entry as Scalar);
  const { keys } = node;
  const members = entry as Members;
  if (keys.length === 1) return String(members[(keys[0] as SchemaNode).member]);
  return keys.map((key) => members[key.member]).join("\0");
}

export const isMultiple = (node: SchemaNode): boolean => node.kind === "list" || node.kind === "leaf-list";

/** A user's text, quoted and shortened for a message. */
export const quote = (text: string): string => JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);

/**
 * What `rd-auto` and its kin are read as when sent with no mode. A merge knows these two by identity: the first leaves
 * an existing mode alone, and the second, which held only read-only leaves, changes nothing.
 */
export const IMPLIED_AUTO: Members = Object.freeze({ auto: [null] as [null] });
export const READ_BACK_AUTO: Members = Object.freeze({ auto: [null] as [null] });
