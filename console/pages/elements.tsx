// The PEs, and what one of them carries.
import type { CarriedService } from "../../schema/contracts/intents.ts";
import { usePages } from "../load.ts";
import { typeName } from "../logic/format.ts";
import { entryOf } from "../logic/paths.ts";
import { attachmentOf } from "../logic/topology.ts";
import { go, href, type Params } from "../router.ts";
import { fieldsOf } from "../ui/dialog.tsx";
import { Icon } from "../ui/icon.tsx";
import { Page, Section } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Columns, More, Table } from "../ui/table.tsx";
import { BGP_COLUMNS, Circuits, CutShort, Segments, useCarried } from "./carried.tsx";

export function Elements() {
  const pages = usePages<{ "ne-id": string }>("/v1/elements");
  return (
    <Page title="Elements" lead="The PEs that your intents name. Open one to see all that it must carry.">
      <form
        class="filters"
        onSubmit={(event) => {
          event.preventDefault();
          go("element", fieldsOf(event.currentTarget));
        }}
      >
        <input type="search" name="id" aria-label="ne-id" placeholder="Go to an element by its ne-id" required />
        <button type="submit">Open</button>
      </form>
      <Loaded load={pages}>
        {(elements) =>
          elements.length === 0 ? (
            <Empty title="No elements yet">
              A PE appears here once a VPN node, a network or a segment names its ne-id.
            </Empty>
          ) : (
            <ul class="tiles small">
              {elements.map(({ "ne-id": id }) => (
                <li key={id}>
                  <a class="tile mono" href={href("element", { id })}>
                    <Icon name="elements" />
                    {id}
                  </a>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      <More pages={pages} />
    </Page>
  );
}

const COLUMNS: Columns<CarriedService> = {
  Service: (service) => (
    <>
      <a class="name" href={href("intent", { path: entryOf(service.path) })}>
        {service["vpn-id"]}
      </a>
      <small>node {service["vpn-node-id"]}</small>
    </>
  ),
  Type: (service) => typeName(service["vpn-type"] ?? service.kind),
  ...BGP_COLUMNS,
  Accesses: ({ accesses }) =>
    accesses.map((access) => (
      <p key={access.id}>
        {access.id} <span class="muted">{attachmentOf(access)}</span>
      </p>
    )),
};

export function Element({ id = "" }: Params) {
  const load = useCarried(`/v1/elements/${encodeURIComponent(id)}`);
  return (
    <Page title={id} up={["Elements", "elements"]} lead="All that this PE must carry, after inheritance.">
      <Loaded load={load}>
        {(carried) => (
          <>
            <CutShort carried={carried} />
            <Section title="Services">
              {carried.services.length > 0 ? (
                <Table rows={carried.services} columns={COLUMNS} />
              ) : (
                <Empty title="No service has a node here" />
              )}
            </Section>
            <Segments carried={carried} />
            <Circuits carried={carried} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
