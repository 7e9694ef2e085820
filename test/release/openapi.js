// Finds what would break a program that was written against an earlier OpenAPI document.
const METHODS = ["get", "head", "post", "put", "patch", "delete", "options"];
const BOUNDS = { minimum: 1, minLength: 1, minItems: 1, maximum: -1, maxLength: -1, maxItems: -1 };

function resolve(document, part) {
  if (!part?.$ref) return part;
  const steps = part.$ref.split("/").slice(1);
  return resolve(
    document,
    steps.reduce((parent, step) => parent?.[step], document),
  );
}

function intersect(a, b) {
  const properties = { ...a.properties };
  for (const [name, schema] of Object.entries(b.properties ?? {}))
    properties[name] = name in properties ? { allOf: [properties[name], schema] } : schema;
  return { ...a, ...b, properties, required: [...(a.required ?? []), ...(b.required ?? [])] };
}

/** A schema as a list of plain alternatives, each of at most one type. */
function alternatives(document, schema) {
  const { anyOf, oneOf, allOf = [], ...own } = resolve(document, schema);
  const choices = (anyOf ?? oneOf)?.flatMap((choice) => alternatives(document, choice)) ?? [{}];
  return [choices, ...allOf.map((part) => alternatives(document, part))].reduce(
    (found, next) => found.flatMap((a) => next.map((b) => intersect(a, b))),
    [own.type].flat().map((type) => ({ ...own, type })),
  );
}

const valuesOf = (schema) => ("const" in schema ? [schema.const] : schema.enum);
const without = (items = [], others = []) => items.filter((item) => !others.includes(item));
const rolesOf = ({ description = "" }) => /^Roles: ([^.]*)\./.exec(description)?.[1].split(", ");

/** One sentence for each break. `isSent` says below whether the program sends a part, or gets it. */
export function breaksBetween(released, current) {
  const compared = new Map();

  /** Runs `compare` on each released entry that is still there. Each break is prefixed with the entry's name. */
  const inEach = (before, now, compare = () => []) =>
    Object.entries(before ?? {}).flatMap(([name, entry]) =>
      (now?.[name] === undefined ? ["is gone"] : compare(resolve(released, entry), resolve(current, now[name]))).map(
        (text) => `${name} ${text}`,
      ),
    );

  function inAlternative(before, now, isSent) {
    if (now.type !== before.type && !(isSent && now.type === undefined)) return [`is no longer of type ${before.type}`];
    const [values, valuesNow] = [valuesOf(before), valuesOf(now)];
    const isTighter = ([bound, sign]) => sign * now[bound] > (bound in before ? sign * before[bound] : -Infinity);
    return [
      ...(valuesNow ? without(values, valuesNow).map((value) => `has lost the value ${value}`) : []),
      ...inEach(before.properties, now.properties, (a, b) => inSchema(a, b, isSent)),
      ...(before.items ? inSchema(before.items, now.items ?? {}, isSent) : []),
      ...(isSent
        ? [
            ...without(now.required, before.required).map((name) => `${name} is now required`),
            ...Object.entries(BOUNDS)
              .filter(isTighter)
              .map(([bound]) => `has a tighter ${bound}`),
            ...(valuesNow && !values ? ["now takes only listed values"] : []),
          ]
        : without(before.required, now.required).map((name) => `${name} may now be absent`)),
    ];
  }

  function inSchema(before, now, isSent) {
    // The named schemas are shared widely, so each pair is compared once.
    const known = compared.get(before) ?? [];
    const found = known.find((pair) => pair.now === now && pair.isSent === isSent);
    if (found) return found.breaks;
    const pair = { now, isSent, breaks: [] };
    compared.set(before, [...known, pair]);

    const [earlier, later] = [alternatives(released, before), alternatives(current, now)];
    const nearest = (alternative) => {
      const ofType = later.filter(({ type }) => type === alternative.type);
      return (ofType.length > 0 ? ofType : later)
        .map((candidate) => inAlternative(alternative, candidate, isSent))
        .sort((a, b) => a.length - b.length)[0];
    };
    const typesOf = (list) => list.map(({ type }) => type);
    const isTyped = !typesOf(earlier).includes(undefined);
    pair.breaks = [
      ...earlier.filter(({ type }) => isSent || type !== "null").flatMap(nearest),
      ...(!isSent && isTyped ? without(typesOf(later), typesOf(earlier)).map((type) => `may now be ${type}`) : []),
    ];
    return pair.breaks;
  }

  const inContent = (before, now, isSent) =>
    inEach(before?.content, now?.content, (a, b) => inSchema(a.schema ?? {}, b.schema ?? {}, isSent));

  function inOperation(before, now, isSent) {
    const parametersOf = (document, { parameters }) =>
      Object.fromEntries(
        parameters.map((part) => resolve(document, part)).map((one) => [`${one.in} ${one.name}`, one]),
      );
    const requiredOf = (parameters, { requestBody }) => [
      ...Object.keys(parameters).filter((name) => parameters[name].required),
      ...(requestBody?.required ? ["a body"] : []),
    ];
    const schemesOf = (document, { security = document.security }) =>
      security.length === 0 ? ["none"] : security.flatMap(Object.keys);
    const [parameters, parametersNow] = [parametersOf(released, before), parametersOf(current, now)];
    const newlyRequired = isSent ? without(requiredOf(parametersNow, now), requiredOf(parameters, before)) : [];
    return [
      ...(now.operationId === before.operationId ? [] : [`is no longer called ${before.operationId}`]),
      ...without(rolesOf(before), rolesOf(now)).map((role) => `no longer admits the role ${role}`),
      ...without(schemesOf(released, before), schemesOf(current, now)).map((name) => `has lost the security ${name}`),
      ...newlyRequired.map((name) => `${name} is now required`),
      ...inEach(parameters, parametersNow, (a, b) => inSchema(a.schema, b.schema, isSent)),
      ...inContent(before.requestBody, now.requestBody, isSent),
      ...inEach(before.responses, now.responses, (a, b) => [
        ...inEach(a.headers, b.headers),
        ...inContent(a, b, !isSent),
      ]),
    ];
  }

  const operationsOf = (item) =>
    Object.fromEntries(
      METHODS.filter((method) => item[method]).map((method) => [
        method.toUpperCase(),
        { ...item[method], parameters: [...(item.parameters ?? []), ...(item[method].parameters ?? [])] },
      ]),
    );
  const inPaths = (member, isSent) =>
    inEach(released[member], current[member], (before, now) =>
      inEach(operationsOf(before), operationsOf(now), (a, b) => inOperation(a, b, isSent)),
    );

  return [
    ...inPaths("paths", true),
    ...inPaths("webhooks", false),
    // Generated clients name their types after these.
    ...inEach(released.components.schemas, current.components.schemas).map((text) => `The schema ${text}`),
  ];
}
