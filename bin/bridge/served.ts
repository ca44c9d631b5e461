import type { Request } from "./protocol.js";

/** An object that lives in this process. Python calls its methods by name. */
export interface Served {
  methods: Record<string, (request: Request) => unknown>;
  /** What Python is told when it is opened. */
  about?: unknown;
  close?(): Promise<void>;
}

/** `parent` is the object that it is opened from. */
export type Opener<Parent = never, Opened extends Served = Served> = (
  request: Request,
  parent: Parent,
) => Opened | Promise<Opened>;
