// `wirebook validate`: the verdict of POST /v1/validate, with no server.
import "./polyfills.ts";
import type { Verdict } from "../client/index.ts";
import { judge } from "../functions/operations/judge.ts";
import { FaultError } from "../yang/engine/data.ts";
import { Input } from "../yang/engine/input.ts";
import { type FileOptions, readIntentFile } from "./intent-file.ts";
import { count, EXIT, formatFault, print } from "./output.ts";

export interface ValidateOptions extends FileOptions {
  asn: number;
  foreignData: "refuse" | "keep";
  json?: boolean;
}

async function verdictOn(file: string, { strict, foreignData, charset, asn }: ValidateOptions): Promise<Verdict> {
  const input = new Input({ strict, keepForeign: foreignData === "keep" });
  try {
    return judge(await readIntentFile(file, input, charset), input, asn);
  } catch (error) {
    if (!(error instanceof FaultError)) throw error;
    return { valid: false, errors: [{ layer: "yang", ...error.fault }], warnings: [] };
  }
}

export async function validate(files: string[], options: ValidateOptions): Promise<void> {
  for (const file of files) {
    const verdict = await verdictOn(file, options);
    const { valid, errors, warnings } = verdict;
    if (!valid) process.exitCode = EXIT.refused;
    if (options.json) {
      print(JSON.stringify({ file, ...verdict }));
      continue;
    }
    for (const error of errors) print(formatFault("error", error));
    for (const warning of warnings) print(formatFault("warning", warning));
    const remark = warnings.length > 0 ? `, ${count(warnings.length, "warning")}` : "";
    print(`${file}: ${valid ? "valid" : count(errors.length, "error")}${remark}`);
  }
}
