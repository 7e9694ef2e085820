// Whatever a command has thrown, as messages and an exit code.
import { getSystemErrorMessage } from "node:util";
import { type Fault, WirebookError } from "../client/index.ts";
import { FaultError } from "../yang/engine/data.ts";
import { CommandError, EXIT, endProgress, formatFault, note, printJson } from "./output.ts";

function explain(error: unknown): [exitCode: number, faults: Fault[]] {
  const one = (message: string): Fault[] => [{ path: "", tag: "operation-failed", message }];
  if (error instanceof CommandError) return [error.exitCode, one(error.message)];
  if (error instanceof FaultError) return [EXIT.refused, [error.fault]];
  if (error instanceof WirebookError) {
    const isAway = error.status >= 500 || error.status === 429;
    return [isAway ? EXIT.unavailable : EXIT.refused, error.faults.length > 0 ? error.faults : one(error.message)];
  }
  const { errno, path, message } = error as NodeJS.ErrnoException;
  if (errno === undefined || errno >= 0) return [EXIT.unavailable, one(message)];
  return [EXIT.usage, one(path ? `${path.replace(/\.\d+\.partial$/, "")}: ${getSystemErrorMessage(errno)}.` : message)];
}

export function reportFailure(error: unknown, json: boolean): number {
  // The reader has seen enough, as `head` does.
  if ((error as NodeJS.ErrnoException).code === "EPIPE") return 0;
  const [exitCode, errors] = explain(error);
  endProgress();
  if (json) printJson({ errors });
  else for (const fault of errors) note(formatFault("error", fault));
  return exitCode;
}
