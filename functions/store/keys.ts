// Record keys, and ranges of them. A space sorts below every character of a path, so a subtree is contiguous.

export const toKey = (path: string): string => path.replaceAll("/", " ");
export const toPath = (key: string): string => key.replaceAll(" ", "/");

/** From the first key, up to and without the second. */
export type KeyRange = readonly [from: string, to: string];

export const only = (path: string): KeyRange => [toKey(path), `${toKey(path)} `];

/** A record with all below it. */
export const subtree = (path: string): KeyRange => [toKey(path), `${toKey(path)}!`];

/** Every entry of a list, with all below them. */
export const entriesOf = (listPath: string): KeyRange => [`${toKey(listPath)}=`, `${toKey(listPath)}>`];

/** The least key above this one. */
export const after = (key: string): string => `${key} `;
