// YAML text to raw values, with no number rounded or respelled.
import { parseDocument, visit } from "yaml";
import { isMembers } from "../yang/engine/data.ts";
import { RawText } from "../yang/engine/raw.ts";
import { lineAndColumn, malformed } from "../yang/engine/text.ts";

export function parseYaml(written: string): Record<string, unknown> {
  // YAML 1.2 takes a lone carriage return for a line break, and the library does not.
  const text = written.replace(/\r\n?/g, "\n");
  const document = parseDocument(text, { merge: true, prettyErrors: false });
  const space = /^[ -]*\u00a0|^[ -]*[\w:"-]+:\u00a0/m.exec(text);
  const [error] = [...document.errors, ...document.warnings];
  if (error && space)
    throw malformed(
      `The YAML has a no-break space at ${lineAndColumn(text, space.index + space[0].length - 1)}. Use a plain one.`,
    );
  if (error) {
    const problem =
      error.code === "MULTIPLE_DOCS" ? "a second document starts; put each in its own file" : error.message;
    throw malformed(`The YAML is broken at ${lineAndColumn(text, error.pos[0])}: ${problem}.`);
  }
  // YAML would round a uint64 and read 007 as 7 and 1.10 as 1.1. The leaf's type knows better what the text means.
  visit(document, {
    Scalar(role, scalar) {
      const { value, source = "" } = scalar;
      const isExact = typeof value === "string" || value === null || (source === String(value) && source.length < 16);
      if (role !== "key" && !isExact) scalar.value = new RawText(source);
    },
    Alias(_, alias, ancestors) {
      const anchor = alias.resolve(document);
      if (anchor && !ancestors.includes(anchor)) return;
      const place = lineAndColumn(text, alias.range?.[0] ?? 0);
      throw malformed(`The YAML is broken at ${place}: the alias ${anchor ? "is inside its own" : "has no"} anchor.`);
    },
  });
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: 10_000 });
  } catch (cause) {
    throw malformed(`The YAML is broken: ${(cause as Error).message}.`);
  }
  if (!isMembers(value)) throw malformed('The file must hold a mapping, such as "ietf-l2vpn-ntw:vpn-service: [...]".');
  return value;
}
