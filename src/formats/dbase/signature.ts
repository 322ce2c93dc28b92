/** Whether the bytes start with dBASE III's version, a date, and the description of a field. */
export function isDbase(head: Buffer): boolean {
  if (head.length < 64 || head[0] !== 3 || head[2] > 12 || head[3] > 31) return false;
  return head.readUInt16LE(8) > 64 && /^[a-z_].{10}[CNFDL]$/is.test(head.toString("latin1", 32, 44));
}
