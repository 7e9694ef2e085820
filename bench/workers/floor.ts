// The floor: a bare Hono Worker that makes as many D1 round trips as Wirebook does, with the same body.
import { Hono } from "hono";

const find = (db: D1Database, key: string): Promise<string | null> =>
  db.prepare("SELECT body FROM floor WHERE key = ?").bind(key).first("body");

export default new Hono<{ Bindings: { DB: D1Database } }>()
  .post("/setup", async (c) => c.json(await c.env.DB.exec("CREATE TABLE floor (key TEXT PRIMARY KEY, body TEXT)")))
  .post("/:key", async (c) => {
    const [key, body] = [c.req.param("key"), JSON.stringify(await c.req.json())];
    for (let trip = 0; trip < 3; trip++) await find(c.env.DB, key);
    await c.env.DB.prepare("INSERT INTO floor VALUES (?, ?)").bind(key, body).run();
    return c.body(null, 201);
  })
  .get("/:key", async (c) => {
    await find(c.env.DB, "token");
    return c.json(JSON.parse((await find(c.env.DB, c.req.param("key"))) ?? "null"));
  });
