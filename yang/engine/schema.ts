// The model table, linked into a tree of data nodes. Choices and cases hang beside it, since instances do not show them.
import type { ExpressionFacts, LocationPath, ModelTable, ModuleFacts, Nacm, NodeFacts, TypeFacts } from "./facts.ts";

export interface Leafref {
  base: "leafref";
  typedefs?: string[];
  path: LocationPath;
  requireInstance: boolean;
  target: LeafType;
}

export type LeafType =
  | Exclude<TypeFacts, { base: "union" | "leafref" }>
  | { base: "union"; typedefs?: string[]; members: LeafType[] }
  | Leafref;

export interface Condition extends ExpressionFacts {
  onParent: boolean;
}

export interface Choice {
  name: string;
  mandatory: boolean;
  config: boolean;
  defaultCase?: string;
  when: Condition[];
  /** The cases that the choice itself sits in, outermost first. */
  within: Case[];
  cases: Case[];
}

export interface Case {
  name: string;
  choice: Choice;
  /** Every data node in the case, those of nested choices included. */
  nodes: SchemaNode[];
}

/** What the choices and cases above a data node pass down to it. */
interface Placement {
  module: string;
  cases: Case[];
  when: Condition[];
}

function at<T>(items: T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new Error(`The model table has no entry ${index}.`);
  return item;
}

export class SchemaNode {
  readonly schema: Schema;
  readonly parent: SchemaNode | undefined;
  readonly kind: "container" | "list" | "leaf" | "leaf-list";
  readonly name: string;
  readonly module: string;
  /** Its member name in RFC 7951 JSON, and its step in a RESTCONF path. */
  readonly member: string;
  readonly qualifiedName: string;
  readonly config: boolean;
  readonly presence: boolean;
  readonly mandatory: boolean;
  readonly userOrdered: boolean;
  readonly type: LeafType | undefined;
  readonly cases: Case[];
  readonly when: Condition[];
  readonly must: ExpressionFacts[];
  /** The mark on it or on its nearest marked ancestor. */
  readonly nacm: Nacm | undefined;
  readonly facts: NodeFacts;
  private linked: { children: Map<string, SchemaNode>; choices: Choice[]; keys: SchemaNode[] } | undefined;

  constructor(schema: Schema, parent: SchemaNode | undefined, facts: NodeFacts, placement: Placement) {
    this.schema = schema;
    this.parent = parent;
    this.facts = facts;
    this.kind = facts.kind as SchemaNode["kind"];
    this.name = facts.name;
    this.module = placement.module;
    this.qualifiedName = `${this.module}:${this.name}`;
    this.member = this.module === parent?.module ? this.name : this.qualifiedName;
    this.config = !facts.state;
    this.presence = facts.presence ?? false;
    this.mandatory = facts.mandatory ?? false;
    this.userOrdered = facts.userOrdered ?? false;
    this.type = facts.type === undefined ? undefined : schema.type(facts.type);
    this.cases = placement.cases;
    this.when = [...placement.when, ...schema.conditions(facts.when, false)];
    this.must = schema.conditions(facts.must, false);
    this.nacm = facts.nacm ?? parent?.nacm;
    for (const holder of this.cases) holder.nodes.push(this);
  }

  /** By member name, in schema order. Linked on first use, which keeps a Worker's start-up short. */
  get children(): Map<string, SchemaNode> {
    return (this.linked ?? this.link()).children;
  }

  get choices(): Choice[] {
    return (this.linked ?? this.link()).choices;
  }

  get keys(): SchemaNode[] {
    return (this.linked ?? this.link()).keys;
  }

  /** A container that means nothing by existing (RFC 7950, 7.5.1). */
  get isNonPresence(): boolean {
    return this.kind === "container" && !this.presence;
  }

  get schemaPath(): string {
    return this.parent ? `${this.parent.schemaPath}/${this.member}` : "";
  }

  child(name: string, module: string): SchemaNode | undefined {
    return this.children.get(module === this.module ? name : `${module}:${name}`);
  }

