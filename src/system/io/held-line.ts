const HUGE_BYTES = 4 << 20;

/** The start of a line whose end has not come yet. */
export class HeldLine {
  length = 0;
  private bytes = Buffer.alloc(0);

  constructor(private readonly limit: number) {}

  append(piece: Buffer): void {
    const length = this.length + piece.length;
    if (length > this.bytes.length) {
      // Memory costs nothing until it is written, so a huge line gets all its room at once and is not copied again.
      const larger = Buffer.allocUnsafe(
        length > HUGE_BYTES ? Math.max(length, this.limit) + HUGE_BYTES : 2 * length,
      );
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    this.length += piece.copy(this.bytes, this.length);
  }

  endWith(piece: Buffer): Buffer {
    this.append(piece);
    const line = this.bytes.subarray(0, this.length);
    [this.bytes, this.length] = [Buffer.alloc(0), 0];
    return line;
  }
}
