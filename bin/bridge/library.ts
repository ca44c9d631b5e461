import * as library from "../../src/index.js";
import type { Opener } from "./served.js";
import type { Request } from "./protocol.js";

/** Each function of the library takes its options last. */
export const openLibrary: Opener = () => ({
  methods: Object.fromEntries(
    Object.entries(library).map(([name, run]) => [
      name,
      ({ args, options }: Request) => (run as (...args: unknown[]) => unknown)(...args, options),
    ]),
  ),
});
