import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { pretty } from "../../console/logic/format.ts";
import { href } from "../../console/router.ts";
import { launchChromium, openPage } from "../console/browser.js";
import { L2 } from "../support/client.js";
import { evpn, homed, segmentOn } from "../support/network.js";
import { GOLD, segmentPath } from "../support/paths.js";
import { startReceiver } from "../support/receiver.js";
import { lastSequence } from "../support/requests.js";
import { example, useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });
const LINE = `${L2}/vpn-service=backup-line`;

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** A page that must come through its test without an incident. With a tenant, it is signed in. */
async function visit(tenant, options) {
  const { page, incidents } = await openPage(browser, server.url, options);
  onTestFinished(async () => {
    await page.context().close();
    expect(incidents).toEqual([]);
  });
  await page.goto("/");
  if (tenant) {
    await page.getByLabel("Token", { exact: true }).fill(tenant.token);
    await page.keyboard.press("Enter");
    await heading(page, "Services").waitFor();
  }
  return page;
}

const tenantWith = (...names) => server.tenantWith(...names.map(example));

const heading = (page, name) => page.getByRole("heading", { name, exact: true, level: 1 });
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const link = (scope, name) => scope.getByRole("link", { name, exact: true });
const row = (page, ...texts) => texts.reduce((rows, hasText) => rows.filter({ hasText }), page.getByRole("row"));
const fact = (page, name, value) => page.locator(`dt:text-is("${name}") + dd`, { hasText: value });
const editor = (page) => page.getByLabel("Intent, as JSON");
const dryRun = (page) => page.getByRole("region", { name: "Dry run" });
const settled = (page) =>
  page.waitForFunction(() => document.querySelector("h1") && !document.querySelector(".loading"));
const edit = async (page, from, to) => editor(page).fill((await editor(page).inputValue()).replace(from, to));
const renamed = (name) => ({ "ietf-l2vpn-ntw:vpn-service": [{ "vpn-id": "backup-line", "vpn-name": name }] });

async function submit(page, opener, verb, fields = {}) {
  await opener.click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label, { exact: true }).fill(value);
  await button(dialog, verb).click();
  return dialog;
}

test("from a sandbox to a new service, through an error, until it is applied", async () => {
  const page = await visit();
  await button(page, "Start a sandbox").click();
  await row(page, "Data centre stretch", "applied").waitFor();
  await link(page, "New service").click();
  await page.getByRole("link", { name: /^VPLS/ }).click();

  await edit(page, /"cvlan-id": \d+/, '"cvlan-id": 5000');
  const line = (await editor(page).inputValue()).split("\n").findIndex((text) => text.includes("5000")) + 1;
  await dryRun(page).getByText("1 error to fix").waitFor();
  expect(await page.locator(".lines .error").getAttribute("data-line")).toBe(String(line));
  expect(await dryRun(page).innerText()).toContain("1..4094");
  expect(await button(page, "Commit").isDisabled()).toBe(true);

  await button(page, `Line ${line}`).click();
  await page.keyboard.insertText('"cvlan-id": 500');
  await dryRun(page).getByText("from default-route-target").waitFor();
  await button(page, "Commit").click();

  await heading(page, "New VPLS").waitFor();
  await fact(page, "Sync", "applied").waitFor();
  await page.getByRole("link", { name: /^pe1, 192.0.2.11, up/ }).waitFor();
  await row(page, "vlan", "500", "192.0.2.11/xe-0/1/0").waitFor();
});

