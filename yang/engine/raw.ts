// Scalars as they were written, before a type gives them a meaning.

/** A JSON number that a double might not hold exactly. */
export class RawNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** The same number with no exponent and no needless zeros. */
  get decimal(): string {
    const [, sign = "", whole = "", fraction = "", exponent = "0"] =
      /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,2}))?$/i.exec(this.text) ?? [];
    if (!whole || this.text.length > 100) return this.text;
    const point = whole.length + Number(exponent);
    const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
    const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
    const after = digits.slice(Math.max(0, point)).replace(/0+$/, "");
    return sign + before + (after && `.${after}`);
  }
}

/** Text from XML, a URL or a default, where nothing tells a number from a string. */
export class RawText {
  readonly text: string;
  /**
   * The module that a prefix stands for, "" being no prefix: `{namespace}` if that is no module's, and undefined if the
   * prefix is not declared. Absent where prefixes are module names.
   */
  readonly moduleOf: ((prefix: string) => string | undefined) | undefined;

  constructor(text: string, moduleOf?: (prefix: string) => string | undefined) {
    this.text = text;
    this.moduleOf = moduleOf;
  }
}

/** The text of a scalar; undefined for an object, an array or null. */
export function rawText(raw: unknown): string | undefined {
  if (raw instanceof RawNumber || raw instanceof RawText) return raw.text;
  return typeof raw === "object" || raw === undefined ? undefined : String(raw);
}
