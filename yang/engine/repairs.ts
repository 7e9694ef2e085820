// Input as people send it: what has exactly one meaning, although RFC 7951 does not allow it.
import { isMembers, type Scalar } from "./data.ts";
import { RawNumber, RawText, rawText } from "./raw.ts";
import { type LeafType, memoize, type SchemaNode } from "./schema.ts";
import { baseTypes, parserOf } from "./values.ts";

/** An RD or RT with the type that its numbers need (RFC 4364, 4.2). */
export function typeRouteDistinguisher(text: string): string {
  const [, type, administrator = "", number] =
    /^(?:([02]):)?(\d+|\d+\.\d+|\d+\.\d+\.\d+\.\d+)L?:(\d+)$/.exec(text) ?? [];
  if (number === undefined) return text;
  const parts = administrator.split(".").map(Number);
  if (parts.length === 4) return type ? text : `1:${administrator}:${number}`;
  if (parts.length === 2 && parts.some((part) => part > 0xffff)) return text;
  const asn = parts.reduce((high, low) => high * 0x10000 + low);
  return `${type === "2" || asn > 0xffff || text.includes("L") ? 2 : 0}:${asn}:${number}`;
}

function colonSeparated(text: string): string {
  if (!/^[0-9a-f]{4}([.-][0-9a-f]{4})+$|^[0-9a-f]{2}(-[0-9a-f]{2})+$/i.test(text)) return text;
  return text.replace(/[.-]/g, "").replace(/..(?!$)/g, "$&:");
}

/** As databases and strftime print it: a space for the T, or no colon in the offset. */
const asRfc3339 = (text: string): string => text.replace(/^([\d-]{10}) /, "$1T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2");

const RESPELLINGS: Record<string, (text: string) => string> = {
  "ietf-routing-types:route-distinguisher": typeRouteDistinguisher,
  "ietf-routing-types:route-target": typeRouteDistinguisher,
  "ietf-routing-types:route-origin": typeRouteDistinguisher,
  "ietf-yang-types:mac-address": colonSeparated,
  "ietf-yang-types:date-and-time": asRfc3339,
  "ietf-yang-types:hex-string": colonSeparated,
};

/** Whether `prefix` is the module's name or its YANG prefix. */
const names = (prefix: string, module: string, at: SchemaNode): boolean =>
  prefix === module || at.schema.modules.get(module)?.prefix === prefix;

const only = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

/** For each leaf, the identities that it takes, by their bare names. */
const identitiesByName = memoize((leaf: SchemaNode) =>
  Map.groupBy(
    new Set(
      baseTypes(leaf.type as LeafType).flatMap((type) =>
        type.base === "identityref" ? leaf.schema.identitiesOf(type.bases) : [],
      ),
    ),
    (identity) => identity.slice(identity.indexOf(":") + 1),
  ),
);

function repairIdentity(raw: unknown, text: string, leaf: SchemaNode): string | undefined {
  const colon = text.indexOf(":");
  const namesakes = identitiesByName(leaf).get(text.slice(colon + 1)) ?? [];
  if (colon < 0) return only(namesakes);
  const prefix = text.slice(0, colon);
  // A prefix that XML declares means its namespace, whatever it looks like.
  if (raw instanceof RawText && raw.moduleOf?.(prefix)) return undefined;
  return only(namesakes.filter((identity) => names(prefix, identity.slice(0, identity.indexOf(":")), leaf)));
}

function repairAs(type: LeafType, raw: unknown, written: string, leaf: SchemaNode): Scalar | undefined {
  if (type.base === "empty") return written === "true" ? [null] : undefined;
  // A plain string keeps its spaces and digits as they were written; in every other type they mean nothing.
  if (type.base === "string" && !type.patterns) return parserOf(type)(written, leaf);
  const text = raw instanceof RawNumber && type.base !== "string" ? raw.decimal : written.trim();
  if (type.base === "identityref") return repairIdentity(raw, text, leaf);
  const respell = type.typedefs?.map((name) => RESPELLINGS[name]).find(Boolean);
  const spelled = type.base === "boolean" ? text.toLowerCase() : text.length < 100 && respell ? respell(text) : text;
  return parserOf(type)(new RawText(spelled), leaf);
}

/** For a value that its type's parser has refused. */
export function repairValue(leaf: SchemaNode, raw: unknown): Scalar | undefined {
  const written = rawText(raw);
  if (written === undefined || !leaf.type) return undefined;
  for (const type of baseTypes(leaf.type)) {
    const value = repairAs(type, raw, written, leaf);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** The one candidate that a member name means when its module is missing, needless or a YANG prefix. */
export function repairName(candidates: Iterable<SchemaNode>, written: string): SchemaNode | undefined {
  const colon = written.indexOf(":");
  const name = written.slice(colon + 1);
  return only(
    [...candidates].filter(
      (node) => node.name === name && (colon < 0 || names(written.slice(0, colon), node.module, node)),
    ),
  );
}

/** Whether `rd-auto` or one of its kin, sent with no mode, asks for full-auto. */
export function meansFullAuto(node: SchemaNode, raw: unknown, siblings: object): boolean {
  if (!node.name.includes("-auto") || node.children.get("auto")?.type?.base !== "empty") return false;
  // An ESI derived from esi-type is read back inside an esi-auto that nobody configured.
  const readBack = isMembers(raw) && "auto-ethernet-segment-identifier" in raw && "esi-type" in siblings;
  return raw !== null && !readBack;
}
