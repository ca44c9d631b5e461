/** Python spells options in snake case. */
import { type Diagnostic, withOptionsAs } from "../../src/base/diagnostics.js";

const snakeCase = (text: string): string =>
  text.replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** A `_` at the end, as in `continue_`, keeps a name from being one of Python's keywords. */
export function optionsFromPython(options: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name.replace(/_(.?)/g, (_, letter: string) => letter.toUpperCase()),
      value,
    ]),
  );
}

export function forPython({ message, remedy, option, ...rest }: Diagnostic): Diagnostic {
  // That message lists the options bare.
  const respell = (text: string): string =>
    rest.code === "unknown-option" ? snakeCase(text) : withOptionsAs(text, (name) => `'${snakeCase(name)}'`);
  return { ...rest, message: respell(message), remedy: respell(remedy), option: option && snakeCase(option) };
}
