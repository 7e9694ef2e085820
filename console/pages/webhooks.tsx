import type { Webhook } from "../../schema/contracts/webhooks.ts";
import { usePages } from "../load.ts";
import { count } from "../logic/format.ts";
import { href } from "../router.ts";
import { useSession } from "../session.ts";
import { Action, Field, type Fields, listIn, type Secret } from "../ui/dialog.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { Badge, Codes } from "../ui/values.tsx";

export const titleOf = ({ simulated, url }: Webhook): string => (simulated ? "Simulated controller" : url);

/** For the list and for an endpoint's own page. */
export const WEBHOOK_FACTS: Columns<Webhook> = {
  State: ({ state, failures }) => <Badge state={state === "active" && failures > 0 ? "retrying" : state} />,
  Events: ({ events, form, customer }) => (
    <>
      {events ? <Codes values={events} /> : form === "short" ? "All of services" : "All but status"}
      {form === "short" && <small>{customer ? `Short form, for the partner ${customer}` : "Short form"}</small>}
    </>
  ),
  Elements: ({ elements }) => (elements ? <Codes values={elements} /> : "All"),
  Backlog: ({ backlog }) => (backlog > 0 ? count(backlog, "event") : "None"),
};

const COLUMNS: Columns<Webhook> = {
  Endpoint: (webhook) => (
    <a class="name" href={href("webhook", { id: webhook.id })}>
      {titleOf(webhook)}
    </a>
  ),
  ...WEBHOOK_FACTS,
};

export function Webhooks() {
  const { api } = useSession();
  const pages = usePages<Webhook>("/v1/webhooks", undefined, { live: true });
  async function create({ url, events, elements, secrets, short }: Fields): Promise<Secret> {
    const body = {
      url,
      events: listIn(events),
      elements: listIn(elements),
      "include-secrets": secrets !== undefined,
      form: short === undefined ? undefined : "short",
    };
    const { secret } = await api.request<{ secret: string }>("POST", "/v1/webhooks", { body });
    pages.reload();
    return { name: "Signing secret", value: secret };
  }
  const action = (
    <Action isPrimary label="New webhook" title="New webhook" verb="Create" submit={create}>
      <Field label="URL" name="url" placeholder="https://controller.example/hooks" required />
      <Field
        label="Events"
        name="events"
        placeholder="l2vpn.*, *.deleted"
        hint="Leave it empty for all but status events."
      />
      <Field
        label="Elements"
        name="elements"
        placeholder="192.0.2.*"
        hint="The ne-ids of its domain. Leave it empty for all."
      />
      <label class="check">
        <input type="checkbox" name="secrets" /> Include key material
      </label>
      <label class="check">
        <input type="checkbox" name="short" /> Send only services, in the short form
      </label>
    </Action>
  );
  const empty = (
    <Empty title="No webhooks yet">Add your controller's URL. Until one reports back, services stay pending.</Empty>
  );
  return (
    <Page title="Webhooks" lead="Each endpoint gets every change, signed and in order." actions={action}>
      <PagedTable pages={pages} columns={COLUMNS} keyOf={({ id }) => id} empty={empty} />
    </Page>
  );
}
