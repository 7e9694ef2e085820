// The `wirebook` command.
import { Command } from "commander";
import { serve } from "./serve.ts";

const program = new Command("wirebook");

program
  .command("serve")
  .description("run a local server")
  .option("--port <number>", "the port on 127.0.0.1", Number, 8787)
  .option("--data <directory>", "where the data is kept", ".wirebook")
  .option("--shards <number>", "how many databases to spread tenants over", Number, 1)
  .action(serve);

await program.parseAsync();
