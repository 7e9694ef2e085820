// What PEs and their ports are called. What a user wrote is stored as it is, and compared in its plain spelling.
import ipaddr from "ipaddr.js";

/** A PE's name or address without white space around it, and with one spelling for each address. */
export function plainName(text: string): string {
  const name = text.trim();
  // Padding makes addresses sort in a spreadsheet. Nobody means octal by it.
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(name)) return name.replace(/\b0+(?=\d)/g, "");
  if (!name.includes(":") || !ipaddr.IPv6.isValid(name)) return name;
  const address = ipaddr.process(name);
  return address instanceof ipaddr.IPv6 ? address.toRFC5952String() : address.toString();
}

export interface Pe {
  /** All that it is called, in plain spelling. The first tells it from every other PE. */
  names: [string, ...string[]];
  isInInventory: boolean;
}

/** A PE that the inventory does not have. */
export const unlistedPe = (name: string): Pe => ({ names: [plainName(name)], isInInventory: false });

export interface Port {
  /** One of its PE's names, in plain spelling. */
  element: string;
  name: string;
}

/** NE-ID/INTERFACE-ID. A slash in the ne-id is escaped, or two ports could share one scope. */
export const portScope = ({ element, name }: Port): string => `${element.replace(/[%/]/g, encodeURIComponent)}/${name}`;

export function readPortScope(scope: string): Port | undefined {
  const [, element, name] = /^([^/]*)\/(.*)$/s.exec(scope) ?? [];
  if (element === undefined || name === undefined) return undefined;
  return { element: plainName(element.replace(/%2F|%25/g, decodeURIComponent)), name: name.trim() };
}
