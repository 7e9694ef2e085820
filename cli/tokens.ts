// `wirebook tokens`: who holds a token, and what it reaches.
import { type ConnectionOptions, connect } from "./connection.ts";
import { formatTable, print, printJson } from "./output.ts";

export async function listTokens(options: ConnectionOptions): Promise<void> {
  const tokens = await Array.fromAsync(connect(options).tokens());
  if (options.json) return printJson(tokens);
  const rows = tokens.map(({ id, name, role, elements, customer, "expires-at": end }) => [
    id,
    name,
    role,
    end ?? "never",
    elements?.join(",") ?? "all",
    customer ?? "all",
  ]);
  print(formatTable([["ID", "NAME", "ROLE", "EXPIRES", "ELEMENTS", "CUSTOMER"], ...rows]));
}
