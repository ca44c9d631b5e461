import type { Bytes } from "../source.js";

/** One way of compressing a file. */
export interface Codec {
  /** Also the name of its program. */
  name: string;
  matches(head: Buffer): boolean;
  /** Throws if the archive is cut off or damaged, or `Unsupported` if it is sound. */
  expand(bytes: Bytes): Bytes;
}

/** A feature of an archive that our decoder lacks. */
export class Unsupported extends Error {
  constructor(
    feature: string,
    /** What the archive's own program needs to read it. */
    readonly flags = "",
  ) {
    super(feature);
  }
}

/** Data of another kind after a whole archive. Its own program would drop that, and still succeed. */
export class Trailing extends Error {}
