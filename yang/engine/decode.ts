// Raw values to canonical ones: names, shapes and types. Every fault is collected, and the faulty node is left out.
import {
  type ErrorTag,
  entryId,
  type Fault,
  IMPLIED_AUTO,
  isEmpty,
  isMembers,
  type Members,
  quote,
  READ_BACK_AUTO,
  type Scalar,
  type Value,
} from "./data.ts";
import { foreignModule, foreignValue } from "./foreign.ts";
import { invalidValue, oneLevelUp, unknownNode } from "./hints.ts";
import { isSecret } from "./key-material.ts";
import { encodeKey, formatStep, type OnRepair } from "./path.ts";
import { RawText, rawText } from "./raw.ts";
import { meansFullAuto, repairName, repairValue } from "./repairs.ts";
import type { Case, SchemaNode } from "./schema.ts";
import { parseValue } from "./values.ts";

export interface DecodeOptions {
  /** Makes decoding lenient. Without it, exactly RFC 7951 is accepted. */
  onRepair?: OnRepair;
  keepForeign?: boolean;
  /** The document is operational data, so read-only nodes belong in it. */
  state?: boolean;
}

export const MAX_FAULTS = 100;
export const MAX_REPAIRS = 1000;
/** Of a key as a URL writes it. An entry with a longer one could not be addressed. */
const MAX_KEY_LENGTH = 4096;

const isTooLong = (key: string): boolean =>
  key.length > MAX_KEY_LENGTH || (key.length * 9 > MAX_KEY_LENGTH && encodeKey(key).length > MAX_KEY_LENGTH);

const isNothing = (raw: unknown): boolean => raw === null || (Array.isArray(raw) && raw.length === 0);

export class Decoder {
  readonly faults: Fault[] = [];
  /** The paths of leaves that were left out, so that validation does not blame their absence as well. */
  readonly unreadable = new Set<string>();
  private readonly options: DecodeOptions;
  private repairs = 0;
  // The way down to the current node. A path is formatted only when there is something to report.
  private base = "";
  private readonly nodes: SchemaNode[] = [];
  private readonly raws: unknown[] = [];

  constructor(options: DecodeOptions = {}) {
    this.options = options;
  }

  /** The children of the datastore root, a container or a list entry, which is at `path`. */
  members(node: SchemaNode, raw: unknown, path = ""): Members {
    this.base = path;
    return this.interior(node, raw) ?? {};
  }

  /** One child of the node at `parentPath`: for a list or leaf-list, an array. Undefined when nothing is left of it. */
  child(node: SchemaNode, raw: unknown, parentPath: string): Value | undefined {
    this.base = parentPath;
    return this.member(node, raw, {});
  }

  /** No more faults can be reported, so the rest of the document is not looked at. */
  private get isFull(): boolean {
    return this.faults.length >= MAX_FAULTS;
  }

  private path(leaf?: SchemaNode): string {
    const steps = this.nodes.map((node, level) => {
      const entry = this.raws[level];
      const keys = node.keys.map((key) => {
        const raw = isMembers(entry) ? (entry[key.member] ?? entry[key.qualifiedName]) : undefined;
        const text = rawText(raw);
        return (
          (isTooLong(text ?? "") ? undefined : (parseValue(key, raw) ?? repairValue(key, raw))) ?? text?.slice(0, 200)
        );
      });
      return formatStep({ node, keys: keys.length > 0 && !keys.includes(undefined) ? (keys as Scalar[]) : undefined });
    });
    return this.base + steps.join("") + (leaf ? `/${leaf.member}` : "");
  }

  private fault(tag: ErrorTag, message: () => string, leaf?: SchemaNode): undefined {
    if (!this.isFull) this.faults.push({ path: this.path(leaf), tag, message: message() });
    return undefined;
  }

  private note(message: string, leaf?: SchemaNode): void {
    if (this.repairs++ < MAX_REPAIRS) this.options.onRepair?.(this.path(leaf), message);
  }

  /** Reports a repair, or under strict handling a fault. Tells whether to go on with the repaired reading. */
  private repair(done: string, instead: string, leaf: SchemaNode): boolean {
    if (this.options.onRepair) this.note(done, leaf);
    else this.fault("invalid-value", () => instead, leaf);
    return this.options.onRepair !== undefined;
  }

