// The format of the model table: what the compiler writes and the engine reads.
// Nodes, types and expressions are shared by index, so a grouping used ten times is stored once.

export type Axis = "child" | "parent" | "self" | "ancestor" | "ancestor-or-self";
export type Operator = "or" | "and" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "div" | "mod" | "|";

export interface LocationStep {
  axis: Axis;
  /** Absent: any node. */
  name?: string;
  module?: string;
  predicates?: Expression[];
}

export interface LocationPath {
  kind: "path";
  from: "root" | "context" | "current";
  steps: LocationStep[];
}

export type Expression =
  | LocationPath
  /** `identity` is the module-qualified identity that the text names, if it names one. */
  | { kind: "literal"; value: string | number; identity?: string }
  | { kind: "call"; name: XPathFunction; operands: Expression[] }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression };

/** The XPath functions that the engine evaluates, with the number of arguments of each. */
export const XPATH_FUNCTIONS = {
  boolean: 1,
  contains: 2,
  count: 1,
  "derived-from": 2,
  "derived-from-or-self": 2,
  false: 0,
  not: 1,
  number: 1,
  "starts-with": 2,
  string: 1,
  true: 0,
} as const;
export type XPathFunction = keyof typeof XPATH_FUNCTIONS;

export interface ExpressionFacts {
  text: string;
  parsed: Expression;
}

export type IntegerBase = "int8" | "int16" | "int32" | "int64" | "uint8" | "uint16" | "uint32" | "uint64";

/** Inclusive bounds as decimal text. A decimal64's are scaled to integers. */
export type Intervals = [string, string][];

export type TypeFacts = {
  /** The typedefs that it derives from, module-qualified, nearest first. */
  typedefs?: string[];
} & (
  | { base: IntegerBase; range: Intervals }
  | { base: "decimal64"; range: Intervals; fractionDigits: number }
  | { base: "string"; length?: Intervals; patterns?: { source: string; invert?: true }[] }
  | { base: "binary"; length?: Intervals }
  | { base: "boolean" | "empty" }
  | { base: "enumeration" | "bits"; names: string[] }
  | { base: "identityref"; bases: string[] }
  | { base: "union"; members: number[] }
  | { base: "leafref"; path: number; requireInstance: boolean; target: number }
);

export type Nacm = "deny-write" | "deny-all";

export interface NodeFacts {
  kind: "container" | "list" | "leaf" | "leaf-list" | "choice" | "case";
  name: string;
  /** Only where it differs from the parent's. */
  module?: string;
  state?: true;
  presence?: true;
  keys?: string[];
  unique?: string[][];
  userOrdered?: true;
  mandatory?: true;
  minElements?: number;
  maxElements?: number;
  type?: number;
  /** A leaf's or leaf-list's values as text, with identities module-qualified; a choice's case. */
  defaults?: string[];
  /** Evaluated with the node itself as context. */
  when?: number[];
  /** From a `uses`, `augment`, `choice` or `case`: evaluated with the parent as context. */
  parentWhen?: number[];
  must?: number[];
  nacm?: Nacm;
  mountPoint?: string;
  children?: number[];
}

export interface ModuleFacts {
  name: string;
  revision: string;
  namespace: string;
  prefix: string;
  implemented: boolean;
  features: string[];
  /** The source of a module that may be downloaded. */
  text?: string;
}

export interface ModelTable {
  modules: ModuleFacts[];
  /** Each identity that is a legal value, or a base of one, with its direct bases. */
  identities: Record<string, string[]>;
  /** Schema paths of the actions, RPCs and notifications. They hold no datastore content. */
  operations: string[];
  expressions: ExpressionFacts[];
  types: TypeFacts[];
  nodes: NodeFacts[];
  top: number[];
}
