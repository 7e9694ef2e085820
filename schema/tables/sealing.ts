// What the database knows about its sealed values.
import { sql } from "drizzle-orm";
import { index, integer, type SQLiteColumn, sqliteTable, text } from "drizzle-orm/sqlite-core";

/** A sealed value starts with the id of its encryption key. */
export const KEY_ID_LENGTH = 8;

/**
 * Lists the encryption keys that a column needs, with one seek for each. drizzle-kit splits the expression at its commas,
 * so correct a new one in the generated migration.
 */
export const keyIndex = (name: string, column: SQLiteColumn) =>
  index(name)
    .on(sql.raw(`substr(${column.name}, 1, ${KEY_ID_LENGTH})`))
    .where(sql.raw(`${column.name} IS NOT NULL`));

/** How far the sweep has come in its search for key material that is stored in the clear. */
export const sealing = sqliteTable("sealing", {
  /** Names the search. A wider definition of key material starts another. */
  search: text().primaryKey(),
  stage: integer().notNull(),
  /** The last row id that it has looked at in this stage. */
  above: integer().notNull(),
  notBefore: integer().notNull(),
});
