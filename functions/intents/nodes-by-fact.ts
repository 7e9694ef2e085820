/** Tells whether a node other than a given one does something, without comparing every pair of nodes. */
export class NodesByFact {
  /** Two are enough: at most one of them is the node that asks. */
  private readonly nodes = new Map<string, string[]>();

  add(fact: string, node: string): void {
    const known = this.nodes.get(fact) ?? [];
    if (known.length < 2 && !known.includes(node)) this.nodes.set(fact, [...known, node]);
  }

  besides(fact: string, node: string): string | undefined {
    return this.nodes.get(fact)?.find((other) => other !== node);
  }
}
