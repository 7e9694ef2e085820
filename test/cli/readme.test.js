// The README's first screen, run as it is printed, but on a free port.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { launch, ROOT, scratch, start, until, welcomeOf } from "./command.js";

const withoutTimes = (text) => text.replace(/\d{4}-\S+Z/g, "TIME").trim();

test("the README's order is taken, and its webhook is printed as the README shows", async () => {
  const blocks = [...readFileSync(join(ROOT, "README.md"), "utf8").matchAll(/^```\w*\n(.*?)^```/gms)];
  const [commands, order, printed] = blocks.map(([, text]) => text);
  const { path: cwd } = scratch();
  const { url } = await welcomeOf(start(["serve", "--port", "0"], { cwd }));
  const listener = start([.../npx wirebook ([^#]+)/.exec(commands)[1].trim().split(" "), "--count", "1"], { cwd });
  await until(() => listener.stderr.includes("Listening") || listener.child.exitCode !== null);

  const { stdout } = await launch("sh", ["-c", order.replace("http://127.0.0.1:8787", url)], { cwd }).done;
  expect(JSON.parse(stdout)).toMatchObject({ id: "acme-backup", warnings: [] });
  expect(withoutTimes((await listener.done).stdout)).toBe(withoutTimes(printed));
});