  private interior(node: SchemaNode, raw: unknown): Members | undefined {
    if (!isMembers(raw)) {
      if (raw instanceof RawText && raw.text.trim() === "") return {};
      const what = node.kind === "list" ? `An entry of ${node.name}` : node.name || "The document";
      return this.fault("invalid-value", () => `${what} must be an object that holds its members.`);
    }
    const { children } = node;
    const result: Members = {};
    let chosen: Case[] | undefined;
    for (const name in raw) {
      if (this.isFull) break;
      const child = children.get(name) ?? this.stranger(node, name, raw, result);
      if (!child) continue;
      const value = this.member(child, raw[name], raw);
      if (value === undefined) continue;
      if (result[child.member] !== undefined)
        this.fault("bad-element", () => `${child.name} is given twice. Keep one.`, child);
      else if (child.cases.length > 0) chosen = this.choose(child, chosen ?? [], result);
      result[child.member] = value;
    }
    return result;
  }

  private choose(child: SchemaNode, chosen: Case[], siblings: Members): Case[] {
    for (const wanted of child.cases) {
      const taken = chosen.find(({ choice }) => choice === wanted.choice);
      if (!taken) chosen.push(wanted);
      else if (taken !== wanted) {
        const rival = taken.nodes.find(({ member }) => member in siblings)?.name;
        this.fault(
          "bad-element",
          () => `${rival} and ${child.name} are different cases of the choice ${wanted.choice.name}. Keep one.`,
          child,
        );
        break;
      }
    }
    return chosen;
  }

  /** A member whose name is not exactly a child's. */
  private stranger(parent: SchemaNode, name: string, raw: Members, result: Members): SchemaNode | undefined {
    const { onRepair, keepForeign } = this.options;
    const meant = onRepair && repairName(parent.children.values(), name);
    if (meant) {
      this.note(`Read the member ${quote(name)} as ${quote(meant.member)}.`, meant);
      return meant;
    }
    const module = foreignModule(parent.schema, name);
    if (!module) {
      if (onRepair && isDefaultTag(name, raw[name])) return undefined;
      this.fault("unknown-element", () => unknownNode(parent, name));
      // What is wrong within a misplaced node is worth knowing now, too.
      const misplaced = oneLevelUp(parent, name);
      if (misplaced) this.member(misplaced, raw[name], raw);
      return undefined;
    }
    if (keepForeign && parent.parent) result[name] = foreignValue(raw[name]);
    else if (!name.startsWith("@")) {
      const remedy = parent.parent ? 'Remove it, or set the tenant\'s "foreign-data" to "keep".' : "Remove it.";
      this.fault(
        "unknown-namespace",
        () => `${quote(name)} belongs to the module ${module}, which is not served here. ${remedy}`,
      );
    } else if (!(name.slice(1) in raw)) this.fault("unknown-element", () => unknownNode(parent, name));
    return undefined;
  }

  private member(node: SchemaNode, raw: unknown, siblings: object): Value | undefined {
    if (!node.config && !this.options.state) {
      this.repair(`Ignored ${node.name}, which is read-only.`, `${node.name} is read-only. Leave it out.`, node);
      return undefined;
    }
    if (node.kind === "container") return this.container(node, raw, siblings);
    if (isNothing(raw)) {
      if (raw === null || node.kind === "leaf") this.absent(node, raw);
      else this.note(`Read ${node.name}: [] as absent.`, node);
      return undefined;
    }
    if (node.kind === "leaf") return this.scalar(node, raw);
    if (Array.isArray(raw)) return this.entries(node, raw);
    const lenient = this.repair(
      `Read the one ${node.name} as a list of one.`,
      `${node.name} is a ${node.kind}. Put it in an array.`,
      node,
    );
    return lenient ? this.entries(node, [raw]) : undefined;
  }

  private absent(node: SchemaNode, raw: unknown): void {
    const shown = JSON.stringify(raw);
    this.repair(`Read ${node.name}: ${shown} as absent.`, `${node.name} cannot be ${shown}. Leave it out.`, node);
  }

