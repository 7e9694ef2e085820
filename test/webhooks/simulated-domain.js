// A domain controller that knows nothing but its events, and what its PEs would carry by them.
import { subscribe } from "../support/receiver.js";

const LISTS = { "attachment-circuit": "attachment-circuits", "ethernet-segment": "ethernet-segments" };
const QUERY = { "include-effective": true };

class Domain {
  isStalled = false;
  /** By path: { kind, intent, effective }, as of the last whole commit. */
  intents = new Map();
  #sequence = 0;
  #waiting = [];

  constructor(tenant, elements, onCommit) {
    Object.assign(this, { tenant, elements, onCommit });
  }

  snapshot(limit = 1000) {
    return this.tenant.list(`/v1/snapshot?elements=${this.elements}&include-effective=true&limit=${limit}`);
  }

  /** Forgets all, and starts again from a snapshot. The old endpoint stays until the PEs have been brought in line. */
  async restart() {
    const old = this.endpoint;
    await old?.steer("pause");
    const { sequence } = await this.tenant.ok("GET", "/v1/snapshot?limit=1");
    const items = await this.snapshot(7);
    this.intents = new Map(items.map(({ path, ...item }) => [path, item]));
    [this.#sequence, this.#waiting, this.isStalled] = [sequence, [], false];
    const answer = ({ event }) => this.#take(event);
    this.endpoint = await subscribe(this.tenant, answer, { ...QUERY, elements: this.elements, after: sequence });
    if (old) await this.tenant.ok("DELETE", old.path);
  }

  async catchUp() {
    this.isStalled = false;
    await this.endpoint.steer("resume");
    await this.endpoint.drained();
    if (this.#waiting.length > 0) throw new Error("A commit has had no last event.");
  }

  /** Each event is applied as it comes, as a router would. Only a whole commit has to be sound. */
  #take({ type, data }) {
    if (this.isStalled) return 503;
    if (data.sequence <= this.#sequence) return 204;
    this.#sequence = data.sequence;
    const [kind, action] = type.split(".");
    if (action === "deleted" || data["leaves-domain"]) this.intents.delete(data.path);
    else this.intents.set(data.path, { kind, intent: data.intent, effective: data.effective });
    this.#waiting = data.commit.last ? [] : [...this.#waiting, data.sequence];
    if (data.commit.last) this.onCommit();
    return 204;
  }

  get isBetweenCommits() {
    return this.#waiting.length === 0;
  }

  get services() {
    return [...this.intents.values()].flatMap(({ effective }) => effective.services);
  }

  /** In the shape of the element view. Circuits and segments are taken from their own events. */
  carriedBy(element) {
    const services = this.services.filter((node) => node["ne-id"] === element);
    const accesses = services.flatMap((node) => node.accesses);
    const used = new Set(accesses.flatMap((access) => [access.attachment.circuit, access["ietf-ac-glue:ac-svc-ref"]]));
    const segments = new Set(
      accesses.flatMap(({ group = [] }) => group.map((one) => one["ethernet-segment-identifier"])),
    );
    const own = (kind) =>
      [...this.intents.values()].filter((one) => one.kind === kind).map((one) => one.effective[LISTS[kind]][0]);
    return {
      services,
      "attachment-circuits": own("attachment-circuit").filter(
        ({ path, name }) => path.includes(`/node=${element}/`) || used.has(path) || used.has(name),
      ),
      "ethernet-segments": own("ethernet-segment").filter(
        ({ name, member = [] }) => segments.has(name) || member.some((one) => one["ne-id"] === element),
      ),
    };
  }
}

export async function startDomain(tenant, elements, onCommit) {
  const domain = new Domain(tenant, elements, onCommit);
  await domain.restart();
  return domain;
}