  private link(): NonNullable<SchemaNode["linked"]> {
    const children = new Map<string, SchemaNode>();
    const choices: Choice[] = [];
    const place = (indexes: number[] | undefined, above: Placement, choice?: Choice): void => {
      for (const index of indexes ?? []) {
        const facts = at(this.schema.table.nodes, index);
        const when = [...above.when, ...this.schema.conditions(facts.parentWhen, true)];
        const here: Placement = { module: facts.module ?? above.module, cases: above.cases, when };
        const { name } = facts;
        if (choice) {
          const holder: Case = { name, choice, nodes: [] };
          choice.cases.push(holder);
          place(facts.children, { ...here, cases: [...here.cases, holder] });
        } else if (facts.kind === "choice") {
          const flags = { mandatory: facts.mandatory ?? false, config: !facts.state };
          const nested: Choice = {
            name,
            ...flags,
            defaultCase: facts.defaults?.[0],
            when,
            within: here.cases,
            cases: [],
          };
          choices.push(nested);
          place(facts.children, here, nested);
        } else {
          const child = new SchemaNode(this.schema, this, facts, here);
          children.set(child.member, child);
        }
      }
    };
    place(this.facts.children, { module: this.module, cases: [], when: [] });
    const keys = (this.facts.keys ?? []).flatMap((key) => children.get(key) ?? []);
    this.linked = { children, choices, keys };
    return this.linked;
  }
}

export class Schema {
  readonly table: ModelTable;
  readonly root: SchemaNode;
  readonly modules: Map<string, ModuleFacts>;
  private readonly types = new Map<number, LeafType>();
  private readonly ancestry = new Map<string, Set<string>>();

  constructor(table: ModelTable) {
    this.table = table;
    this.modules = new Map(table.modules.map((module) => [module.name, module]));
    const facts: NodeFacts = { kind: "container", name: "", children: table.top };
    this.root = new SchemaNode(this, undefined, facts, { module: "", cases: [], when: [] });
  }

  /** The node at a path of member names, such as `/ietf-network:networks/network`. */
  node(schemaPath: string): SchemaNode {
    return schemaPath
      .split("/")
      .slice(1)
      .reduce((parent, member) => {
        const child = parent.children.get(member);
        if (!child) throw new Error(`The model has no node ${schemaPath}.`);
        return child;
      }, this.root);
  }

  type(index: number): LeafType {
    const type = this.types.get(index) ?? this.linkType(at(this.table.types, index));
    this.types.set(index, type);
    return type;
  }

  conditions(indexes: number[] | undefined, onParent: boolean): Condition[] {
    return (indexes ?? []).map((index) => ({ ...at(this.table.expressions, index), onParent }));
  }

  isDerivedFrom(identity: string, base: string): boolean {
    return Object.hasOwn(this.table.identities, identity) && this.basesOf(identity).has(base);
  }

  /** The identities that an identityref with these bases accepts. */
  identitiesOf(bases: string[]): string[] {
    return Object.keys(this.table.identities).filter(
      (identity) =>
        this.modules.get(identity.slice(0, identity.indexOf(":")))?.implemented &&
        bases.every((base) => this.basesOf(identity).has(base)),
    );
  }

  private basesOf(identity: string): Set<string> {
    const direct = this.table.identities[identity] ?? [];
    const bases = this.ancestry.get(identity) ?? new Set(direct.flatMap((base) => [base, ...this.basesOf(base)]));
    this.ancestry.set(identity, bases);
    return bases;
  }

  private linkType(facts: TypeFacts): LeafType {
    if (facts.base === "union") return { ...facts, members: facts.members.map((member) => this.type(member)) };
    if (facts.base !== "leafref") return facts;
    const path = at(this.table.expressions, facts.path).parsed as LocationPath;
    return { ...facts, path, target: this.type(facts.target) };
  }
}

/** Computes a fact about a schema object once. */
export function memoize<Key extends object, Fact>(compute: (key: Key) => Fact): (key: Key) => Fact {
  const facts = new WeakMap<Key, Fact>();
  return (key) => {
    const known = facts.get(key);
    if (known !== undefined || facts.has(key)) return known as Fact;
    const fact = compute(key);
    facts.set(key, fact);
    return fact;
  };
}
