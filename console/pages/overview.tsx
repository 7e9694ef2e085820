// An intent at a glance: its topology, its nodes and the values that it holds.
import { Fragment } from "preact";
import { useState } from "preact/hooks";
import type { Allocation } from "../../schema/contracts/allocation.ts";
import type { Rider } from "../../schema/contracts/intents.ts";
import { usePages } from "../load.ts";
import { byName, typeName } from "../logic/format.ts";
import { nameOf, shortPath } from "../logic/paths.ts";
import { type Pe, type ReportedNode, topologyOf } from "../logic/topology.ts";
import { href } from "../router.ts";
import { Section } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Columns, PagedTable, Table } from "../ui/table.tsx";
import { TopologyView } from "../ui/topology.tsx";
import { Badge, Codes, ElementLink, stateName } from "../ui/values.tsx";
import { BGP_COLUMNS, type BgpValues, type Carried, CutShort, Segments, useCarried } from "./carried.tsx";
import type { TabProps } from "./tab.ts";

const FIRST_NODES = 20;

const NODE_COLUMNS: Columns<Pe & BgpValues & { reported?: ReportedNode }> = {
  Node: ({ id, role }) => (
    <>
      <strong>{id}</strong> {role && <small>{role}</small>}
    </>
  ),
  PE: ({ element }) => <ElementLink id={element} />,
  Status: ({ status, reported }) => (
    <>
      <Badge state={status} /> {reported?.["admin-down"] && <Badge state="admin-down" />}
    </>
  ),
  Sync: ({ sync }) => <Badge state={sync} />,
  ...BGP_COLUMNS,
  Report: ({ reported }) => reported && <NodeReport node={reported} />,
};

const Drift = ({ texts, of }: { texts: string[]; of?: string }) => (
  <>
    {texts.map((text) => (
      <p key={text}>
        Drift{of && ` on ${of}`}: {text}
      </p>
    ))}
  </>
);

const NodeReport = ({ node }: { node: ReportedNode }) => (
  <span class="muted">
    {node.message}
    <Drift texts={node.drift} />
    {node.accesses.map(({ path, status, message, drift, "admin-down": isAdminDown }) => (
      <Fragment key={path}>
        {isAdminDown && !node["admin-down"] && <p>{nameOf(path)} is administratively down</p>}
        {message !== null && message !== node.message && (
          <p>
            {nameOf(path)} is {stateName(status)}: {message}
          </p>
        )}
        <Drift texts={drift} of={nameOf(path)} />
      </Fragment>
    ))}
  </span>
);

const ELEMENT_COLUMNS: Columns<Pick<ReportedNode, "ne-id" | "status" | "message" | "drift">> = {
  PE: (element) => <ElementLink id={element["ne-id"]} />,
  Status: ({ status }) => <Badge state={status} />,
  Report: ({ message, drift }) => (
    <span class="muted">
      {message}
      <Drift texts={drift} />
    </span>
  ),
};

/** Of an intent that is no service: what each PE has said, or else what has been said of the whole. */
function Reports({ intent: { elements, nodes } }: TabProps) {
  const rows = elements.length > 0 ? elements : nodes.filter(({ message, drift }) => message ?? drift[0]);
  if (rows.length === 0) return null;
  return (
    <Section title="Reports">
      <Table rows={rows} columns={ELEMENT_COLUMNS} keyOf={(row) => row["ne-id"] ?? ""} />
    </Section>
  );
}

function Nodes({ intent, carried }: TabProps & { carried: Carried }) {
  const [isUnfolded, setUnfolded] = useState(false);
  const topology = topologyOf(carried.services, intent.nodes);
  const reports = new Map(intent.nodes.map((node) => [node.path, node]));
  const rows = carried.services
    .map((service, index) => ({ ...service, ...(topology.pes[index] as Pe), reported: reports.get(service.path) }))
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
            <>
              <Reports intent={intent} />
              <Segments carried={carried} />
            </>
          )
        }
      </Loaded>
      {["ethernet-segment", "attachment-circuit", "bearer"].includes(kind) && <Riders intent={intent} />}
      <Held intent={intent} />
    </>
  );
}
