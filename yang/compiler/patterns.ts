// XML Schema regular expressions (RFC 7950, 9.4.5) as JavaScript ones, for the `u` flag.
import { CompileError, type Statement } from "./statements.ts";

const CLASSES: Record<string, string> = {
  d: String.raw`\p{Nd}`,
  s: String.raw` \t\n\r`,
  w: String.raw`\p{L}\p{M}\p{N}\p{S}`,
};
const SAME_ESCAPE = /^\\([nrt\\|.?*+(){}[\]^]|[pP]\{[A-Z][a-z]?\})$/;

export function translatePattern(pattern: Statement): string {
  const refuse = (what: string): never => {
    throw new CompileError(pattern, `${what} is not supported in a pattern`);
  };
  let inClass = false;

  function escaped(token: string): string {
    if (SAME_ESCAPE.test(token)) return token;
    if (token === "\\-") return inClass ? token : "-";
    const letter = token.slice(1);
    const members = CLASSES[letter.toLowerCase()] ?? refuse(token);
    if (letter in CLASSES) return inClass ? members : `[${members}]`;
    return inClass ? refuse(`${token} in a character class`) : `[^${members}]`;
  }

  const source = pattern.argument.replace(/\\[pP]\{[^}]*\}|\\.|./gsu, (token) => {
    if (token.startsWith("\\")) return escaped(token);
    if (inClass) {
      if (token === "[") refuse("character class subtraction");
      inClass = token !== "]";
      return token;
    }
    inClass = token === "[";
    if (token === "^" || token === "$") return `\\${token}`;
    if (token === "(") return "(?:";
    return token === "." ? String.raw`[^\n\r]` : token;
  });
  const anchored = `^(?:${source})$`;
  try {
    new RegExp(anchored, "u");
  } catch (error) {
    refuse(String(error));
  }
  return anchored;
}