  private container(node: SchemaNode, raw: unknown, siblings: object): Members | undefined {
    let members: Members | undefined;
    if (isNothing(raw)) this.absent(node, raw);
    else {
      this.nodes.push(node);
      this.raws.push(raw);
      members = this.interior(node, raw);
      this.nodes.pop();
      this.raws.pop();
    }
    if (!members || node.presence || !isEmpty(members)) return members;
    if (this.options.onRepair && meansFullAuto(node, raw, siblings)) {
      this.note(`Read ${node.name} with no mode as full-auto.`, node);
      const heldState = isMembers(raw) && Object.keys(raw).some((name) => node.children.get(name)?.config === false);
      return heldState ? READ_BACK_AUTO : IMPLIED_AUTO;
    }
    if (isMembers(raw) && isEmpty(raw)) this.note(`Read ${node.name}: {} as absent.`, node);
    return undefined;
  }

  private entries(node: SchemaNode, raws: unknown[]): Value | undefined {
    const entries: Value[] = [];
    const mustDiffer = raws.length > 1 && (node.type ? node.config : node.keys.length > 0);
    const seen = mustDiffer ? new Set<string>() : undefined;
    for (const raw of raws) {
      if (this.isFull) break;
      const entry = node.type ? this.scalar(node, raw) : this.listEntry(node, raw);
      if (entry === undefined) continue;
      if (seen && seen.size === seen.add(entryId(node, entry)).size) {
        const id = quote(entryId(node, entry).replaceAll("\0", ","));
        this.fault("bad-element", () => `${node.name} ${id} is a duplicate. Keep one, or give each its own key.`, node);
      } else entries.push(entry);
    }
    // A pushed array keeps room for 16 more, and most lists have one entry.
    return entries.length > 0 ? (entries.slice() as Value) : undefined;
  }

  private listEntry(node: SchemaNode, raw: unknown): Members | undefined {
    this.nodes.push(node);
    this.raws.push(raw);
    let entry = this.interior(node, raw);
    for (const key of node.keys) {
      const value = entry?.[key.member];
      if (!entry || (value !== undefined && !isTooLong(String(value)))) continue;
      if (value !== undefined) {
        const message = `${key.name} is longer than the limit of ${MAX_KEY_LENGTH} characters for a percent-encoded key. Shorten it.`;
        this.fault("too-big", () => message, key);
      } else if (!this.isBlamed(key))
        this.fault("missing-element", () => `An entry of ${node.name} needs its key ${key.name}.`, key);
      this.unreadable.add(this.path(key));
      entry = undefined;
    }
    this.nodes.pop();
    this.raws.pop();
    return entry;
  }

  private isBlamed(leaf: SchemaNode): boolean {
    const path = this.path(leaf);
    return this.faults.some((fault) => fault.path === path);
  }

  private scalar(leaf: SchemaNode, raw: unknown): Scalar | undefined {
    const { onRepair } = this.options;
    const exact = parseValue(leaf, raw);
    // An identity may leave out its leaf's own module (RFC 7951, 6.8), which is no repair.
    if (
      exact !== undefined &&
      (exact === raw || typeof raw !== "string" || !onRepair || exact === `${leaf.module}:${raw}`)
    )
      return exact;
    const value = exact ?? (onRepair && repairValue(leaf, raw));
    if (value === undefined) {
      this.unreadable.add(this.path(leaf));
      return this.fault("invalid-value", () => invalidValue(leaf, raw), leaf);
    }
    const written = typeof raw === "string" ? quote(raw) : rawText(raw)?.slice(0, 80);
    const shown = typeof value === "string" ? quote(value) : JSON.stringify(value);
    this.note(
      isSecret(leaf) ? `Read ${leaf.name} in its canonical form.` : `Read ${leaf.name}: ${written} as ${shown}.`,
      leaf,
    );
    return value;
  }
}

/** What `with-defaults=report-all-tagged` adds to a read, which may come back in a write. */
const isDefaultTag = (name: string, raw: unknown): boolean =>
  name.startsWith("@") && JSON.stringify(raw).includes("ietf-netconf-with-defaults:default");
