// The types of Node that the public types name. They stand in for @types/node, which takes a second to read.
interface AbortSignal {
  readonly aborted: boolean;
}

declare module "node:stream" {
  class Writable {}
}
