// What a record holds: claims and references. Its row lists them, so a write knows what to release without asking.
import { type Claim, type Mode, packClaim } from "./claims.ts";
import { jsonRows, type Source, type Sql, sql } from "./sql.ts";

export interface Reference {
  /** The path of a record. */
  target: string;
  /** The referring leaf, relative to its record. */
  at: string;
  /** The target must exist. Otherwise its absence is a warning. */
  required?: boolean;
}

export interface Holds {
  claims: Claim[];
  references: Reference[];
}

type Packed = [
  claims: [
    space: string,
    position: string,
    owner: string,
    at: string,
    value: string,
    pool: string | null,
    mode: Mode,
  ][],
  references: [target: string, at: string, required: number][],
];

export function packHolds({ claims, references }: Holds): string | null {
  if (claims.length + references.length === 0) return null;
  const packed: Packed = [
    claims.map(packClaim) as Packed[0],
    references.map(({ target, at, required }) => [target, at, Number(required ?? false)]),
  ];
  return JSON.stringify(packed);
}

/** The references in the text of a `holds` column, as a table. */
export const heldReferences = (holds: Sql): Source<keyof Reference> =>
  jsonRows(sql`${holds}, '$[1]'`, ["target", "at", "required"], "named");

export function unpackHolds(source: string, text: string | null | undefined): Holds {
  const [claims, references]: Packed = text ? JSON.parse(text) : [[], []];
  return {
    claims: claims.map(([space, position, owner, at, value, pool, mode]) => ({
      space,
      position,
      owner,
      source,
      at,
      value,
      pool,
      mode,
    })),
    references: references.map(([target, at, required]) => ({ target, at, required: required === 1 })),
  };
}
