// What the service rules use of workerd's JavaScript and Node 24 lacks.
Uint8Array.prototype.toHex ??= function (this: Uint8Array): string {
  return Buffer.from(this).toString("hex");
};
