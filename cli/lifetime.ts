// Ends a long-running command, and all that it has started, however it is told to stop.
import { type ChildProcess, spawn } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { readFileSync } from "node:fs";

/** Whether npm or npx runs this very command and waits for it. Their variables are inherited further down too. */
export const isRunByNpm: boolean = /^(exec node cli\/main\.ts|"?wirebook\b)[^&]*$/.test(
  process.env.npm_lifecycle_script ?? "",
);

/** The process ids up to npm. Under npx on Linux a shell may stand between, which passes on no signal. */
function lineage(): string {
  try {
    const [, shellsParent = ""] =
      /\((?:ba|da|a)?sh\) \S (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, "utf8")) ?? [];
    return `${process.ppid} ${shellsParent}`;
  } catch {
    return String(process.ppid);
  }
}

const firstLineage = lineage();

/** Calls `stop` once: on a signal, or when the npm or the launcher above this process has gone. */
export function onStop(stop: () => void): void {
  let isStopping = false;
  const once = (): void => {
    if (isStopping) return;
    isStopping = true;
    stop();
  };
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, once);
  process.on("disconnect", once);
  process.channel?.unref();
  if (isRunByNpm) setInterval(() => lineage() !== firstLineage && once(), 100).unref();
}

/**
 * Nothing here runs after SIGKILL, and workerd would go on holding the port and the data. So beside each workerd a shell
 * waits for the pipe from this process to close, and then kills it. Windows ends a process's children by itself.
 */
export function tieWorkerdToThisProcess(): void {
  if (process.platform === "win32") return;
  subscribe("child_process", (message) => {
    const child = (message as { process: ChildProcess }).process;
    child.once("spawn", () => {
      if (!child.spawnfile.includes("workerd")) return;
      const script = 'trap "" INT TERM HUP; read _; kill -KILL "$0"';
      const watchdog = spawn("/bin/sh", ["-c", script, String(child.pid)], { stdio: ["pipe", "ignore", "ignore"] });
      // Without a shell the server still works.
      watchdog.on("error", () => {});
      child.once("exit", () => watchdog.kill("SIGKILL"));
    });
  });
}
