import { useState } from "preact/hooks";
import type { Pool, PoolKind } from "../../schema/contracts/allocation.ts";
import { usePages } from "../load.ts";
import { amount } from "../logic/format.ts";
import { go, href } from "../router.ts";
import { useSession } from "../session.ts";
import { Action, Field, type Fields } from "../ui/dialog.tsx";
import { Page, ReadOnly } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { Codes, Utilisation } from "../ui/values.tsx";

/** The first and last value, or the prefix and the length to cut it into. */
const EXAMPLES: Record<PoolKind, [string, string]> = {
  vlan: ["100", "199"],
  vni: ["10000", "19999"],
  "vc-id": ["1000", "1999"],
  vsi: ["1", "9999"],
  rd: ["0:64500:1000", "0:64500:1999"],
  "rd-suffix": ["1000", "1999"],
  "route-target": ["0:64500:1000", "0:64500:1999"],
  esi: ["00:00:00:00:00:00:00:00:00:01", "00:00:00:00:00:00:00:00:00:ff"],
  "ipv4-prefix": ["198.51.100.0/24", "31"],
  "ipv6-prefix": ["2001:db8::/48", "64"],
};

export const Extent = ({ pool }: { pool: Pool }) => (
  <Codes
    values={pool.ranges?.map(({ from, to }) => `${from} – ${to}`) ?? [`${pool.prefix} in /${pool["prefix-length"]}s`]}
  />
);

const COLUMNS: Columns<Pool> = {
  Pool: ({ name }) => (
    <a class="name" href={href("pool", { id: name })}>
      {name}
    </a>
  ),
  Kind: ({ kind }) => kind,
  Range: (pool) => <Extent pool={pool} />,
  Used: ({ used }) => amount(used),
  Free: ({ free }) => amount(free),
  Utilisation: (pool) => <Utilisation {...pool} />,
};

function PoolFields() {
  const [kind, setKind] = useState("vlan");
  const [first, second] = EXAMPLES[kind as PoolKind];
  const kinds = Object.fromEntries(Object.keys(EXAMPLES).map((name) => [name, name]));
  return (
    <>
      <Field label="Name" name="name" required />
      <Field label="Kind" name="kind" options={kinds} onChange={setKind} />
      {kind.endsWith("-prefix") ? (
        <div class="pair" key="prefix">
          <Field label="Prefix" name="prefix" placeholder={first} required />
          <Field label="Length of each allocation" name="prefix-length" placeholder={second} required />
        </div>
      ) : (
        <div class="pair" key="range">
          <Field label="From" name="from" placeholder={first} required />
          <Field label="To" name="to" placeholder={second} required />
        </div>
      )}
    </>
  );
}

export function Pools() {
  const { api, mayManage } = useSession();
  const pages = usePages<Pool>("/v1/pools");
  async function create({ from, to, ...pool }: Fields): Promise<undefined> {
    await api.request("POST", "/v1/pools", { body: { ...pool, ranges: from && [{ from, to }] } });
    go("pool", { id: pool.name });
  }
  const action = (
    <Action isPrimary label="New pool" title="New pool" verb="Create" submit={create}>
      <PoolFields />
    </Action>
  );
  return (
    <Page
      title="Pools"
      lead="The ranges that automatic values and reservations are drawn from."
      actions={mayManage ? action : <ReadOnly>Only an owner changes pools</ReadOnly>}
    >
      <PagedTable
        pages={pages}
        columns={COLUMNS}
        empty={<Empty title="No pools">Automatic values need a pool of their kind to draw from.</Empty>}
      />
    </Page>
  );
}
