// Paths as the API gives them: RESTCONF paths (RFC 8040, 3.5.3) and instance identifiers (RFC 7951, 6.11).
export const L2_SERVICES = "/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services";
export const L3_SERVICES = "/ietf-l3vpn-ntw:l3vpn-ntw/vpn-services";
export const SEGMENTS = "/ietf-ethernet-segment:ethernet-segments";

/** A RESTCONF path does not name its keys. */
export interface Key {
  name?: string;
  value: string;
}

export interface Step {
  /** Without its module. */
  name: string;
  keys: Key[];
}

/** A member's or an identity's name without its module. */
export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

const LITERAL = /'[^']*'|"[^"]*"/g;
const PREDICATE = new RegExp(String.raw`\[([^=\]]+)=((?:${LITERAL.source}|[^\]'"])*)\]`, "g");
const STEP = new RegExp(`/([^/=[]+)(?:=([^/]*)|((?:${PREDICATE.source})*))`, "g");

/** A key with both kinds of quote comes as a concat() of literals. */
const unquote = (text: string): string => (text.match(LITERAL) ?? []).map((part) => part.slice(1, -1)).join("");

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parsePath(path: string): Step[] {
  return [...path.matchAll(STEP)].map(([, member = "", values, predicates = ""]) => ({
    name: localName(member),
    keys:
      values?.split(",").map((value) => ({ value: decode(value) })) ??
      [...predicates.matchAll(PREDICATE)].map(([, name = "", text = ""]) => ({
        name: localName(name),
        value: unquote(text),
      })),
  }));
}

const keyText = ({ keys }: Step): string => keys.map(({ value }) => value).join(", ");

/** The key of the entry that a path ends in, or else its last name. */
export function nameOf(path: string): string {
  const last = parsePath(path).at(-1);
  return last ? keyText(last) || last.name : "";
}

/** For reading: without the steps of `within`, and without the containers that only wrap a list. */
export function shortPath(path: string, within = ""): string {
  const steps = parsePath(path);
  const isInside = within !== "" && path.startsWith(`${within}/`);
  return steps
    .slice(isInside ? parsePath(within).length : 0)
    .filter(
      (step, index, rest) => step.keys.length > 0 || !(rest[index + 1]?.keys.length || step.name.endsWith("-ntw")),
    )
    .map((step) => (step.keys.length > 0 ? `${step.name} ${keyText(step)}` : step.name))
    .join(" › ");
}

/** The path up to its first list entry: for anything in a service, the service. */
export const entryOf = (path: string): string | undefined => /^[^=]*=[^/]*/.exec(path)?.[0];

export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf("/"));
