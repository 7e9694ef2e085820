// A customer is named in services, on ports and in partners' tokens, by different people.

/** What two names of one customer have in common. */
export const customerKey = (name: string): string => name.trim().toLowerCase();

/** `customers` is the JSON that the inventory keeps of a port. */
export const listsCustomer = (customers: string | null, customer: string): boolean =>
  (JSON.parse(customers ?? "[]") as string[]).some((name) => isSameCustomer(name, customer));

export const isSameCustomer = (one: string | null | undefined, other: string): boolean =>
  typeof one === "string" && customerKey(one) === customerKey(other);