test("a service named with HTML shows as text wherever it appears", async () => {
  const html = '<img src=x onerror="alert(1)"> & <b>#?/%';
  const document = example("vpls");
  const [service] = document["ietf-l2vpn-ntw:l2vpn-ntw"]["vpn-services"]["vpn-service"];
  Object.assign(service, { "vpn-id": html, "vpn-name": html, "customer-name": html });
  Object.assign(service["vpn-nodes"]["vpn-node"][0], { "vpn-node-id": html, "ne-id": html });
  const tenant = await server.tenant();
  await tenant.load(document);
  const page = await visit(tenant);
  async function expectText() {
    await page.getByText(html).locator("visible=true").first().waitFor();
    await settled(page);
    expect(await page.locator("main img, main b").count()).toBe(0);
  }
  await expectText();
  await link(page, html).click();
  await heading(page, html).waitFor();
  const address = page.url();
  for (const name of ["Effective values", "History", "JSON", "Edit"]) {
    await link(page, name).click();
    await expectText();
  }
  await page.goto(address);
  await link(page, html).click();
  await page.getByText(`node ${html}`).waitFor();
  await page.goto(`/${href("pool", { id: "default-rd" })}`);
  await expectText();
});

test("search and filters narrow the list, and reports show as they come", async () => {
  const tenant = await tenantWith("vpws", "l3vpn", "vpls");
  const page = await visit(tenant);
  await page.getByLabel("Search").fill("bank");
  await row(page, "Campus LAN").waitFor({ state: "detached" });
  await row(page, "Branch network").waitFor();
  await page.getByLabel("Status").selectOption("op-down");
  await page.getByText("Nothing matches").waitFor();
  const { sequence } = await tenant.ok("GET", `/v1/intents/status?path=${LINE}`);
  const path = `${LINE}/vpn-nodes/vpn-node=madrid`;
  await tenant.ok("POST", "/v1/reports", { path, sequence, status: "op-down", message: "No light" });
  await link(page, "Backup line").click();
  await page.getByRole("link", { name: "madrid, 192.0.2.13, down, 1 access, No light" }).waitFor();
  expect(await page.locator(".canvas .line.pseudowire.bad").count()).toBe(1);
  await link(page, "Effective values").click();
  await row(page, "svc-mtu", "1522", "Profile main").first().waitFor();
});

test("an edit cannot undo another's, shows in the history, and rolls back", async () => {
  const tenant = await tenantWith("vpws");
  const page = await visit(tenant);
  await link(page, "Backup line").click();
  await link(page, "Edit").click();
  await edit(page, "1522", "9000");
  await dryRun(page).getByText("+ 9000").waitFor();
  await tenant.ok("PATCH", LINE, renamed("Theirs"));
  await button(page, "Commit").click();
  await page.getByText("Someone has changed").waitFor();
  expect((await tenant.get(LINE)).text).not.toContain("9000");

  await link(page, "Discard").click();
  await link(page, "Edit").click();
  await edit(page, "1522", "9000");
  await button(page, "Commit").click();
  await heading(page, "Theirs").waitFor();
  await link(page, "History").click();
  await page.getByText("− 1522").waitFor();
  await page.getByText("+ 9000").waitFor();

  await button(page, "Roll back").last().click();
  await page.getByRole("dialog").getByText('+ "Backup line"').waitFor();
  await button(page.getByRole("dialog"), "Roll back").click();
  await heading(page, "Backup line").waitFor();
  expect((await tenant.get(LINE)).text).toContain('"svc-mtu":1522');

  await submit(page, button(page, "Delete"), "Delete");
  await page.getByText("No services yet").waitFor();
  await page.goBack();
  await submit(page, button(page, "Roll back").first(), "Roll back");
  await heading(page, "Backup line").waitFor();
});

test("a warning is marked in the editor, does not stop the commit, and stays on the service", async () => {
  const page = await visit(await tenantWith("snooping"));
  await link(page, "IPTV distribution").click();
  await link(page, "Edit").click();
  await edit(page, '"pw-peer-list": [', '"pw-peer-list": [{ "peer-addr": "192.0.2.99", "vc-id": "5" },');
  await page.locator(".lines .warning", { hasText: '"192.0.2.99"' }).waitFor();
  await button(page, "Commit").click();
  await page.getByRole("region", { name: "Warnings" }).getByText("192.0.2.99").first().waitFor();
});

