// What an intent or a PE comes to after inheritance. The API gives both in one shape.
import type { Query } from "../../client/index.ts";
import type { CarriedCircuit, CarriedSegment, CarriedService, Effective } from "../../schema/contracts/intents.ts";
import { type Load, useLoad } from "../load.ts";
import { leafText } from "../logic/format.ts";
import { shortPath } from "../logic/paths.ts";
import { href } from "../router.ts";
import { useSession } from "../session.ts";
import { Section } from "../ui/page.tsx";
import { Notice } from "../ui/states.tsx";
import { type Columns, Table } from "../ui/table.tsx";
import { Codes, ElementLink } from "../ui/values.tsx";

export type Carried = Omit<Effective, "path">;

/** More than anyone would read on a page. `next` stays set if there is more. */
const MOST = 1000;

export function useCarried(path: string, query?: Query, version?: number): Load<Carried> {
  const { api } = useSession();
  async function read(): Promise<Carried> {
    const all = await api.request<Carried>("GET", path, { query });
    while (all.next !== null && all.services.length + all["attachment-circuits"].length < MOST) {
      const page = await api.request<Carried>("GET", path, { query: { ...query, cursor: all.next } });
      all.services.push(...page.services);
      all["attachment-circuits"].push(...page["attachment-circuits"]);
      all.next = page.next;
    }
    return all;
  }
  return useLoad(read, { version });
}

export const CutShort = ({ carried }: { carried: Carried }) =>
  carried.next === null ? null : (
    <Notice tone="idle">This is only the first part. The API lists the rest, page by page.</Notice>
  );

export type BgpValues = Pick<CarriedService, "rd" | "import-targets" | "export-targets">;

export const BGP_COLUMNS: Columns<BgpValues> = {
  RD: ({ rd }) => <Codes values={[rd]} />,
  Import: (service) => <Codes values={service["import-targets"]} />,
  Export: (service) => <Codes values={service["export-targets"]} />,
};

const nameLink = ({ path, name }: { path: string; name: string }) => (
  <a class="name" href={href("intent", { path })}>
    {name}
  </a>
);

const SEGMENT_COLUMNS: Columns<CarriedSegment> = {
  Segment: (segment) => (
    <>
      {nameLink(segment)}
      <small>{leafText(segment["esi-redundancy-mode"] ?? "")}</small>
    </>
  ),
  ESI: ({ esi }) => <Codes values={[esi]} />,
  "ES-import RT": (segment) => <Codes values={[segment["es-import-rt"]]} />,
  PEs: ({ elements }) => (
    <span class="codes">
      {elements.map((id) => (
        <ElementLink key={id} id={id} />
      ))}
    </span>
  ),
  "Expected forwarders": (segment) =>
    segment["designated-forwarders"].map(({ vlan, "ne-id": id }) => (
      <p key={vlan}>
        VLAN {vlan}: {id === null ? "not known" : <ElementLink id={id} />}
      </p>
    )),
};

const CIRCUIT_COLUMNS: Columns<CarriedCircuit> = { Circuit: nameLink, Place: ({ path }) => shortPath(path) };

export const Segments = ({ carried: { "ethernet-segments": rows } }: { carried: Carried }) =>
  rows.length === 0 ? null : (
    <Section title="Ethernet segments">
      <Table rows={rows} columns={SEGMENT_COLUMNS} />
    </Section>
  );

export const Circuits = ({ carried: { "attachment-circuits": rows } }: { carried: Carried }) =>
  rows.length === 0 ? null : (
    <Section title="Attachment circuits">
      <Table rows={rows} columns={CIRCUIT_COLUMNS} />
    </Section>
  );
