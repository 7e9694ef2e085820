// Each value after inheritance, with the place that set it.
import { useState } from "preact/hooks";
import type { CarriedService, Instance } from "../../schema/contracts/intents.ts";
import { leafText, originText } from "../logic/format.ts";
import { readerOf } from "../logic/locate.ts";
import { shortPath } from "../logic/paths.ts";
import { Options } from "../ui/dialog.tsx";
import { Section } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type Columns, Table } from "../ui/table.tsx";
import { useCarried } from "./carried.tsx";
import type { TabProps } from "./tab.ts";

function Values({ title, values, origins }: { title: string; values: object; origins: Instance["origins"] }) {
  const valueAt = readerOf(JSON.stringify(values), "");
  const columns: Columns<[leaf: string, origin: string]> = {
    Parameter: ([leaf]) => shortPath(`/${leaf}`),
    Value: ([leaf]) => <code>{leafText(valueAt(`/${leaf}`) ?? "")}</code>,
    "Set by": ([, origin]) => (
      <span class={origin === "default" ? "muted" : undefined} title={shortPath(origin)}>
        {originText(origin)}
      </span>
    ),
  };
  const rows = Object.entries(origins);
  return (
    <Section title={title}>
      {rows.length > 0 ? <Table rows={rows} columns={columns} /> : <Empty title="Nothing is set here" />}
    </Section>
  );
}

function NodeValues({ services }: { services: CarriedService[] }) {
  const [chosen, choose] = useState<string>();
  const node = services.find(({ path }) => path === chosen) ?? services[0];
  if (!node) return null;
  const names = services.map((service) => [
    service.path,
    [service["vpn-node-id"], service["ne-id"]].filter(Boolean).join(" · "),
  ]);
  return (
    <>
      <label class="picker">
        Node
        <select value={node.path} onChange={(event) => choose(event.currentTarget.value)}>
          <Options options={Object.fromEntries(names)} />
        </select>
      </label>
      {(node.instances ?? [node]).map(({ "profile-id": id, parameters, origins }) => (
        <Values key={id} title={id === null ? "Node" : `Profile ${id}`} values={parameters} origins={origins} />
      ))}
      {node.accesses.map((access) => (
        <Values
          key={access.id}
          title={`Access ${access.id}`}
          values={{ ...access.parameters, ...access }}
          origins={access.origins}
        />
      ))}
    </>
  );
}

export function EffectiveValues({ intent: { path, sequence } }: TabProps) {
  const load = useCarried("/v1/intents/effective", { path }, sequence);
  return (
    <Loaded load={load}>
      {({ services, "attachment-circuits": circuits }) => (
        <div class="effective">
          <NodeValues services={services} />
          {circuits.map((circuit) => (
            <Values key={circuit.path} title={`Circuit ${circuit.name}`} values={circuit} origins={circuit.origins} />
          ))}
          {services.length + circuits.length === 0 && (
            <Empty title="Nothing is inherited here">
              Only VPN nodes, accesses and circuits take values from profiles.
            </Empty>
          )}
        </div>
      )}
    </Loaded>
  );
}