test("a pasted datastore is merged, and its segment is drawn", async () => {
  const page = await visit(await server.tenant());
  await page.goto(`/${href("new", { id: "vpls" })}`);
  await editor(page).fill(pretty(example("mpls-evpn")));
  await button(page, "Commit").click();
  await heading(page, "Data centre stretch").waitFor();
  await page.locator(".box.segment", { hasText: "data-centre" }).waitFor();
});

test("a pool is created, filled and released from", async () => {
  const page = await visit(await server.tenant());
  await link(page, "Pools").click();
  const dialog = await submit(page, button(page, "New pool"), "Create", { Name: "lab/1", From: "10", To: "5000" });
  await dialog.getByRole("alert").waitFor();
  await dialog.getByLabel("To", { exact: true }).fill("13");
  await page.keyboard.press("Enter");
  await submit(page, button(page, "Reserve a value"), "Reserve", { Holder: "order-7" });
  await fact(page, "Utilisation", "25%").waitFor();
  await submit(page, button(row(page, "10", "order-7"), "Release"), "Release");
  await page.getByText("Every value is free").waitFor();
});

test("a webhook shows its attempts, and replays", async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver(() => 500);
  const page = await visit(tenant);
  await link(page, "Webhooks").click();
  const dialog = await submit(page, button(page, "New webhook"), "Create", { URL: receiver.url });
  expect(await dialog.getByRole("textbox", { name: "Signing secret" }).inputValue()).toMatch(/^whsec_/);
  await button(dialog, "Done").click();
  await tenant.load(example("vpws"));
  await link(page, receiver.url).click();
  await row(page, "l2vpn.created", "failed", "HTTP 500").first().waitFor();
  await fact(page, "State", "retrying").waitFor();
  await button(page, "Pause").click();
  await fact(page, "State", "paused").waitFor();
  receiver.answer = () => 204;
  await button(page, "Resume").click();
  await row(page, "l2vpn.created", "delivered").waitFor();
  await submit(page, button(page, "Replay"), "Replay", { "From sequence": "1" });
  await row(page, "l2vpn.created", "delivered").nth(1).waitFor();
  expect(receiver.deliveries.filter(({ status }) => status === 204)).toHaveLength(2);
});

test("a controller's token is confined to the elements that are typed in", async () => {
  const tenant = await server.tenant();
  const page = await visit(tenant);
  await link(page, "Tokens").click();
  await button(page, "New token").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name", { exact: true }).fill("iberia");
  await dialog.getByLabel("Role", { exact: true }).selectOption("controller");
  await dialog.getByLabel("Elements", { exact: true }).fill("lis-*, mad-1");
  await button(dialog, "Create").click();
  await button(dialog, "Done").click();
  await row(page, "iberia", "lis-*", "mad-1").waitFor();
  expect((await tenant.list("/v1/tokens")).at(-1).elements).toEqual(["lis-*", "mad-1"]);
});

test("a partner's token is made for a customer, whose endpoint the owner sees, and does not sign in", async () => {
  const tenant = await server.tenant();
  const page = await visit(tenant);
  await link(page, "Tokens").click();
  await button(page, "New token").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name", { exact: true }).fill("portal");
  await dialog.getByLabel("Role", { exact: true }).selectOption("partner");
  await dialog.getByLabel("Customer", { exact: true }).fill("Acme");
  await button(dialog, "Create").click();
  const token = await dialog.getByRole("textbox", { name: "Your new token" }).inputValue();
  await button(dialog, "Done").click();
  await row(page, "portal", "partner for Acme").waitFor();
  await tenant.ok(
    "POST",
    "/v1/webhooks",
    { url: "https://portal.example/hooks" },
    { authorization: `Bearer ${token}` },
  );
  await link(page, "Webhooks").click();
  await row(page, "portal.example", "for the partner Acme").waitFor();

  const partner = await visit();
  await partner.getByLabel("Token", { exact: true }).fill(token);
  await partner.keyboard.press("Enter");
  await partner.getByText("The console is the carrier's").waitFor();
});

