/** In UTF-8. ASCII is measured without a copy. */
export const byteLength = (text: string | null): number =>
  text === null ? 0 : /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;
