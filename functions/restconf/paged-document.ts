// One JSON or XML document, written page by page. Pages come in key order, so what has been closed never reopens.
import { isEmpty, type Members, type Value } from "../../yang/engine/data.ts";
import type { Format } from "../../yang/engine/input.ts";
import { formatPath, formatStep, isWholeList, type Path, stepTo } from "../../yang/engine/path.ts";
import { memoize, type SchemaNode } from "../../yang/engine/schema.ts";
import { membersXml, startTag } from "../../yang/engine/xml-encode.ts";
import { RESTCONF_NAMESPACE } from "../../yang/engine/xml-text.ts";
import { type KeyRange, subtree } from "../store/keys.ts";
import { leadsToCut, ROOT } from "../store/layout.ts";
import { wrapperOf } from "./encode.ts";

/** A container or list entry that has been opened in the output and may go on in the next page. */
interface Frame {
  path: string;
  close: string;
  hasMembers: boolean;
  /** The list whose JSON array is open in it. */
  list?: SchemaNode;
}

/** In the order of their records' keys. */
const branchesOf = memoize((node: SchemaNode): SchemaNode[] => {
  const keyOf = ({ member, kind }: SchemaNode): string => member + (kind === "list" ? "=" : " ");
  return [...node.children.values()].filter(leadsToCut).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
});

/** What is written whole when a node is opened: all but the ways down to other records. */
function plainMembers(node: SchemaNode, members: Members): Members {
  const plain = { ...members };
  for (const { member } of branchesOf(node)) delete plain[member];
  return plain;
}

export class PagedDocument {
  private readonly format: Format;
  private readonly path: Path;
  private readonly frames: Frame[] = [];
  private text = "";

  /** `first` is what the first page holds of the resource. */
  constructor(format: Format, path: Path, first: Value) {
    this.format = format;
    this.path = path;
    const wrapper = wrapperOf(path);
    const plain = path.length === 0 ? plainMembers(ROOT, first as Members) : {};
    let close = "";
    if (format === "json") {
      this.text = (path.length === 0 ? '{"ietf-restconf:data":' : "") + JSON.stringify(plain).slice(0, -1);
      close = path.length === 0 ? "}}" : "}";
    } else if (wrapper) {
      this.text = `<${wrapper} xmlns="${RESTCONF_NAMESPACE}">${membersXml(ROOT, plain)}`;
      close = `</${wrapper}>`;
    }
    this.frames.push({ path: "", close, hasMembers: !isEmpty(plain) });
  }

  /** The text that a page adds. `value` is what the page holds of the resource, and `window` the keys that it accounts for. */
  add(value: Value, window: KeyRange): string {
    const last = this.path.at(-1);
    const entries = (isWholeList(last) ? value : [value]) as Members[];
    if (last) this.visit(last.node, entries, formatPath(this.path.slice(0, -1)), 1, window);
    else this.descend(ROOT, value as Members, "", 0, window);
    return this.flush();
  }

  end(): string {
    const last = this.path.at(-1);
    if (last && this.format === "json" && !this.frames[0]?.hasMembers)
      this.text += `"${last.node.qualifiedName}":${last.node.kind === "list" ? "[]" : "{}"}`;
    this.closeTo(0);
    return this.flush();
  }

  private flush(): string {
    const { text } = this;
    this.text = "";
    return text;
  }

  private closeTo(depth: number): void {
    for (const { list, close } of this.frames.splice(depth).reverse()) this.text += (list ? "]" : "") + close;
  }

  private descend(node: SchemaNode, members: Members, path: string, depth: number, window: KeyRange): void {
    for (const child of branchesOf(node)) {
      const value = members[child.member];
      if (value) this.visit(child, (child.kind === "list" ? value : [value]) as Members[], path, depth + 1, window);
    }
  }

  private visit(node: SchemaNode, entries: Members[], parent: string, depth: number, window: KeyRange): void {
    for (const members of entries) {
      const path = parent + formatStep(stepTo(node, members));
      const [from, to] = subtree(path);
      // An ancestor is in every page, and with it the containers that earlier or later pages account for.
      if (to <= window[0] || from >= window[1]) continue;
      if (this.frames[depth]?.path !== path) this.open(node, members, path, depth);
      this.descend(node, members, path, depth, window);
    }
  }

  private open(node: SchemaNode, members: Members, path: string, depth: number): void {
    this.closeTo(depth);
    const parent = this.frames[depth - 1] as Frame;
    const plain = plainMembers(node, members);
    if (this.format === "xml") {
      this.text += `${startTag(node, depth === 1 ? "" : (node.parent?.module ?? ""))}>${membersXml(node, plain)}`;
      this.frames.push({ path, close: `</${node.name}>`, hasMembers: true });
      return;
    }
    const name = `"${depth === 1 ? node.qualifiedName : node.member}":${node.kind === "list" ? "[" : ""}`;
    const json = JSON.stringify(plain).slice(0, -1);
    this.text +=
      parent.list === node ? `,${json}` : `${parent.list ? "]" : ""}${parent.hasMembers ? "," : ""}${name}${json}`;
    Object.assign(parent, { hasMembers: true, list: node.kind === "list" ? node : undefined });
    this.frames.push({ path, close: "}", hasMembers: json.length > 1 });
  }
}
