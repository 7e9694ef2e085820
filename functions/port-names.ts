// How vendors spell ports and their sub-interfaces.

/** Nokia's port:tags. A name that starts with a port type, such as et-0/0/0:1, is a breakout port and has none. */
const SERVICE_ACCESS_POINT =
  /^((?:lag|pw)-\d+|(?:esat-)?\d+\/\d+\/(?:c\d+\/)?\d+):(?:\d{1,4}|\*)(?:\.(?:\d{1,4}|\*))?$/i;

/** The port of a sub-interface, such as ge2 for ge2.10 and 1/1/2 for 1/1/2:10. Any other name is its own. */
export const parentInterface = (name: string): string =>
  SERVICE_ACCESS_POINT.exec(name)?.[1] ?? name.replace(/(?<=.)(\.\d{1,10}){1,2}$/, "");

/** What follows the port in a sub-interface's name. Empty for a port. */
export const unitOf = (name: string): string => name.slice(parentInterface(name).length + 1);

/** The tags that a sub-interface's name suggests. Undefined for a port, and for its unit 0, which is all of it. */
export function tagsByName(name: string): string | undefined {
  const unit = unitOf(name);
  if (SERVICE_ACCESS_POINT.test(name)) return unit === "0" ? "untagged" : unit;
  return Number.parseInt(unit, 10) > 0 ? unit : undefined;
}

/** The short form of a port type, and the other forms that command lines take and print. */
const PORT_TYPES = {
  eth: ["et", "ethernet"],
  fa: ["fastethernet"],
  gi: ["gig", "gige", "gigabitethernet"],
  te: ["ten", "tengige", "tengigabitethernet"],
  tf: ["twe", "twentyfivegige"],
  fo: ["fortygige", "fortygigabitethernet"],
  hu: ["hundredgige", "hundredgigabitethernet"],
  fh: ["fourhundredgige"],
  be: ["bundle-ether"],
  po: ["port-channel"],
};

const SHORT_FORMS = new Map(Object.entries(PORT_TYPES).flatMap(([short, forms]) => forms.map((form) => [form, short])));

/** What the likely names of one port have in common. */
export const commonName = (name: string): string =>
  parentInterface(name)
    .toLowerCase()
    .replace(/^([a-z-]+)\s*(?=\d)/, (_, type: string) => SHORT_FORMS.get(type) ?? type);
