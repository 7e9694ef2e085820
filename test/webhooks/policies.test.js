// Pure functions: nothing here opens a connection.
import { describe, expect, test } from "vitest";
import { matches } from "../../functions/elements/patterns.ts";
import { afterFailure } from "../../functions/webhooks/backoff.ts";
import { targetProblem } from "../../functions/webhooks/target.ts";
import { Settings } from "../../schema/environment.ts";

describe("outside local runs, a target", () => {
  test.each([
    ["http://controller.example.net/", /HTTPS/],
    ["ftp://controller.example.net/", /Expected a URL/],
    ["simulated:controller", /Expected a URL/],
    ["https://user:word@controller.example.net/", /credentials/],
    ...["192.0.2.1", "127.1", "2130706433", "0x7f.0.0.1", "0177.0.0.1", "①②⑦.0.0.1", "192.0.2.1.", "%31%30.0.0.1"].map(
      (host) => [`https://${host}/`, /IP address/],
    ),
    ...["[::1]", "[2001:db8::1]", "[::ffff:10.0.0.1]"].map((host) => [`https://${host}/`, /IP address/]),
    ...[
      "localhost",
      "LOCALHOST.",
      "a.localhost",
      "nso",
      "nso.",
      "nso.local",
      "a.b.internal",
      "nso.lan",
      "a.home.arpa",
    ].map((host) => [`https://${host}:8443/`, /internal/]),
  ])("%s is refused", (url, problem) => expect(targetProblem(url, false)).toMatch(problem));

  test.each([
    "https://controller.example.net/hook?domain=west",
    "https://local.example.org:8443",
    "https://bücher.example/",
  ])("%s is allowed", (url) => expect(targetProblem(url, false)).toBeUndefined());
});

test("a local run allows loopback and private addresses, and no link-local one", () => {
  const allowed = ["http://127.0.0.1:9000/", "http://localhost:9000/", "http://[::1]/", "http://10.0.0.5/"];
  const refused = ["http://169.254.0.1/", "http://[fe80::1]/", "http://[::ffff:169.254.0.1]/", "file:///etc/hosts"];
  expect([...allowed, ...refused].filter((url) => !targetProblem(url, true))).toEqual(allowed);
});

describe("by default, retries", () => {
  const settings = Settings.parse({});
  const HOUR = 3_600_000;
  const healthy = { failures: 0, failingSince: null };

  test("start within seconds, come at most 75 minutes apart, and end after three days", () => {
    const times = [0];
    for (let health = afterFailure(healthy, {}, settings, 0); health.state === "active"; ) {
      times.push(health.retryAt);
      health = afterFailure(health, {}, settings, health.retryAt);
    }
    expect(times[3]).toBeLessThan(10_000);
    expect(Math.max(...times.slice(1).map((time, index) => time - times[index]))).toBeLessThanOrEqual(1.25 * HOUR);
    expect(times.at(-1) / HOUR).toSatisfy((hours) => hours >= 72 && hours <= 73.25);
    expect(times.length).toBeLessThan(110);
  });

  test("have jitter", () => {
    const waits = Array.from({ length: 50 }, () => afterFailure(healthy, {}, settings, 0).retryAt);
    expect(new Set(waits).size).toBeGreaterThan(10);
  });

  test("wait for Retry-After up to 12 hours", () => {
    expect(afterFailure(healthy, { retryAfter: 2 * HOUR }, settings, 0).retryAt).toBe(2 * HOUR);
    expect(afterFailure(healthy, { retryAfter: Infinity }, settings, 0).retryAt).toBe(12 * HOUR);
  });
});

test.each([
  ["192.0.2.*", "192.0.2.10", true],
  ["192.0.2.*", "192.0.20.1", false],
  ["192.0.2.1", "192.0.2.10", false],
  ["*-west-*", "pe-west-1", true],
  ["ab*ba", "aba", false],
  ["pe[1]", "pe1", false],
])("the pattern %s on %s gives %s", (pattern, text, expected) => expect(matches(pattern, text)).toBe(expected));
