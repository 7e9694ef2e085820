// One intent: a service, or a segment, circuit or anything else that services rest on.
import type { ComponentType } from "preact";
import type { Preview } from "../../schema/contracts/common.ts";
import type { StatusDetail } from "../../schema/contracts/intents.ts";
import { hasStatus, useGet, usePages } from "../load.ts";
import { pretty, typeName } from "../logic/format.ts";
import { nameOf, shortPath } from "../logic/paths.ts";
import { go, href, type Params } from "../router.ts";
import { useSession } from "../session.ts";
import { Action } from "../ui/dialog.tsx";
import { Page, ReadOnly, Section } from "../ui/page.tsx";
import { Loaded, Notice } from "../ui/states.tsx";
import { More } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { Badge, CopyButton, Facts, Time } from "../ui/values.tsx";
import { EffectiveValues } from "./effective.tsx";
import { History } from "./history.tsx";
import { Overview } from "./overview.tsx";
import type { TabProps } from "./tab.ts";

function Document({ intent: { path, sequence, status, sync } }: TabProps) {
  const load = useGet<object>(`/restconf/data${path}`, {}, { version: `${sequence} ${status} ${sync}` });
  return (
    <Loaded load={load}>
      {(document) => (
        <div class="card document">
          <header>
            <code>GET /restconf/data{path}</code>
            <CopyButton text={pretty(document)} label="Copy the JSON" />
          </header>
          <pre>{pretty(document)}</pre>
        </div>
      )}
    </Loaded>
  );
}

const TABS: { id?: string; title: string; View: ComponentType<TabProps> }[] = [
  { title: "Overview", View: Overview },
  { id: "effective", title: "Effective values", View: EffectiveValues },
  { id: "history", title: "History", View: ({ intent }) => <History path={intent.path} current={intent.sequence} /> },
  { id: "json", title: "JSON", View: Document },
];

function Warnings({ intent: { path, sequence } }: TabProps) {
  const pages = usePages<Preview["warnings"][number]>("/v1/intents/warnings", [{ path }], { version: sequence });
  if (!pages.data?.length && pages.error === undefined) return null;
  return (
    <section class="warnings" aria-label="Warnings">
      <Loaded load={pages}>
        {(warnings) =>
          warnings.map((warning) => (
            <Notice key={warning.path + warning.message} tone="warn">
              {warning.message}
              <small>
                {shortPath(warning.path, path)} · {warning.rule}
              </small>
            </Notice>
          ))
        }
      </Loaded>
      <More pages={pages} />
    </section>
  );
}

function Actions({ intent: { path, id } }: TabProps) {
  const { api, mayWrite, role } = useSession();
  async function remove(): Promise<undefined> {
    await api.request("DELETE", `/restconf/data${path}`);
    toast(`Deleted ${id}.`);
    go("services");
  }
  if (!mayWrite) return <ReadOnly>A {role} cannot change this</ReadOnly>;
  return (
    <>
      <Action label="Delete" title={`Delete ${id}?`} verb="Delete" isDangerous submit={remove}>
        <p>Controllers will be told to take it down, and the values that it holds will be released.</p>
      </Action>
      <a class="button primary" href={href("edit", { path })}>
        Edit
      </a>
    </>
  );
}

function Detail({ intent, tab }: TabProps & { tab?: string }) {
  const current = TABS.find(({ id }) => id === tab) ?? TABS[0];
  return (
    <>
      <div aria-live="polite">
        <Facts
          facts={{
            Status: <Badge state={intent.status} />,
            Sync: <Badge state={intent.sync} />,
            Health: <Badge state={intent.health} />,
            Type: typeName(intent.type ?? intent.kind),
            Id: <span class="mono">{intent.id}</span>,
            Customer: intent.customer,
            Changed: (
              <span aria-live="off">
                <Time at={intent["modified-at"]} />
              </span>
            ),
          }}
        />
      </div>
      <Warnings intent={intent} />
      <nav class="tabs" aria-label="Views">
        {TABS.map(({ id, title }) => (
          <a
            key={title}
            href={href("intent", { path: intent.path, tab: id })}
            aria-current={id === current?.id ? "page" : undefined}
          >
            {title}
          </a>
        ))}
      </nav>
      {current && <current.View intent={intent} />}
    </>
  );
}

export function Intent({ path = "", tab }: Params) {
  const load = useGet<StatusDetail>("/v1/intents/status", { path }, { live: true });
  const intent = load.data;
  return (
    <Page
      title={intent?.name ?? nameOf(path)}
      up={["Services", "services"]}
      lead={intent?.description}
      actions={intent && <Actions intent={intent} />}
    >
      {hasStatus(load.error, 404) ? (
        <>
          <Notice tone="idle">
            This does not exist. If it was deleted, a revision in its history can bring it back.
          </Notice>
          <Section title="History">
            <History path={path} onRestore={load.reload} />
          </Section>
        </>
      ) : (
        <Loaded load={load}>{(loaded) => <Detail intent={loaded} tab={tab} />}</Loaded>
      )}
    </Page>
  );
}
