/** How messages name the units that a recognizer cannot take. */
import { quote } from "../../base/errors.js";

const MOST_EXAMPLES = 5;

export function examplesOf(units: string[]): string {
  return units.slice(0, MOST_EXAMPLES).map(quote).join(", ");
}

export function examplesAndCount(units: string[]): string {
  return `${examplesOf(units)} (${units.length} in all)`;
}
