// XML text to elements, with namespaces resolved and no DTD.
import { SaxesParser } from "saxes";
import { MAX_DEPTH, quote } from "./data.ts";
import { MAX_VALUES, tooDeep, tooMany } from "./json-text.ts";
import { malformed } from "./text.ts";

export const RESTCONF_NAMESPACE = "urn:ietf:params:xml:ns:yang:ietf-restconf";
export const YANG_PATCH_NAMESPACE = "urn:ietf:params:xml:ns:yang:ietf-yang-patch";
export const DEFAULT_TAG_NAMESPACE = "urn:ietf:params:xml:ns:netconf:default:1.0";

/** A chain, since a copy of the scope for each element would cost far more than the text that asks for it. */
interface Binding {
  prefix: string;
  uri: string;
  outer: Binding | undefined;
  count: number;
}

export class XmlElement {
  readonly name: string;
  readonly namespace: string;
  readonly children: XmlElement[] = [];
  text = "";
  /** Marked xsi:nil, which is how exports write null in XML. */
  isNil = false;
  /** The innermost prefix that is declared here or above. */
  private readonly binding: Binding | undefined;

  constructor(name: string, namespace: string, parent?: XmlElement, declared: Record<string, string> = {}) {
    this.name = name;
    this.namespace = namespace;
    this.binding = parent?.binding;
    for (const [prefix, uri] of Object.entries(declared))
      this.binding = { prefix, uri, outer: this.binding, count: this.prefixCount + 1 };
  }

  get prefixCount(): number {
    return this.binding?.count ?? 0;
  }

  namespaceOf(prefix: string): string | undefined {
    let { binding } = this;
    while (binding && binding.prefix !== prefix) binding = binding.outer;
    return binding?.uri;
  }
}

/** Of prefixes in scope, of attributes on one element, and of characters in a namespace. */
const MAX_DECLARED = 256;

/** Returns the top-level elements: libyang and NETCONF tools print a datastore as several. */
export function parseXml(text: string): XmlElement[] {
  const parser = new SaxesParser({ xmlns: true, fragment: true });
  const document = new XmlElement("", "");
  const open = [document];
  let [elements, attributeCount] = [0, 0];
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
  parser.on("attribute", ({ name, value }) => {
    if (++attributeCount > MAX_DECLARED) fail(`an element has more than the limit of ${MAX_DECLARED} attributes.`);
    if (name.startsWith("xmlns") && value.length > MAX_DECLARED)
      fail(`a namespace is longer than the limit of ${MAX_DECLARED} characters.`);
  });
  parser.on("opentag", (tag) => {
    attributeCount = 0;
    const parent = open.at(-1) ?? document;
    const attributes = Object.values(tag.attributes);
    for (const { name, uri } of attributes) {
      // Passing over operation="delete" would do the opposite of what was asked.
      const harmless =
        uri === DEFAULT_TAG_NAMESPACE || uri.startsWith("http://www.w3.org/") || uri.endsWith("with-defaults");
      if (!harmless)
        fail(`the attribute ${quote(name)} is not supported. For operations on single nodes, use YANG Patch.`);
    }
    const element = new XmlElement(tag.local, tag.uri, parent, tag.ns);
    element.isNil = attributes.some(({ local, value }) => local === "nil" && /^(true|1)$/.test(value));
    if (element.prefixCount > MAX_DECLARED) fail(`more than the limit of ${MAX_DECLARED} prefixes are in scope.`);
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
