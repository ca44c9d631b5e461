/** Spells a dictionary's phones as the acoustic model does, where only stress, case or Unicode form differs. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { type Lexicon, SILENCE, SPOKEN_NOISE, isNoisePhone, mapPhones, phonesOf } from "./lexicon.js";

/** ARPAbet's digits and IPA's marks. */
const STRESS = /(?<=\p{L})[012]$|[ˈˌ]/gu;

/** A phone that fits in none of these ways stays, for `refuseStrangePhones` to name. */
export function fitPhones(lexicon: Lexicon, file: string, inventory: string[], { onNote }: Control): Lexicon {
  if (inventory.length === 0) return lexicon;
  const used = phonesOf(lexicon);
  // In SAMPA, `S` and `s` are two phones.
  const ignoresCase = hasOneCase([...used]) && hasOneCase(inventory);
  const keyOf = (phone: string): string => (ignoresCase ? phone.toLowerCase() : phone).normalize("NFC");
  const byKey = new Map(inventory.map((phone) => [keyOf(phone), phone]));

  for (const phone of [...inventory, SILENCE, SPOKEN_NOISE]) used.delete(phone);
  const fitted = new Map<string, string>();
  for (const phone of used) {
    const bare = phone.replace(STRESS, "");
    const fit = bare && (byKey.get(keyOf(phone)) ?? byKey.get(keyOf(bare)));
    if (fit !== undefined) fitted.set(phone, fit);
  }
  if (fitted.size === 0) return lexicon;
  const examples = [...fitted].slice(0, 3).map(([phone, fit]) => `${quote(phone)} as ${quote(fit)}`);
  onNote?.(
    note(
      "phones-changed",
      `${file}: phones are written as the acoustic model has them, such as ${examples.join(", ")}`,
      "Check that they are the same sounds",
      { file },
    ),
  );
  return mapPhones(lexicon, (phone) => fitted.get(phone) ?? phone);
}

/** Silence, noise and other symbols have a case of their own. */
function hasOneCase(phones: string[]): boolean {
  const text = phones.filter((phone) => !isNoisePhone(phone) && !/^[<+[#]/.test(phone)).join(" ");
  return text === text.toLowerCase() || text === text.toUpperCase();
}
