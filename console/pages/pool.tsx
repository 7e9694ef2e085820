// One pool, and who holds its values.
import type { Allocation, Pool as PoolData } from "../../schema/contracts/allocation.ts";
import { useGet, usePages } from "../load.ts";
import { amount } from "../logic/format.ts";
import { nameOf } from "../logic/paths.ts";
import { go, href, type Params } from "../router.ts";
import { useSession } from "../session.ts";
import { Action, Field, type Fields } from "../ui/dialog.tsx";
import { Page, ReadOnly, Section } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { Codes, Facts, Time, Utilisation } from "../ui/values.tsx";
import { Extent } from "./pools.tsx";

export function Pool({ id: name = "" }: Params) {
  const { api, mayWrite, mayManage, role } = useSession();
  const url = `/v1/pools/${encodeURIComponent(name)}`;
  const pool = useGet<PoolData>(url);
  const holders = usePages<Allocation>("/v1/allocations", [{ pool: name }]);

  function changed(message: string): undefined {
    toast(message);
    pool.reload();
    holders.reload();
  }

  async function reserve(body: Fields): Promise<undefined> {
    const { value } = await api.request<Allocation>("POST", `${url}/allocations`, { body });
    changed(`Reserved ${value}.`);
  }

  async function remove(): Promise<undefined> {
    await api.request("DELETE", url);
    toast(`Deleted ${name}.`);
    go("pools");
  }

  const columns: Columns<Allocation> = {
    Value: ({ value }) => <Codes values={[value]} />,
    Holder: ({ type, holder }) =>
      type === "intent" ? <a href={href("intent", { path: holder })}>{nameOf(holder)}</a> : holder,
    "Held as": ({ type }) => type,
    Scope: ({ scope }) => scope && <span class="mono">{scope}</span>,
    Expires: ({ "expires-at": at }) => at && <Time at={at} />,
    Actions: ({ id, value, holder }) =>
      mayWrite &&
      id !== null && (
        <Action
          label="Release"
          title={`Release ${value}?`}
          verb="Release"
          isDangerous
          submit={() => api.request("DELETE", `/v1/allocations/${id}`).then(() => changed(`Released ${value}.`))}
        >
          <p>It is reserved for {holder}. Once it is released, anyone may be given it.</p>
        </Action>
      ),
  };

  const actions = (
    <>
      {mayManage && (
        <Action label="Delete" title={`Delete ${name}?`} verb="Delete" isDangerous submit={remove}>
          <p>A pool can be deleted only while it has no value handed out.</p>
        </Action>
      )}
      <Action isPrimary label="Reserve a value" title="Reserve a value" verb="Reserve" submit={reserve}>
        <Field
          label="Holder"
          name="holder"
          required
          hint="An order or ticket. The same holder always gets the same value."
        />
        <Field label="Value" name="value" hint="Leave it empty for the next free one." />
        <div class="pair">
          <Field label="Scope" name="scope" hint="Optional. For a VLAN, NE-ID/INTERFACE-ID." />
          <Field label="Seconds to keep it" name="ttl" hint="Optional. By default, until released." />
        </div>
      </Action>
    </>
  );

  return (
    <Page
      title={name}
      up={["Pools", "pools"]}
      actions={mayWrite ? pool.data && actions : <ReadOnly>A {role} cannot reserve values</ReadOnly>}
    >
      <Loaded load={pool}>
        {(data) => (
          <>
            <Facts
              facts={{
                Kind: data.kind,
                Range: <Extent pool={data} />,
                Used: amount(data.used),
                Free: amount(data.free),
                Utilisation: <Utilisation {...data} />,
              }}
            />
            <Section title="Holders">
              <PagedTable
                pages={holders}
                columns={columns}
                keyOf={({ id, path, value, scope }) => id ?? `${path} ${value} ${scope}`}
                empty={
                  <Empty title="Every value is free">Intents and reservations that take one will be listed here.</Empty>
                }
              />
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}
