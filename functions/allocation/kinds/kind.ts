// What the allocator needs to know about a kind of value: how to lay its values out on a line of integers.

/** A value's place on the line. Only a prefix covers more than one point. */
export interface Point {
  ordinal: bigint;
  span: bigint;
}

export interface ValueKind {
  /** How many bits an ordinal has. */
  bits: number;
  /** What a value looks like, for messages. */
  example: string;
  /** Set where values come in several sizes, which must not overlap. */
  isPrefix?: true;
  parse(text: string): Point | undefined;
  /** The usual spelling of what a person typed, such as an RD as routers print it. */
  repair?(text: string): string;
  format(point: Point): string;
  /** Why these two cannot be the ends of one range, if they cannot. */
  rangeProblem?(from: bigint, to: bigint): string | undefined;
}

export const pointAt = (ordinal: bigint): Point => ({ ordinal, span: 1n });

export const toOctets = (value: bigint | number, count: number): string =>
  value
    .toString(16)
    .padStart(count * 2, "0")
    .replace(/..(?!$)/g, "$&:");

export const fromOctets = (text: string): bigint => BigInt(`0x${text.replaceAll(":", "")}`);
