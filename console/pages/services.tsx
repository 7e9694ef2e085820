import { useEffect, useState } from "preact/hooks";
import type { IntentKind } from "../../schema/contracts/common.ts";
import type { Summary } from "../../schema/contracts/intents.ts";
import { usePages } from "../load.ts";
import { typeName } from "../logic/format.ts";
import { href, type Params, replace } from "../router.ts";
import { useSession } from "../session.ts";
import { Options } from "../ui/dialog.tsx";
import { Icon } from "../ui/icon.tsx";
import { Page, ReadOnly } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { Badge, Time } from "../ui/values.tsx";

const KINDS: Record<IntentKind | "", string> = {
  "": "All services",
  l2vpn: "L2VPNs",
  l3vpn: "L3VPNs",
  "ethernet-segment": "Ethernet segments",
  "attachment-circuit": "Attachment circuits",
  bearer: "Bearers",
  network: "Networks",
  profile: "Profiles",
};

const FILTERS = [
  ["kind", "Kind", KINDS],
  [
    "status",
    "Status",
    { "": "Any status", "op-up": "Up", "op-down": "Down", "op-testing": "Testing", "op-unknown": "Unknown" },
  ],
  ["sync", "Sync", { "": "Any sync", applied: "Applied", pending: "Pending", failed: "Failed" }],
  [
    "health",
    "Health",
    { "": "Any health", ok: "OK", degraded: "Degraded", down: "Down", suspended: "Suspended", unknown: "Unknown" },
  ],
] as const;

const COLUMNS: Columns<Summary> = {
  Name: ({ path, id, name }) => (
    <>
      <a class="name" href={href("intent", { path })}>
        {name ?? id}
      </a>
      {name && <small class="mono">{id}</small>}
    </>
  ),
  Type: ({ type, kind }) => typeName(type ?? kind),
  Customer: ({ customer }) => customer,
  Status: ({ status }) => <Badge state={status} />,
  Sync: ({ sync }) => <Badge state={sync} />,
  Health: ({ health }) => <Badge state={health} />,
  Changed: (summary) => <Time at={summary["modified-at"]} />,
};

function Search({ value, onSearch }: { value: string; onSearch(text: string): void }) {
  const [text, setText] = useState(value);
  useEffect(() => setText((typed) => (typed.trim() === value ? typed : value)), [value]);
  useEffect(() => {
    const timer = setTimeout(() => text.trim() !== value && onSearch(text.trim()), 250);
    return () => clearTimeout(timer);
  }, [text, onSearch]);
  return (
    <input
      type="search"
      aria-label="Search"
      placeholder="Search by id, name, description or customer"
      maxLength={200}
      value={text}
      onInput={(event) => setText(event.currentTarget.value)}
    />
  );
}

export function Services({ q, kind, status, sync, health }: Params) {
  const { mayWrite, role } = useSession();
  const filters = { q, kind, status, sync, health };
  const queries = (kind ? [kind] : ["l2vpn", "l3vpn"]).map((one) => ({ ...filters, kind: one }));
  const pages = usePages<Summary>("/v1/intents", queries, { live: true });
  const filter = (changed: Params): void => replace("services", { ...filters, ...changed });
  const create = (
    <a class="button primary" href={href("templates")}>
      <Icon name="plus" />
      New service
    </a>
  );
  const empty = Object.values(filters).some(Boolean) ? (
    <Empty title="Nothing matches">
      Try other words, or <a href={href("services")}>clear the filters</a>.
    </Empty>
  ) : (
    <Empty title="No services yet">
      {mayWrite ? <a href={href("templates")}>Start from a template</a> : "A writer can start from a template"}, or send
      one through the <a href="/docs">API</a>.
    </Empty>
  );
  return (
    <Page
      title="Services"
      lead="What the network should carry, and what its controllers report."
      actions={mayWrite ? create : <ReadOnly>A {role} cannot change services</ReadOnly>}
    >
      <search class="filters">
        <Search value={q ?? ""} onSearch={(text) => filter({ q: text })} />
        {FILTERS.map(([name, label, options]) => (
          <select
            key={name}
            aria-label={label}
            value={filters[name] ?? ""}
            onChange={(event) => filter({ [name]: event.currentTarget.value })}
          >
            <Options options={options} />
          </select>
        ))}
      </search>
      <PagedTable pages={pages} columns={COLUMNS} keyOf={({ path }) => path} empty={empty} />
    </Page>
  );
}
