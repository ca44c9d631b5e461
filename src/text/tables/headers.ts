/** The names that headers give to columns, the surest first. */

const NAMES = {
  word: `word words wordform wordforms token tokens unit units sana sanat sanamuoto sane sõna sõnad sõnavorm sõne
    kelime sözcük szó szóalak wort ord`,
  /** These name a column, but alone on a line they are as likely to be words. */
  otherWord: `form surface orthography spelling grapheme graphemes headword entry term type item piece morph subword
    symbol phone phones phoneme phonemes name names stem text lemma nimi`,
  count: `count counts freq frequency frequencies freqcount wordcount absolutefrequency rawfrequency occurrences
    tokens n f cnt lkm lukumäärä määrä frekvenssi taajuus esiintymät sagedus arv frekans sıklık sayı adet gyakoriság
    anzahl häufigkeit frekvens antal`,
  rank: "rank id wordid index idx no nr row line sija järjestys jrk sıra rang",
  phones: `pronunciation pronunciations pron phones phonemes phonetic phonetics transcription ipa arpabet sampa xsampa
    ääntämys ääntäminen äänteet foneemit hääldus telaffuz okunuş kiejtés aussprache`,
  probability: "probability prob weight p bonus boost score paino",
};
export type Role = keyof typeof NAMES;

/** The column that `header` names for one of `roles`, or -1. */
export function columnNamed(header: string[], ...roles: Role[]): number {
  const given = header.map((cell) => cell.normalize("NFC").toLowerCase().replace(/\P{L}/gu, ""));
  const name = roles.flatMap((role) => NAMES[role].split(/\s+/)).find((name) => given.includes(name));
  return name === undefined ? -1 : given.indexOf(name);
}

/** Whether `cells` are a header that names a column of its own for each of `wanted`. */
export function namesColumns(cells: string[], ...wanted: Role[][]): boolean {
  const rest = [...cells];
  return wanted.every((roles) => {
    const column = columnNamed(rest, ...roles);
    if (column >= 0) rest[column] = "";
    return column >= 0;
  });
}
