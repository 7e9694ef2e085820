// A resource as JSON or XML.

import { isMultiple, type Members, type Value } from "../../yang/engine/data.ts";
import type { Format } from "../../yang/engine/input.ts";
import { isWholeList, type Path } from "../../yang/engine/path.ts";
import { DEFAULT_TAG } from "../../yang/engine/view.ts";
import { childXml, membersXml } from "../../yang/engine/xml-encode.ts";
import { RESTCONF_NAMESPACE } from "../../yang/engine/xml-text.ts";
import { ROOT } from "../store/layout.ts";

/** XML has one top element, so the datastore and a whole list each need a wrapper. */
export const wrapperOf = (path: Path): string | undefined =>
  path.length === 0 ? "data" : isWholeList(path.at(-1)) ? "collection" : undefined;

/** `value` is what is at `path`: for one entry of a list, that entry. */
export function encodeResource(format: Format, path: Path, value: Value, isTaggedDefault = false): string {
  const last = path.at(-1);
  const listed = (last && isMultiple(last.node) && last.keys ? [value] : value) as Value;
  if (format === "json") {
    const name = last?.node.qualifiedName ?? "ietf-restconf:data";
    return JSON.stringify({
      [name]: listed,
      [`@${name}`]: isTaggedDefault ? DEFAULT_TAG : undefined,
    });
  }
  const xml = last ? childXml(last.node, listed, "", isTaggedDefault) : membersXml(ROOT, value as Members);
  const wrapper = wrapperOf(path);
  return wrapper ? `<${wrapper} xmlns="${RESTCONF_NAMESPACE}">${xml}</${wrapper}>` : xml;
}
