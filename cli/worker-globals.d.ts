// The Worker's global types that the code shared with it names, and that Node's types lack.
type D1Database = import("@cloudflare/workers-types/index.ts").D1Database;
type TextDecoder = import("node:util").TextDecoder;
