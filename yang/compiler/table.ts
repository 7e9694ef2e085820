// The schema tree to the model table.
import type { ExpressionFacts, ModelTable, NodeFacts, TypeFacts } from "../engine/facts.ts";
import { Schema, type SchemaNode } from "../engine/schema.ts";
import { defaultsOf as parsedDefaults } from "../engine/values.ts";
import { DATA_KEYWORDS, Modules, OPERATION_KEYWORDS } from "./modules.ts";
import { all, allowOnly, CompileError, first, required, type Statement } from "./statements.ts";
import { buildTree, dataChildren, dataParent, type TreeNode } from "./tree.ts";
import { resolveType, typeDefault } from "./types.ts";
import { parseXPath } from "./xpath-parser.ts";

export interface ModuleSet {
  implemented: string[];
  /** Modules that are not served, although an implemented module augments them. */
  augmentsLeftOut?: string[];
}

const COMMON = ["when", "if-feature"];
const INTERIOR = [...COMMON, ...DATA_KEYWORDS, ...OPERATION_KEYWORDS, "must", "config", "typedef", "grouping"];
const MULTIPLE = ["min-elements", "max-elements", "ordered-by"];
const SUBSTATEMENTS: Record<string, string[]> = {
  container: [...INTERIOR, "presence"],
  list: [...INTERIOR, ...MULTIPLE, "key", "unique"],
  leaf: [...COMMON, "must", "config", "type", "default", "mandatory"],
  "leaf-list": [...COMMON, ...MULTIPLE, "must", "config", "type", "default"],
  choice: [...COMMON, ...DATA_KEYWORDS, "case", "config", "default", "mandatory"],
  case: [...COMMON, ...DATA_KEYWORDS],
};

class Pool<T> {
  readonly items: T[] = [];
  private readonly indexes = new Map<string, number>();

