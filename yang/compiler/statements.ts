// YANG text to statements (RFC 7950, section 6).

export interface Statement {
  keyword: string;
  argument: string;
  children: Statement[];
  parent?: Statement;
  file: string;
  line: number;
}

export class CompileError extends Error {
  constructor(at: Pick<Statement, "file" | "line">, message: string) {
    super(`${at.file}:${at.line}: ${message}`);
  }
}

interface Token {
  text: string;
  quoted: boolean;
  line: number;
}

const TOKEN = /\s+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|"(?:[^"\\]|\\[\s\S])*"|'[^']*'|[{};]|[^\s{};"']+/y;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", '"': '"', "\\": "\\" };

function unquote(raw: string, column: number): string {
  const indent = new RegExp(`[ \\t]*\\r?\\n[ \\t]{0,${column + 1}}`, "g");
  return raw
    .slice(1, -1)
    .replace(indent, "\n")
    .replace(/\\(.)/g, (whole, letter: string) => ESCAPES[letter] ?? whole);
}

function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const raw = TOKEN.exec(text)?.[0];
    if (raw === undefined) throw new CompileError({ file, line }, "a quoted string is not closed");
    if (raw.startsWith('"'))
      tokens.push({ text: unquote(raw, at - text.lastIndexOf("\n", at) - 1), quoted: true, line });
    else if (raw.startsWith("'")) tokens.push({ text: raw.slice(1, -1), quoted: true, line });
    else if (!/^(\s|\/\/|\/\*)/.test(raw)) tokens.push({ text: raw, quoted: false, line });
    line += raw.split("\n").length - 1;
  }
  return tokens;
}

export function parseStatements(text: string, file: string): Statement {
  const tokens = tokenize(text, file);
  let at = 0;
  const sees = (mark: string): boolean => tokens[at]?.text === mark && !tokens[at]?.quoted;
  const next = (): Token => {
    const token = tokens[at++];
    if (!token) throw new CompileError({ file, line: tokens.at(-1)?.line ?? 1 }, "the module ends too early");
    return token;
  };

  function statement(parent?: Statement): Statement {
    const { text: keyword, line } = next();
    const result: Statement = { keyword, argument: "", children: [], parent, file, line };
    if (!sees(";") && !sees("{")) result.argument = next().text;
    while (sees("+")) {
      at++;
      result.argument += next().text;
    }
    if (sees("{")) {
      for (at++; !sees("}"); ) result.children.push(statement(result));
    } else if (!sees(";")) throw new CompileError(result, `expected ";" or "{" after ${keyword}`);
    at++;
    return result;
  }

  const module = statement();
  if (at < tokens.length) throw new CompileError({ file, line: next().line }, "text follows the module");
  return module;
}

export const all = (statement: Statement, keyword: string): Statement[] =>
  statement.children.filter((child) => child.keyword === keyword);

export const first = (statement: Statement, keyword: string): Statement | undefined =>
  statement.children.find((child) => child.keyword === keyword);

export function required(statement: Statement, keyword: string): Statement {
  const child = first(statement, keyword);
  if (!child) throw new CompileError(statement, `${statement.keyword} ${statement.argument} needs a ${keyword}`);
  return child;
}

const PROSE = new Set(["description", "reference", "contact", "organization", "status", "units", "error-message"]);

/** Stops the build at a substatement that the caller does not act on, so that nothing is skipped silently. */
export function allowOnly(statement: Statement, keywords: readonly string[]): void {
  for (const child of statement.children) {
    if (!PROSE.has(child.keyword) && !keywords.includes(child.keyword)) {
      throw new CompileError(child, `${child.keyword} is not supported in ${statement.keyword} ${statement.argument}`);
    }
  }
}
