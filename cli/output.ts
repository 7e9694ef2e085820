// What the commands print, and how they fail.
import { styleText } from "node:util";
import type { Fault } from "../client/index.ts";

export const EXIT = {
  /** The input is invalid, or the server has refused it. */
  refused: 1,
  /** The command itself is wrong, or names a file that cannot be used. */
  usage: 2,
  /** The server cannot be reached, has failed, or cannot start. */
  unavailable: 3,
} as const;

export class CommandError extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Stored text must not be able to drive the terminal. */
const printable = (text: string): string =>
  text.replace(/(?![\n\t])\p{Cc}/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Results go to standard output. */
export function print(text: string, colour?: "green" | "red" | "yellow"): void {
  process.stdout.write(`${colour ? styleText(colour, printable(text)) : printable(text)}\n`);
}

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** Everything else goes to standard error. */
export const note = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const formatFault = (level: "error" | "warning", { path, message }: Pick<Fault, "path" | "message">): string =>
  `${level}: ${message}${path.length > 1 ? `\n  at ${path}` : ""}`;

export function formatTable(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

let shownAt = 0;

/** One line that rewrites itself on a terminal, and a line a second in a log. */
export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`${text}\x1b[K\r`);
  else if (Date.now() - shownAt >= 1000) {
    shownAt = Date.now();
    note(text);
  }
}

export const endProgress = (): void => void (process.stderr.isTTY && process.stderr.write("\x1b[K"));
