// XML text to elements, with namespaces resolved and no DTD.
import { SaxesParser } from "saxes";
import { MAX_DEPTH, quote } from "./data.ts";
import { MAX_VALUES, tooDeep, tooMany } from "./json-text.ts";
import { malformed } from "./text.ts";

export const RESTCONF_NAMESPACE = "urn:ietf:params:xml:ns:yang:ietf-restconf";
export const YANG_PATCH_NAMESPACE = "urn:ietf:params:xml:ns:yang:ietf-yang-patch";
export const DEFAULT_TAG_NAMESPACE = "urn:ietf:params:xml:ns:netconf:default:1.0";

export class XmlElement {
  readonly name: string;
  readonly namespace: string;
  readonly children: XmlElement[] = [];
  text = "";
  /** Marked xsi:nil, which is how exports write null in XML. */
  isNil = false;
  /** The namespace of each prefix in scope. Elements that declare none share their parent's. */
  readonly scope: ReadonlyMap<string, string>;

  constructor(name: string, namespace: string, scope: ReadonlyMap<string, string>) {
    this.name = name;
    this.namespace = namespace;
    this.scope = scope;
  }
}

const MAX_PREFIXES = 256;

/** Returns the top-level elements: libyang and NETCONF tools print a datastore as several. */
export function parseXml(text: string): XmlElement[] {
  const parser = new SaxesParser({ xmlns: true, fragment: true });
  const document = new XmlElement("", "", new Map());
  const open = [document];
  let elements = 0;
  const fail = (problem: string): never => {
    throw malformed(`The XML is broken at line ${parser.line}, column ${parser.column}: ${problem}`);
  };
  const addText = (more: string): void => {
    const element = open.at(-1) ?? document;
    if (element === document && more.trim() !== "") fail("there is text outside the elements.");
    element.text += more;
  };
  parser.on("error", (error) =>
    fail(
      /doctype/.test(error.message) ? "a DTD is not allowed." : error.message.replace(/^\d+:\d+: /, "").slice(0, 200),
    ),
  );
  parser.on("doctype", () => fail("a DTD is not allowed."));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", (tag) => {
    const parent = open.at(-1) ?? document;
    const attributes = Object.values(tag.attributes);
    for (const { name, uri } of attributes) {
      // Passing over operation="delete" would do the opposite of what was asked.
      const harmless =
        uri === DEFAULT_TAG_NAMESPACE || uri.startsWith("http://www.w3.org/") || uri.endsWith("with-defaults");
      if (!harmless)
        fail(`the attribute ${quote(name)} is not supported. For operations on single nodes, use YANG Patch.`);
    }
    const declared = Object.entries(tag.ns);
    const element = new XmlElement(
      tag.local,
      tag.uri,
      declared.length > 0 ? new Map([...parent.scope, ...declared]) : parent.scope,
    );
    element.isNil = attributes.some(({ local, value }) => local === "nil" && /^(true|1)$/.test(value));
    if (element.scope.size > MAX_PREFIXES) fail(`more than the limit of ${MAX_PREFIXES} prefixes are in scope.`);
    parent.children.push(element);
    if (open.push(element) > MAX_DEPTH + 1) throw tooDeep();
    if (++elements > MAX_VALUES / 2) throw tooMany();
  });
  parser.on("closetag", () => {
    const element = open.pop() ?? document;
    if (element.children.length === 0) return;
    if (element.text.trim() !== "") fail(`${quote(element.name)} mixes text and elements.`);
    element.text = "";
  });
  // A fragment may have no XML declaration. Blanking it keeps the lines and columns.
  parser.write(text.replace(/^\s*<\?xml\s[^>]*>/, (declaration) => declaration.replace(/[^\n]/g, " "))).close();
  if (document.children.length === 0) fail("there is no element.");
  return document.children;
}