  intern(item: T): number {
    const key = JSON.stringify(item);
    const index = this.indexes.get(key) ?? this.items.push(JSON.parse(key)) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

const orNothing = <T>(items: T[]): T[] | undefined => (items.length > 0 ? items : undefined);
const words = (statement?: Statement): string[] => statement?.argument.trim().split(/\s+/) ?? [];
const schemaPath = (node: TreeNode): string =>
  node.parent ? `${schemaPath(node.parent)}/${node.module}:${node.name}` : "";
const isState = (node?: TreeNode): boolean =>
  node !== undefined && (first(node.statement, "config")?.argument === "false" || isState(node.parent));

/** The engine parses a default on first use, which would be too late to learn that it does not fit. */
function checkDefaults(node: SchemaNode): void {
  if (node.type) parsedDefaults(node);
  for (const child of node.children.values()) checkDefaults(child);
}

export function compile(set: ModuleSet, read: (name: string) => string): ModelTable {
  const modules = new Modules(set.implemented, read);
  const root = buildTree(modules, set.augmentsLeftOut ?? []);
  const expressions = new Pool<ExpressionFacts>();
  const types = new Pool<TypeFacts>();
  const nodes = new Pool<NodeFacts>();
  const operations: string[] = [];

  function expression(statement: Statement, node: TreeNode): number {
    allowOnly(statement, []);
    const text = statement.argument.trim().replace(/\s+/g, " ");
    return expressions.intern({ text, parsed: parseXPath(statement, node.module, modules) });
  }

  function leafrefTarget(path: Statement, leaf: TreeNode): TreeNode {
    const parsed = parseXPath(path, leaf.module, modules);
    if (parsed.kind !== "path") throw new CompileError(path, `${path.argument} is no path`);
    let node: TreeNode | undefined = parsed.from === "root" ? root : leaf;
    for (const { axis, name, module } of parsed.steps) {
      if (!node) break;
      node =
        axis === "parent"
          ? dataParent(node)
          : dataChildren(node).find((child) => child.name === name && child.module === module);
    }
    if (!node?.kind.startsWith("leaf"))
      throw new CompileError(path, `${path.argument} leads to no leaf from ${schemaPath(leaf)}`);
    return node;
  }

  function typeOf(leaf: TreeNode): number {
    const facts = resolveType(required(leaf.statement, "type"), {
      modules,
      intern: (type) => types.intern(type),
      leafref: (path) => ({ path: expression(path, leaf), target: typeOf(leafrefTarget(path, leaf)) }),
    });
    return types.intern(facts);
  }

  function holdsIdentities(index: number): boolean {
    const type = types.items[index];
    if (type?.base === "union") return type.members.some(holdsIdentities);
    return type?.base === "leafref" ? holdsIdentities(type.target) : type?.base === "identityref";
  }

  function defaultsOf(node: TreeNode, type: number | undefined): string[] {
    const own = all(node.statement, "default");
    if (type === undefined) return own.map((statement) => modules.qualify(statement.argument, statement).name);
    const isKey = node.parent !== undefined && words(first(node.parent.statement, "key")).includes(node.name);
    const demanded =
      first(node.statement, "mandatory")?.argument === "true" ||
      Number(first(node.statement, "min-elements")?.argument) > 0;
    if (isKey || demanded) return [];
    const inherited = typeDefault(required(node.statement, "type"), modules);
    return (own.length === 0 && inherited ? [inherited] : own).map(
      (statement) => (holdsIdentities(type) && modules.identity(statement.argument, statement)) || statement.argument,
    );
  }

  function extensionsOf(node: TreeNode): Pick<NodeFacts, "nacm" | "mountPoint"> {
    const facts: Pick<NodeFacts, "nacm" | "mountPoint"> = {};
    const used = node.statement.children.filter(({ keyword }) => keyword.includes(":"));
    allowOnly(node.statement, [...(SUBSTATEMENTS[node.kind] ?? []), ...used.map(({ keyword }) => keyword)]);
    for (const extension of used) {
      const name = modules.nameOf(modules.definition("extension", extension.keyword, extension));
      if (name === "ietf-netconf-acm:default-deny-write") facts.nacm = "deny-write";
      else if (name === "ietf-netconf-acm:default-deny-all") facts.nacm = "deny-all";
      else if (name === "ietf-yang-schema-mount:mount-point") facts.mountPoint = extension.argument;
      else throw new CompileError(extension, `the extension ${name} is not supported`);
    }
    return facts;
  }

  function factsOf(node: TreeNode): NodeFacts {
    const { statement } = node;
    const setting = (keyword: string): string | undefined => first(statement, keyword)?.argument;
    const parse = (statements: Statement[]): number[] | undefined =>
      orNothing(statements.map((at) => expression(at, node)));
    const unprefixed = (path: string): string => path.replace(/[\w.-]+:/g, "");
    const type = node.kind.startsWith("leaf") ? typeOf(node) : undefined;
    const isData = node.kind !== "choice" && node.kind !== "case";
    const keys = words(first(statement, "key")).map(unprefixed);
    const stranger = keys.find((key) => !node.children.some(({ kind, name }) => kind === "leaf" && name === key));
    if (stranger) throw new CompileError(statement, `the key ${stranger} is no leaf of ${node.name}`);
    modules.checkFeatures(statement);
    return {
      kind: node.kind as NodeFacts["kind"],
      name: node.name,
      module: node.module === node.parent?.module ? undefined : node.module,
      state: isState(node) || undefined,
      presence: setting("presence") !== undefined || undefined,
      keys: orNothing(keys),
      unique: orNothing(all(statement, "unique").map((unique) => words(unique).map(unprefixed))),
      userOrdered: setting("ordered-by") === "user" || undefined,
      mandatory: setting("mandatory") === "true" || undefined,
      minElements: Number(setting("min-elements")) || undefined,
      maxElements: Number(setting("max-elements")) || undefined,
      type,
      defaults: orNothing(defaultsOf(node, type)),
      when: parse(isData ? all(statement, "when") : []),
      parentWhen: parse([...node.parentWhen, ...(isData ? [] : all(statement, "when"))]),
      must: parse(all(statement, "must")),
      ...extensionsOf(node),
      children: orNothing(childrenOf(node)),
    };
  }

  function childrenOf(node: TreeNode): number[] {
    return node.children.flatMap((child) => {
      if (!OPERATION_KEYWORDS.includes(child.kind)) return [nodes.intern(factsOf(child))];
      operations.push(schemaPath(child));
      return [];
    });
  }

  const top = childrenOf(root);
  const table = {
    modules: modules.facts(),
    identities: modules.identities(),
    operations,
    expressions: expressions.items,
    types: types.items,
    nodes: nodes.items,
    top,
  };
  checkDefaults(new Schema(table).root);
  return table;
}
