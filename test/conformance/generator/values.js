// Values to try in a leaf: usual ones to build documents from, and awkward ones at and past the edges of its type.
import { memoize } from "../../../yang/engine/schema.ts";
import { baseTypes, formatDecimal, parserOf } from "../../../yang/engine/values.ts";

const words = (text) => text.trim().split(/\s+/);

/** Canonical, and between them good for every pattern of the served modules. */
const USUAL = words(`
  192.0.2.1 198.51.100.7 233.252.0.1 2001:db8::1 2001:db8:1::7 ff0e::db8:0:1 192.0.2.0/24 2001:db8::/32
  0:65000:100 1:192.0.2.1:7 2:4200000000:9 2001:db8::1:100 00:00:5e:00:53:01 00:11:22:33:44:55:66:77:88:99
  2026-01-31T09:30:00+00:00 49.0001 FR`);
const NAMES = ["a", "gold", "pe-1", "1/1/1.1", "x y", "a,b=c%", "<é&>", "it's", "7"];

const AWKWARD = [
  ...[
    "",
    " ",
    " a ",
    "a\tb",
    "a\nb",
    "a\r\nb",
    "a\u0000b",
    "a\u001bb",
    "\u007f",
    "\u0085",
    "\ufffe",
    "\uffff",
    "\ufdd0",
  ],
  ...["\u{1F600}", "\u{1FFFE}", "\ud800", "a".repeat(300), "192.0.2.1\n", " 192.0.2.1", "]]>", `"'`, "\\"],
  ...words(`
    0.0.0.0 255.255.255.255 256.0.0.1 192.0.2 192.0.2.01 192.0.2.1%eth0 192.0.2.1% 192.0.2.1%é 192.0.2.1%a-b 224.0.0.0
    239.255.255.255 240.0.0.0 223.0.0.1 192.0.2.1/24 192.0.2.1/32 192.0.2.1/33 10.0.0.1/0 10.0.0.0/08 *
    :: ::1 1:: 2001:DB8::A 2001:0db8:0:0:0:0:0:1 2001:db8:0:0:1:0:0:1 2001:db8:0:1:1:1:1:1 1:2:3:4:5:6:7:: ::2:3:4:5:6:7:8
    1:2:3:4:5:6:7 1:2:3:4:5:6:7:8:9 1::2::3 ::: :1:2:3:4:5:6:7 12345:: fe80::1%eth0 FE80::1%Eth0 FF02::1 ff::1 ::ffff:192.0.2.1
    ::ffff:c000:201 ::192.0.2.1 ::c000:201 64:ff9b::192.0.2.1 1:2:3:4:5:6:192.0.2.1 ::ffff:192.0.2.01 ::ffff:192.0.2.256
    ::/0 2001:db8::1/64 2001:DB8::/128 2001:db8::/129 2001:db8::/07 2001:db8::/007 ::ffff:192.0.2.1/120
    0:0:0 0:65535:4294967295 0:65536:1 0:1:4294967296 0:01:1 1:192.0.2.1:65535 1:192.0.2.1:65536 2:4294967295:65535
    2:4294967296:1 2:1:65536 6:00:00:5e:00:53:01 6:00:00:5E:00:53:01 3:abc f:ABC 65000:100 192.0.2.1:7
    00:00:5E:00:53:AB 00-00-5e-00-53-01 0000.5e00.5301 00:00:5e:00:53 0a 0:a 00:11:22:33:44:55:66:77:88 00:11:22:33:44:55:66:77:88:AA
    2026-01-31T09:30:00Z 2026-01-31T09:30:00.120+02:00 2026-01-31T09:30:00-00:00 2026-01-31t09:30:00z 2026-01-31T09:30:00
    2026-01-31 2016-12-31T23:59:60Z 2026-02-30T09:30:00Z 2026-13-01T25:00:00Z 49 49.001 49.000A fr FRA infinity not-set`),
];

