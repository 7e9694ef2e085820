// Refusals that name a member of the order.
import type { ErrorTag } from "../../yang/engine/data.ts";
import { Refusal } from "../refusal.ts";

/** It is in the order's own words already. */
export class OrderRefusal extends Refusal {}

export const refuse = (tag: ErrorTag, member: string, message: string, rule?: string): OrderRefusal =>
  new OrderRefusal([{ path: member, tag, rule, message: member ? `${member}: ${message}` : message }]);

export const badMember = (member: string, message: string): OrderRefusal => refuse("invalid-value", member, message);

/** The stored service is built in a way that the short form could only damage. */
export const beyondShortForm = (member: string, reason: string): OrderRefusal =>
  refuse("in-use", member, `${reason} Leave it as it is, or have it changed through /restconf.`, "beyond-short-form");

const NAME = /^[^\p{Cc}\p{Surrogate}\p{Noncharacter_Code_Point}]{1,255}$/u;

/** What is stored passes as it is. Other text is trimmed, and is none if it is empty. */
export function textOf(member: string, written: string | undefined, stored?: string): string | undefined {
  if (written === stored) return written;
  const text = written?.trim() || undefined;
  if (text !== undefined && !NAME.test(text))
    throw badMember(member, "Expected at most 255 characters, with no control characters.");
  return text;
}
