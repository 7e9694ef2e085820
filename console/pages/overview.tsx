// An intent at a glance: its topology, its nodes and the values that it holds.
import { useState } from "preact/hooks";
import type { Allocation } from "../../schema/contracts/allocation.ts";
import type { Rider } from "../../schema/contracts/intents.ts";
import { usePages } from "../load.ts";
import { byName, typeName } from "../logic/format.ts";
import { nameOf, shortPath } from "../logic/paths.ts";
import { type Pe, topologyOf } from "../logic/topology.ts";
import { href } from "../router.ts";
import { Section } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Columns, PagedTable, Table } from "../ui/table.tsx";
import { TopologyView } from "../ui/topology.tsx";
import { Badge, Codes, ElementLink, stateName } from "../ui/values.tsx";
import { BGP_COLUMNS, type BgpValues, type Carried, CutShort, Segments, useCarried } from "./carried.tsx";
import type { TabProps } from "./tab.ts";

const FIRST_NODES = 20;

const NODE_COLUMNS: Columns<Pe & BgpValues> = {
  Node: ({ id, role }) => (
    <>
      <strong>{id}</strong> {role && <small>{role}</small>}
    </>
  ),
  PE: ({ element }) => <ElementLink id={element} />,
  Status: ({ status }) => <Badge state={status} />,
  Sync: ({ sync }) => <Badge state={sync} />,
  ...BGP_COLUMNS,
  Report: ({ message, accesses }) => (
    <span class="muted">
      {message}
      {accesses
        .filter((access) => access.message !== null && access.message !== message)
        .map((access) => (
          <p key={access.id}>
            {access.id} is {stateName(access.status)}: {access.message}
          </p>
        ))}
    </span>
  ),
};

function Nodes({ intent, carried }: TabProps & { carried: Carried }) {
  const [isUnfolded, setUnfolded] = useState(false);
  const topology = topologyOf(carried.services, intent.nodes);
  const rows = carried.services
    .map((service, index) => ({ ...service, ...(topology.pes[index] as Pe) }))
    .sort((a, b) => Number(b.status === "op-down") - Number(a.status === "op-down") || byName(a.id, b.id));
  if (rows.length === 0)
    return <Empty title="No nodes yet">Add a vpn-node for each PE that is to carry this service.</Empty>;
  return (
    <>
      <CutShort carried={carried} />
      <TopologyView topology={topology} />
      <Section title="Nodes">
        <Table rows={isUnfolded ? rows : rows.slice(0, FIRST_NODES)} columns={NODE_COLUMNS} keyOf={({ id }) => id} />
        {!isUnfolded && rows.length > FIRST_NODES && (
          <button type="button" class="more" onClick={() => setUnfolded(true)}>
            Show all {rows.length}
          </button>
        )}
      </Section>
    </>
  );
}

function Held({ intent: { path, sequence } }: TabProps) {
  const pages = usePages<Allocation>("/v1/allocations", [{ holder: path }], { version: sequence });
  const columns: Columns<Allocation> = {
    Kind: ({ kind }) => kind,
    Value: ({ value }) => <Codes values={[value]} />,
    Scope: ({ scope }) => scope && <span class="mono">{scope}</span>,
    Pool: ({ pool }) => pool && <a href={href("pool", { id: pool })}>{pool}</a>,
    "Held at": (held) => <span class="muted">{shortPath(held.path ?? path, path)}</span>,
  };
  const empty = <Empty title="It holds no values">RDs, route targets, ESIs and VLANs would be listed here.</Empty>;
  return (
    <Section title="Assigned values">
      <PagedTable pages={pages} columns={columns} empty={empty} />
    </Section>
  );
}

function Riders({ intent: { path } }: TabProps) {
  const pages = usePages<Rider>("/v1/intents/riders", [{ path }]);
  const columns: Columns<Rider> = {
    Service: (rider) => (
      <a class="name" href={href("intent", { path: rider.path })}>
        {rider["vpn-id"]}
      </a>
    ),
    Type: ({ kind }) => typeName(kind),
    Nodes: ({ nodes }) => nodes.map(nameOf).join(", "),
  };
  return (
    <Section title="Services that ride on it">
      <PagedTable pages={pages} columns={columns} empty={<Empty title="No service refers to it" />} />
    </Section>
  );
}

export function Overview({ intent }: TabProps) {
  const { path, sequence, kind } = intent;
  const load = useCarried("/v1/intents/effective", { path }, sequence);
  return (
    <>
      <Loaded load={load}>
        {(carried) =>
          kind === "l2vpn" || kind === "l3vpn" ? (
            <Nodes intent={intent} carried={carried} />
          ) : (
            <Segments carried={carried} />
          )
        }
      </Loaded>
      {["ethernet-segment", "attachment-circuit", "bearer"].includes(kind) && <Riders intent={intent} />}
      <Held intent={intent} />
    </>
  );
}
