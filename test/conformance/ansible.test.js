// The shipped playbook, under Debian's ansible.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { useServer } from "../support/server.js";

const server = useServer();
const SERVICE = `${L2}/vpn-service=branch-lan`;
const MTU = `${SERVICE}/global-parameters-profiles/global-parameters-profile=main/svc-mtu`;

/** Ansible refuses the non-blocking pipes that Node would give it, so it writes to a file. */
async function play({ token }, ...variables) {
  const log = join(server.data, "ansible.log");
  const file = openSync(log, "w");
  const extra = [`ansible_httpapi_port=${new URL(server.url).port}`, ...variables].flatMap((pair) => ["-e", pair]);
  const child = spawn("ansible-playbook", ["-i", "inventory.yml", "service.yml", ...extra], {
    cwd: join(import.meta.dirname, "../../examples/ansible"),
    env: { ...process.env, TOKEN: token, ANSIBLE_HOME: server.data, LC_ALL: "C.UTF-8" },
    stdio: ["ignore", file, file],
  });
  const [code] = await once(child, "exit");
  closeSync(file);
  const output = readFileSync(log, "utf8");
  expect(code, output).toBe(0);
  return { output, changed: Number(/changed=(\d+)/.exec(output)[1]) };
}

test("Ansible creates, reads, changes and deletes a service, and a second run changes nothing", {
  timeout: 600_000,
}, async () => {
  const tenant = await server.tenant();
  expect(await play(tenant)).toEqual({ changed: 1, output: expect.stringContaining("The RD is 0:64500:1") });
  expect((await play(tenant)).changed).toBe(0);

  expect(await play(tenant, "mtu=9000")).toEqual({
    changed: 1,
    output: expect.stringContaining("The RD is 0:64500:1"),
  });
  expect(await tenant.ok("GET", MTU)).toEqual({ "ietf-l2vpn-ntw:svc-mtu": 9000 });
  expect((await play(tenant, "mtu=9000")).changed).toBe(0);

  expect((await play(tenant, "state=absent")).changed).toBe(1);
  expect((await play(tenant, "state=absent")).changed).toBe(0);
  const types = (await tenant.list("/v1/events")).map(({ type }) => type);
  expect(types).toEqual(["l2vpn.created", "l2vpn.updated", "l2vpn.deleted"]);
});
