// Where the databases are created, and where the Worker runs so as to be near them.

/** For each of D1's locations, a cloud region there. Cloudflare places a Worker by such a name. */
const REGIONS: Record<string, string> = {
  weur: "aws:eu-west-3",
  eeur: "gcp:europe-central2",
  apac: "aws:ap-southeast-1",
  oc: "aws:ap-southeast-2",
  wnam: "aws:us-west-1",
  enam: "aws:us-east-1",
};

export const LOCATIONS = Object.keys(REGIONS);
export const JURISDICTIONS = ["eu", "fedramp", "us"];

export interface Place {
  location?: string;
  jurisdiction?: string;
}

/** As `wrangler d1 list` shows it. */
export interface ListedDatabase {
  name: string;
  jurisdiction?: string | null;
}

export function checkPlace({ location, jurisdiction }: Place): void {
  if (location !== undefined && !LOCATIONS.includes(location))
    throw new Error(`--location takes one of ${LOCATIONS.join(", ")}.`);
  if (jurisdiction !== undefined && !JURISDICTIONS.includes(jurisdiction))
    throw new Error(`--jurisdiction takes one of ${JURISDICTIONS.join(", ")}.`);
}

/** Going on would leave the operator believing that the data is where it is not. */
export function checkJurisdiction(databases: ListedDatabase[], wanted: string | undefined): void {
  const outside = wanted && databases.find(({ jurisdiction }) => jurisdiction !== wanted);
  if (outside)
    throw new Error(
      `The database ${outside.name} is not in the jurisdiction ${wanted}, and that cannot be changed. Leave --jurisdiction out, or make a new deployment and import the tenants there.`,
    );
}

/** The flags of `wrangler d1 create`. Cloudflare ignores a location beside a jurisdiction. */
export function creationFlags({ location, jurisdiction }: Place): string[] {
  if (jurisdiction) return [`--jurisdiction=${jurisdiction}`];
  return location && LOCATIONS.includes(location) ? [`--location=${location}`] : [];
}

export const regionOf = (location: string | undefined): string | undefined => REGIONS[location ?? ""];
