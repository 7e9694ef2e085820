import { useState } from "preact/hooks";
import type { Role } from "../../schema/contracts/common.ts";
import type { Token } from "../../schema/contracts/tenancy.ts";
import { usePages } from "../load.ts";
import { useSession } from "../session.ts";
import { Action, Field, type Fields, listIn, type Secret } from "../ui/dialog.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { Codes, Time } from "../ui/values.tsx";

const ROLES: Record<Role, string> = {
  reader: "reader: reads, without key material",
  controller: "controller: reads, and reports status",
  writer: "writer: changes intents, and allocates",
  owner: "owner: everything in this tenant",
  partner: "partner: orders and sees one customer's services",
};

const DAY = 86_400;
const LIFETIMES = { [DAY]: "In a day", [30 * DAY]: "In 30 days", [365 * DAY]: "In a year", "": "Never" };

function RoleFields() {
  const [role, setRole] = useState<string>();
  return (
    <>
      <Field label="Role" name="role" options={ROLES} onChange={setRole} />
      {role === "controller" && (
        <Field
          label="Elements"
          name="elements"
          placeholder="192.0.2.*"
          hint="The ne-ids of the domain to which it is confined. Leave it empty for the whole tenant."
        />
      )}
      {role === "partner" && (
        <Field
          label="Customer"
          name="customer"
          required
          hint="It can order on the ports of the inventory that list this customer."
        />
      )}
    </>
  );
}

export function Tokens() {
  const { api } = useSession();
  const pages = usePages<Token>("/v1/tokens");

  async function create(fields: Fields): Promise<Secret> {
    const body = { ...fields, elements: listIn(fields.elements) };
    const { token } = await api.request<{ token: string }>("POST", "/v1/tokens", { body });
    pages.reload();
    return { name: "Your new token", value: token };
  }

  async function revoke({ id, name }: Token): Promise<undefined> {
    await api.request("DELETE", `/v1/tokens/${id}`);
    toast(`Revoked ${name}.`);
    pages.reload();
  }

  const columns: Columns<Token> = {
    Name: ({ name, id }) => (
      <>
        <strong>{name}</strong>
        <small class="mono">{id}</small>
      </>
    ),
    Role: ({ role, customer }) => (customer ? `${role} for ${customer}` : role),
    Elements: ({ elements }) => (elements ? <Codes values={elements} /> : "All"),
    Created: (token) => <Time at={token["created-at"]} />,
    Expires: ({ "expires-at": at }) => (at ? <Time at={at} /> : "Never"),
    Actions: (token) => (
      <Action label="Revoke" title={`Revoke ${token.name}?`} verb="Revoke" isDangerous submit={() => revoke(token)}>
        <p>Whatever uses it is locked out at once. If it is the token that you signed in with, so are you.</p>
      </Action>
    ),
  };

  const action = (
    <Action isPrimary label="New token" title="New token" verb="Create" submit={create}>
      <Field label="Name" name="name" required hint="Who or what will use it. History shows this name." />
      <RoleFields />
      <Field label="Expires" name="ttl" options={LIFETIMES} defaultValue="" />
    </Action>
  );

  return (
    <Page
      title="Tokens"
      lead="Give each person and program a token of its own, with the least role that does the job."
      actions={action}
    >
      <PagedTable pages={pages} columns={columns} keyOf={({ id }) => id} empty={<Empty title="No tokens" />} />
    </Page>
  );
}
