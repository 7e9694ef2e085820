// The texts are those of the list of errors in D1's documentation.
import { expect, test } from "vitest";
import { costOf, L2 } from "../support/client.js";
import { AUTO, dot1q, l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });

/** The answer to a request while D1 fails, and how many calls it lost. */
async function during(faults, request) {
  const { before: earlier } = await server.faults(faults);
  const answer = await request();
  return { ...answer, failed: (await server.faults({})).before - earlier };
}

const create = (tenant) => () => tenant.post(L2, l2Body(l2Service("gold")));

test.for([
  "Network connection lost.",
  "D1 DB reset because its code was updated.",
  "Internal error while starting up D1 DB storage caused object to be reset.",
  "Cannot resolve D1 DB due to transient issue on remote node.",
])("a write is tried six times after: %s", async (error) => {
  const tenant = await server.tenant();
  const { status, failed, headers } = await during({ before: 1, writesOnly: true, error }, create(tenant));
  expect([status, failed, headers.get("retry-after")]).toEqual([503, 6, "1"]);
});

test.for([
  ["D1 DB is overloaded. Too many requests queued.", 503, /overloaded/, "10"],
  ["D1 DB's isolate exceeded its memory limit and was reset.", 503, /overloaded/, "10"],
  ["D1 DB storage operation exceeded timeout which caused object to be reset.", 503, /overloaded/, "10"],
  ["Exceeded maximum DB size.", 507, /database is full/, null],
  ["Serialized RPC arguments or return values are limited to 32MiB.", 413, /32 MiB/, null],
  ["Something that no list has.", 503, /did not answer/, "1"],
])("a write is tried once after: %s", async ([error, status, message, retryAfter]) => {
  const tenant = await server.tenant();
  const answer = await during({ before: 1, writesOnly: true, error }, create(tenant));
  expect([answer.status, answer.failed, answer.headers.get("retry-after")]).toEqual([status, 1, retryAfter]);
  expect(answer.errors[0]["error-message"]).toMatch(message);
  expect(await tenant.list("/v1/intents")).toEqual([]);
});

test("a read outlasts transient errors, and not an overloaded database", async () => {
  const tenant = await server.tenant();
  const read = () => tenant.get("/v1/intents");
  const answers = [];
  for (let seed = 1; seed <= 8; seed++) answers.push(await during({ before: 0.3, seed }, read));
  expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(200));
  expect(answers.some(({ failed }) => failed > 0)).toBe(true);
  const { status, failed } = await during({ before: 1, error: "D1 DB is overloaded." }, read);
  expect([status, failed]).toEqual([503, 1]);
});

const large = (count, name) =>
  l2Document(
    ...Array.from({ length: count }, (_, index) =>
      l2Service(`service-${index}`, {
        "vpn-name": name,
        profile: { "rd-auto": AUTO },
        nodes: [1, 2].map((pe) =>
          l2Node(`pe${pe}`, `192.0.2.${pe}`, {
            accesses: [{ id: "a", "interface-id": `xe-0/0/${index}`, connection: dot1q(10) }],
            description: name + "x".repeat(450),
          }),
        ),
      }),
    ),
  );

test("thousands of services with a letter beyond Latin-1 fit one call to D1", async () => {
  const tenant = await server.tenant();
  const answer = await tenant.patch("", { "ietf-restconf:data": large(4400, "Łódź") });
  expect([answer.status, costOf(answer).trips]).toEqual([204, 4]);
  expect((await tenant.list("/v1/intents?q=service-4399")).map(({ name }) => name)).toEqual(["Łódź"]);
  const stored = await tenant.ok("GET", `${L2}/vpn-service=service-4399/vpn-name`);
  expect(stored).toEqual({ "ietf-l2vpn-ntw:vpn-name": "Łódź" });
  await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
});

test("a write that no call could carry is refused before it is sent, and so is its dry run", async () => {
  const tenant = await server.tenant();
  const services = Array.from({ length: 2500 }, (_, index) => ({ "vpn-id": `${index}${"x".repeat(3000)}` }));
  for (const query of ["?dry-run=true", ""]) {
    const { status, errors } = await tenant.patch(query, { "ietf-restconf:data": l2Document(...services) });
    expect([status, errors?.[0]["error-message"]]).toEqual([413, expect.stringContaining("32 MiB")]);
  }
  expect(await tenant.list("/v1/intents")).toEqual([]);
});
