// A set of parsed modules, and what a name means at a given statement.
import type { ModuleFacts } from "../engine/facts.ts";
import { all, allowOnly, CompileError, first, parseStatements, required, type Statement } from "./statements.ts";

export interface QualifiedName {
  module: string;
  name: string;
}

export const DATA_KEYWORDS = ["container", "list", "leaf", "leaf-list", "choice", "uses"];
export const OPERATION_KEYWORDS = ["rpc", "action", "notification"];
const HEADER = ["yang-version", "namespace", "prefix", "import", "revision"];
const DEFINITIONS = ["extension", "feature", "identity", "typedef", "grouping", "augment"];

const rootOf = (statement: Statement): Statement => (statement.parent ? rootOf(statement.parent) : statement);

export class Modules {
  readonly byName = new Map<string, Statement>();
  readonly implemented: string[];
  private readonly read: (name: string) => string;

  constructor(implemented: string[], read: (name: string) => string) {
    this.implemented = implemented;
    this.read = read;
    for (const name of implemented) this.load(name);
  }

  load(name: string): Statement {
    const known = this.byName.get(name);
    if (known) return known;
    const module = parseStatements(this.read(name), `${name}.yang`);
    if (module.keyword !== "module" || module.argument !== name)
      throw new CompileError(module, `expected module ${name}`);
    allowOnly(module, [...HEADER, ...DEFINITIONS, ...DATA_KEYWORDS, ...OPERATION_KEYWORDS]);
    this.byName.set(name, module);
    for (const imported of all(module, "import")) {
      allowOnly(imported, ["prefix"]);
      this.load(imported.argument);
    }
    return module;
  }

  /** The module that `prefix` names in the file that holds `at`. */
  moduleOf(prefix: string, at: Statement): string | undefined {
    const module = rootOf(at);
    return [module, ...all(module, "import")].find((named) => first(named, "prefix")?.argument === prefix)?.argument;
  }

  qualify(text: string, at: Statement, unprefixed: string = rootOf(at).argument): QualifiedName {
    const colon = text.indexOf(":");
    if (colon < 0) return { module: unprefixed, name: text };
    const module = this.moduleOf(text.slice(0, colon), at);
    if (!module) throw new CompileError(at, `the prefix of ${text} is not imported`);
    return { module, name: text.slice(colon + 1) };
  }

  /** The typedef, grouping, feature or identity that `text` names, by lexical scope. */
  definition(keyword: string, text: string, at: Statement): Statement {
    const { module, name } = this.qualify(text, at);
    let scope: Statement | undefined = module === rootOf(at).argument ? at : this.load(module);
    for (; scope; scope = scope.parent) {
      const found = all(scope, keyword).find((candidate) => candidate.argument === name);
      if (found) return found;
    }
    throw new CompileError(at, `there is no ${keyword} ${text}`);
  }

  nameOf(definition: Statement): string {
    return `${rootOf(definition).argument}:${definition.argument}`;
  }

  /** The identity that `text` names at `at`, if there is one. */
  identity(text: string, at: Statement): string | undefined {
    const [, prefix, name] = /^(?:([\w.-]+):)?([\w.-]+)$/.exec(text) ?? [];
    const module = prefix ? this.moduleOf(prefix, at) : rootOf(at).argument;
    const found = module && all(this.load(module), "identity").find((identity) => identity.argument === name);
    return found ? this.nameOf(found) : undefined;
  }

  /** Every feature is on, so only a negation could turn a node off. */
  checkFeatures(statement: Statement): void {
    for (const condition of all(statement, "if-feature")) {
      for (const word of condition.argument.match(/[^\s()]+/g) ?? []) {
        if (word === "not") throw new CompileError(condition, "a negated if-feature is not supported");
        if (word !== "and" && word !== "or") this.definition("feature", word, condition);
      }
    }
  }

  /** Only an implemented module's identities are values (RFC 7950, 9.10.2); the others can still be bases. */
  identities(): Record<string, string[]> {
    const table: Record<string, string[]> = {};
    const add = (identity: Statement): string => {
      allowOnly(identity, ["base", "if-feature"]);
      this.checkFeatures(identity);
      const name = this.nameOf(identity);
      table[name] ??= all(identity, "base").map((base) => add(this.definition("identity", base.argument, base)));
      return name;
    };
    for (const name of this.implemented) all(this.load(name), "identity").forEach(add);
    return table;
  }

  facts(): ModuleFacts[] {
    return [...this.byName].map(([name, module]) => {
      const implemented = this.implemented.includes(name);
      const revisions = all(module, "revision").map((revision) => revision.argument);
      return {
        name,
        revision: revisions.sort().at(-1) ?? "",
        namespace: required(module, "namespace").argument,
        prefix: required(module, "prefix").argument,
        implemented,
        features: implemented ? all(module, "feature").map((feature) => feature.argument) : [],
      };
    });
  }
}