/** What no type takes, or only one. */
export const SHAPES = [
  null,
  [],
  {},
  [null],
  [null, null],
  [[null]],
  true,
  false,
  "true",
  0,
  1,
  "1",
  "",
  ["a"],
  { a: 1 },
];

const raw = JSON.rawJSON;
const NUMBER_FORMS = words("1.0 1.5 1e0 1e1 1E+1 10e-1 1e-1 0.1e1 0.0 -0 -0.0 0e5 1e30 100000000000000000000").map(raw);
const NUMBER_TEXTS = [
  ...words("+1 01 010 -0 1.0 1. .5 1e1 0x10 1.50 +1.5 1.123456789 0.10000000000 - + 1,5"),
  " 1",
  "1 ",
];

const isSmall = (type) => /^u?int(8|16|32)$/.test(type.base);

function spell(type, scaled) {
  if (type.base === "decimal64") return formatDecimal(scaled, type.fractionDigits);
  return isSmall(type) ? Number(scaled) : String(scaled);
}

const around = (intervals, beyond) => intervals.flatMap(([low, high]) => [BigInt(low) - beyond, BigInt(high) + beyond]);

const octets = (count) => btoa("x".repeat(Math.max(0, Number(count))));

function usual(type, leaf) {
  if (type.range) {
    const [low, high] = type.range[0].map(BigInt);
    const inner = [1n, 2n, 7n].map((step) => (low < 0n ? 0n : low) + step).filter((value) => value < high);
    return [...around(type.range, 0n), ...inner].map((value) => spell(type, value));
  }
  return {
    string: () => (type.patterns ? USUAL : NAMES).filter((text) => parserOf(type)(text, leaf) !== undefined),
    boolean: () => [true, false],
    empty: () => [[null]],
    binary: () => around(type.length ?? [[1, 5]], 0n).map(octets),
    enumeration: () => type.names,
    bits: () => [...type.names, type.names.join(" ")],
    identityref: () => leaf.schema.identitiesOf(type.bases),
  }[type.base]();
}

function awkward(type, leaf) {
  if (type.range)
    return [...around(type.range, 1n).map((value) => spell(type, value)), ...NUMBER_FORMS, ...NUMBER_TEXTS];
  const [name] = usual(type, leaf);
  switch (type.base) {
    case "string":
      return [...AWKWARD, ...USUAL];
    case "binary":
      return [
        ...around(type.length ?? [], 1n).map(octets),
        ...words("QQ QQ= QR== QUI= Q=== ==== QQ==QQ== -_-_"),
        "QU I=",
      ];
    case "enumeration":
      return [name.toUpperCase(), ` ${name}`, `${name} `, `${leaf.module}:${name}`];
    case "bits":
      return [type.names.toReversed().join(" "), `${name} ${name}`, ` ${name}\t`, `${name},${name}`, "unknown"];
    case "identityref": {
      const [module, local] = (name ?? type.bases[0]).split(":");
      const { prefix } = leaf.schema.modules.get(module);
      const spellings = [local, `:${local}`, `${prefix}:${local}`, `${module}:`, ` ${name}`, `ietf-network:${local}`];
      return [...spellings, ...type.bases, "ietf-vpn-common:vpls", "ietf-vpn-common:ipv4", "ietf-vpn-common:unknown"];
    }
    default:
      return ["True", "false", ["null"]];
  }
}

/** The pools that a tenant starts with, and "default-vni", which a test has to create. */
function poolFor({ name, parent }) {
  const kind = parent.name === "rd-auto-suffix" ? "rd-suffix" : name.replace("-pool-name", "");
  return `default-${kind === "rt" ? "route-target" : kind}`;
}

export const usualValues = memoize((leaf) =>
  leaf.name.endsWith("-pool-name") ? [poolFor(leaf)] : baseTypes(leaf.type).flatMap((type) => usual(type, leaf)),
);

export const awkwardValues = (leaf) => baseTypes(leaf.type).flatMap((type) => awkward(type, leaf));