test("a new reader's token signs in, is offered no changes, and is signed out when revoked", async () => {
  const owner = await visit(await tenantWith("vpws"));
  await link(owner, "Tokens").click();
  const dialog = await submit(owner, button(owner, "New token"), "Create", { Name: "auditor" });
  const token = await dialog.getByRole("textbox", { name: "Your new token" }).inputValue();
  await owner.keyboard.press("Escape");
  await owner.waitForFunction(() => document.activeElement.textContent === "New token");

  const reader = await visit({ token });
  await link(reader, "Tokens").click();
  await reader.getByText("Only an owner manages tokens").waitFor();
  await link(reader, "Services").click();
  await link(reader, "Backup line").click();
  await reader.getByText("A reader cannot change this").waitFor();
  expect(await link(reader, "Edit").count()).toBe(0);

  await submit(owner, button(row(owner, "auditor", "Never"), "Revoke"), "Revoke");
  await reader.getByText("Your token has expired or been revoked").waitFor();
});

test("every page of a sandbox loads, and fits a narrow screen", async () => {
  const { token } = await (await fetch(`${server.url}/v1/sandboxes`, { method: "POST" })).json();
  const get = async (path) =>
    (await (await fetch(server.url + path, { headers: { authorization: `Bearer ${token}` } })).json()).items;
  const page = await visit({ token }, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
  const kinds = new Map((await get("/v1/intents")).map(({ kind, path }) => [kind, path]));
  const addresses = [
    ...[...kinds.values()].map((path) => href("intent", { path })),
    ...["effective", "history", "json"].map((tab) => href("intent", { path: LINE, tab })),
    ...["services", "templates", "elements", "pools", "webhooks", "tokens", "nowhere"].map((name) => href(name)),
    href("edit", { path: LINE }),
    href("element", { id: "192.0.2.14" }),
    href("pool", { id: "default-route-target" }),
    href("webhook", { id: (await get("/v1/webhooks"))[0].id }),
  ];
  for (const address of addresses) {
    await page.goto(`/${address}`);
    await page.reload();
    await settled(page);
    expect(await page.getByRole("alert").allInnerTexts(), address).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), address).toBe(360);
  }
});

test("the reference tries a request with the console's token", { timeout: 300_000 }, async () => {
  const tenant = await server.tenant({ name: "Reference reader" });
  const page = await visit(tenant);
  await link(page, "API reference").click();
  await page.locator('.opblock-tag[data-tag="Tenants"]').click();
  const operation = page.locator('.opblock-get:has([data-path="/v1/tenant"])');
  await operation.locator(".opblock-summary-control").click();
  await button(operation, "Try it out").click();
  await button(operation, "Execute").click();
  await operation.locator(".live-responses-table", { hasText: "Reference reader" }).waitFor();
});

test("a segment that is down on one PE shows there, and as the health of its service", async () => {
  const tenant = await server.tenantWith(segmentOn(["ae1", "ae1"]), evpn([homed("ae1", 5), homed("ae1", 5)]));
  const report = async (path, status, more) =>
    tenant.ok("POST", "/v1/reports", { path, status, sequence: await lastSequence(tenant), ...more });
  await report(GOLD, "op-up", { drift: ["MTU is 1500"] });
  await report(segmentPath("es"), "op-down", { element: "192.0.2.2", message: "No LACP partner" });
  const page = await visit(tenant);
  await page.getByLabel("Health").selectOption("down");
  await page.getByText("Nothing matches").waitFor();
  await page.getByLabel("Health").selectOption("degraded");
  await link(row(page, "degraded"), "gold").click();
  await fact(page, "Health", "degraded").waitFor();
  await row(page, "pe1", "Drift: MTU is 1500").waitFor();
  await page.goto(`/${href("intent", { path: segmentPath("es") })}`);
  await row(page, "192.0.2.2", "down", "No LACP partner").waitFor();
  expect(await row(page, "192.0.2.1", "unknown").count()).toBe(1);
});
