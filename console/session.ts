// Who is signed in, and what they may do.
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { Wirebook } from "../client/index.ts";
import type { Role } from "../schema/contracts/common.ts";
import type { Tenant } from "../schema/contracts/tenancy.ts";

export interface Session {
  api: Wirebook;
  token: string;
  tenant: Tenant;
  role: Role;
  mayWrite: boolean;
  mayManage: boolean;
  /** `reason` is shown on the sign-in page. */
  signOut(reason?: string): void;
}

export const anonymous = new Wirebook({ url: location.origin });

export async function openSession(token: string): Promise<Omit<Session, "signOut">> {
  const api = new Wirebook({ url: location.origin, token });
  const { role, ...tenant } = await api.request<Tenant & { role: Role }>("GET", "/v1/tenant");
  if (role === "partner")
    throw new Error(
      "The console is the carrier's. A partner's token works with /v1/services, which the API reference describes.",
    );
  return { api, token, tenant, role, mayWrite: role === "owner" || role === "writer", mayManage: role === "owner" };
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("This part of the console needs a session.");
  return session;
}
