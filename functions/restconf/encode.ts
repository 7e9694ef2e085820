// A resource as JSON or XML: at once, or stitched together from pages.
import { isMultiple, type Members, type Value } from "../../yang/engine/data.ts";
import type { Format } from "../../yang/engine/input.ts";
import { formatPath, formatStep, isWholeList, type Path, stepTo } from "../../yang/engine/path.ts";
import { memoize, type SchemaNode } from "../../yang/engine/schema.ts";
import { childXml, membersXml, startTag } from "../../yang/engine/xml-encode.ts";
import { RESTCONF_NAMESPACE } from "../../yang/engine/xml-text.ts";
import { type KeyRange, subtree } from "../store/keys.ts";
import { leadsToCut, ROOT } from "../store/layout.ts";

/** XML has one top element, so the datastore and a whole list each need a wrapper. */
const wrapperOf = (path: Path): string | undefined =>
  path.length === 0 ? "data" : isWholeList(path.at(-1)) ? "collection" : undefined;

/** `value` is what is at `path`: for one entry of a list, that entry. */
export function encodeResource(format: Format, path: Path, value: Value, isTaggedDefault = false): string {
  const last = path.at(-1);
  const listed = (last && isMultiple(last.node) && last.keys ? [value] : value) as Value;
  if (format === "json") {
    const name = last?.node.qualifiedName ?? "ietf-restconf:data";
    return JSON.stringify({
      [name]: listed,
      [`@${name}`]: isTaggedDefault ? { "ietf-netconf-with-defaults:default": true } : undefined,
    });
  }
  const xml = last ? childXml(last.node, listed, "", isTaggedDefault) : membersXml(ROOT, value as Members);
  const wrapper = wrapperOf(path);
  return wrapper ? `<${wrapper} xmlns="${RESTCONF_NAMESPACE}">${xml}</${wrapper}>` : xml;
}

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

export class Stitcher {
  private readonly format: Format;
  private readonly path: Path;
  private readonly frames: Frame[];
  private text: string;

  constructor(format: Format, path: Path) {
    this.format = format;
    this.path = path;
    const wrapper = wrapperOf(path);
    const [open, close] =
      format === "json"
        ? path.length === 0
          ? ['{"ietf-restconf:data":{', "}}"]
          : ["{", "}"]
        : wrapper
          ? [`<${wrapper} xmlns="${RESTCONF_NAMESPACE}">`, `</${wrapper}>`]
          : ["", ""];
    this.text = open ?? "";
    this.frames = [{ path: "", close: close ?? "", hasMembers: false }];
  }

  /** The text that a page adds. `value` is what the page holds of the resource, and `window` the keys that it accounts for. */
  add(value: Value, window: KeyRange): string {
    const last = this.path.at(-1);
    if (last)
      this.visit(
        last.node,
        (isWholeList(last) ? value : [value]) as Members[],
        formatPath(this.path.slice(0, -1)),
        1,
        window,
      );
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
    const plain = { ...members };
    for (const { member } of branchesOf(node)) delete plain[member];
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
