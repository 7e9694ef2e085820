// One document on its way in: bytes to raw values, in JSON or XML, with each repair noted.
import { isMembers, type Members } from "./data.ts";
import { type DecodeOptions, Decoder, MAX_REPAIRS } from "./decode.ts";
import { type JsonLimits, parseJson } from "./json-text.ts";
import type { OnRepair } from "./path.ts";
import type { SchemaNode } from "./schema.ts";
import { decodeText, malformed } from "./text.ts";
import { rawMembers } from "./xml-decode.ts";
import { parseXml, RESTCONF_NAMESPACE, type XmlElement } from "./xml-text.ts";

export type Format = "json" | "xml";

/** A JSON object, or XML elements. */
export type Document = Record<string, unknown> | XmlElement[];

export interface Repair {
  rule: "repair";
  path: string;
  message: string;
}

const WRAPPER = "ietf-restconf:data";

export class Input {
  readonly repairs: Repair[] = [];
  /** Absent under strict handling. */
  readonly onRepair: OnRepair | undefined;
  readonly decoder: Decoder;

  constructor({ strict, ...options }: Omit<DecodeOptions, "onRepair"> & { strict?: boolean }) {
    this.onRepair = strict
      ? undefined
      : (path, message) =>
          void (this.repairs.length < MAX_REPAIRS && this.repairs.push({ rule: "repair", path, message }));
    this.decoder = new Decoder({ ...options, onRepair: this.onRepair });
  }

  parse(bytes: Uint8Array, format: Format, charset?: string, limits?: JsonLimits): Document {
    const text = decodeText(bytes, charset, this.onRepair);
    const first = /\S/.exec(text)?.[0];
    if (!first) throw malformed("The body is empty.");
    if (first === (format === "xml" ? "{" : "<"))
      throw malformed(`The body is declared as ${format.toUpperCase()} but is not. Correct its Content-Type.`);
    if (format === "xml") return parseXml(text);
    const value = parseJson(text, limits);
    if (!isMembers(value))
      throw malformed('The body must be a JSON object, such as {"ietf-l2vpn-ntw:vpn-service": [...]}.');
    return value;
  }

  /** What is inside the `data` wrapper of RESTCONF, if the document has one. */
  unwrap(document: Document): Document | undefined {
    if (Array.isArray(document)) {
      const [element] = document;
      const isWrapper =
        element?.namespace === RESTCONF_NAMESPACE
          ? element.name === "data"
          : this.onRepair && /^(data|config)$/.test(element?.name ?? "");
      return document.length === 1 && isWrapper ? element?.children : undefined;
    }
    const [name, ...others] = Object.keys(document);
    if (others.length > 0 || !(name === WRAPPER || (name === "data" && this.onRepair))) return undefined;
    if (name !== WRAPPER) this.onRepair?.("", `Read the member "data" as "${WRAPPER}".`);
    const inner = document[name];
    if (!isMembers(inner)) throw malformed(`${WRAPPER} must be an object.`);
    return inner;
  }

  /** A whole datastore, wrapped or not. */
  datastore(root: SchemaNode, document: Document): Members {
    const content = this.unwrap(document) ?? document;
    return this.decoder.members(root, Array.isArray(content) ? rawMembers(root, content, this.onRepair) : content);
  }
}
