import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { build, loadSegmenter, normalize, segment, train, wer } from "../../src/index.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { NumberRules } from "../../src/text/speech/number-rules.js";
import { PhraseReader } from "../../src/text/speech/phrases.js";
import { captured, linesIn, read, scratch, stream } from "../support/files.js";

const file = scratch();
const spoken = async (text, options) =>
  (await captured((sink) => normalize(stream(`${text}\n`), sink, options))).trim();

// Model-written.
const READINGS = {
  fi: {
    "2.luokalla, luokilla 1-3 kielen, 5 grammaan":
      "toisella luokalla luokilla yksi viiva kolme kielen viiteen grammaan",
    "3vuotiaat, 5euron, 2 mom, 6 tuhannen": "kolmevuotiaat viiden euron toinen momentti kuuden tuhannen",
    "1,205 metrin, 1,205 metriä":
      "yhden pilkku kahdensadanviiden metrin yksi pilkku kaksi nolla viisi metriä",
    "900 MHz : n, Laitos 2 – hankkeeseen": "yhdeksänsadan megahertsin laitos kaksi hankkeeseen",
    "kesäkuun 3:na päivänä v:lta 1900 j.n.e.":
      "kesäkuun kolmantena päivänä vuodelta tuhatyhdeksänsataa ja niin edelleen",
    "vuoden 1995 jälkeen, klo 12 ja 2 välillä":
      "vuoden tuhatyhdeksänsataayhdeksänkymmentäviisi jälkeen kello kahdentoista ja kahden välillä",
    "1000. kävijä, 2000. kävijälle": "tuhannes kävijä kahdennelletuhannennelle kävijälle",
    "15 km päässä, 2 milj. € edestä": "viidentoista kilometrin päässä kahden miljoonan euron edestä",
    "040 123 45, (09) 876 543":
      "nolla neljä nolla yksi kaksi kolme neljä viisi nolla yhdeksän kahdeksan seitsemän kuusi viisi neljä kolme",
    "1.3. alkaen, 2. kesäkuuta asti": "ensimmäisestä maaliskuuta alkaen toiseen kesäkuuta asti",
    "elokuun 5 p:nä, 9 päivänä, 3 päivänä viikossa":
      "elokuun viidentenä päivänä yhdeksäntenä päivänä kolmena päivänä viikossa",
    "4,000 ratsua, 4,25 metriä": "neljätuhatta ratsua neljä pilkku kaksikymmentäviisi metriä",
    "7-9-vuotiaiden, 5 Aasian maata": "seitsemän viiva yhdeksänvuotiaiden viisi aasian maata",
    "30 000 asukasta": "kolmekymmentätuhatta asukasta",
    "13:lle 4:nnessä 7 %:n": "kolmelletoista neljännessä seitsemän prosentin",
    "3 tai 4 viikon päästä": "kolmen tai neljän viikon päästä",
    "näissä 2 uudessa": "näissä kahdessa uudessa",
    "3 ja 4 §:n 2 momentissa": "kolmannen ja neljännen pykälän toisessa momentissa",
    "1.2.2003 klo 9.00–15.30":
      "ensimmäinen helmikuuta kaksituhattakolme kello yhdeksän viiva viisitoista kolmekymmentä",
    "1 milj. € ja 3 milj. euron": "yksi miljoona euroa ja kolmen miljoonan euron",
    "−2,5 °C, 1½ l": "miinus kaksi pilkku viisi astetta puolitoista litraa",
    "Esim. Kustaa III:n 18-vuotias": "esimerkiksi kustaa kolmannen kahdeksantoistavuotias",
    "5 § ja 2019 mm. 65+": "viides pykälä ja kaksituhattayhdeksäntoista muun muassa kuusikymmentäviisi plus",
    "(www.a1.fi/2) a@b.fi 5": "<unk> <unk> viisi",
  },
  et: {
    "2010 eurole, 1 euro, 1 euro eest": "kahe tuhande kümnele eurole üks euro ühe euro eest",
    "2. või 3. [päeval], 5 või enama": "teisel või kolmandal päeval viie või enama",
    "üks 300st, 7päevane, 5km, 9eurot": "üks kolmesajast seitsmepäevane viis kilomeetrit üheksa eurot",
    "40 õpilasest, 40 õpilast, 7 autost": "neljakümnest õpilasest nelikümmend õpilast seitsmest autost",
    "3 päeva jooksul, 3 päeva tagasi, 4 seina vahel":
      "kolme päeva jooksul kolm päeva tagasi nelja seina vahel",
    "3 päeva, pärast 2 punkti võrra": "kolm päeva pärast kahe punkti võrra",
    "10 - 15 eurot, 2,5% asemel": "kümme kuni viisteist eurot kahe koma viie protsendi asemel",
    "1,234 sekundiga, 2,05 eurole":
      "ühe koma kahesaja kolmekümne nelja sekundiga kahe koma null viiele eurole",
    "üle 5%, alla 100, üle 5 miljonit": "üle viie protsendi alla saja üle viis miljonit",
    "10. mai istungil, 10. mai kell 9.30-ni": "kümnenda mai istungil kümnes mai kell üheksa kolmekümneni",
    "22. korda, 6. peatüki, § 4 lõige 2": "kahekümne teist korda kuuenda peatüki paragrahvi neli lõige kaks",
    "B2-tasemel, CO2-ga": "b kaks tasemel co kahega",
    "24. veebruaril 1918": "kahekümne neljandal veebruaril tuhat üheksasada kaheksateist",
    "100 eurolt 5–7%": "sajalt eurolt viis kuni seitse protsenti",
    "u 5% võrra 1990. aastatel": "umbes viie protsendi võrra tuhande üheksasaja üheksakümnendatel aastatel",
    "3-aastane, 20%-ni, 1 €": "kolme-aastane kahekümne protsendini üks euro",
  },
  tr: {
    "V. Kaya 2/3'ü": "v kaya üçte ikisi",
    "4'ü %14'e 2 nci": "dördü yüzde on dörde ikinci",
    "19.05.1919 90 km/sa 100 TL'ye":
      "on dokuz mayıs bin dokuz yüz on dokuz saatte doksan kilometre yüz liraya",
  },
  hu: {
    "15-én 22 ember 5 kg-mal": "tizenötödikén huszonkét ember öt kilogrammal",
    "1848. március 15-én": "ezernyolcszáznegyvennyolc március tizenötödikén",
    "3-at, 2 órát, 4-gyel, 0,25 kg": "hármat két órát néggyel nulla egész huszonöt század kilogramm",
  },
  en: {
    "$5-10 million, £2 to £3bn": "five to ten million dollars two to three billion pounds",
    "a $5 bill, two $20 notes, the $5 he owed":
      "a five dollar bill two twenty dollar notes the five dollars he owed",
    "his $3 million house, a 5 km run, $5 a day":
      "his three million dollar house a five kilometer run five dollars a day",
    "$5.50 on May 3rd, 1905": "five dollars fifty cents on may third nineteen oh five",
    "Mary I said, Henry I. Smith": "mary i said henry i smith",
    "A$5 on Jan. 5-7, 24/7": "a five dollars on january fifth to seventh twenty four seven",
    "Henry VIII and I met at 7:05 p.m.": "henry the eighth and i met at seven oh five p m",
    "Dr. Lee of Elm St. ran 2 3/4 km": "doctor lee of elm street ran two and three quarters kilometers",
  },
  de: {
    "21 Äpfel, 1.000 km, -3,5 %": "einundzwanzig äpfel eintausend kilometer minus drei komma fünf prozent",
  },
  sw: { "watoto 10, 5%": "watoto kumi asilimia tano" },
  ru: { "№ 2,5": "№ две целых пять десятых" },
};

describe.each(Object.entries(READINGS))("--lang %s", (lang, readings) => {
  it.each(Object.entries(readings))("reads %s", async (written, words) => {
    expect(await spoken(written, { lang })).toBe(words);
  });

  it("leaves no digit or mark of its own, and reads a line alike whatever came before", async () => {
    const { speech } = await loadProfile({ lang });
    const [warm, forgetful] = [new PhraseReader(speech, lang), new PhraseReader(speech, lang, 0)];
    const pieces = [
      "0",
      "1",
      "2",
      "12",
      "1990",
      "000",
      ..."  .,:/-%€§'",
      "km",
      "n",
      " ja ",
      " vuoden",
      "Anna ",
      "XII",
      "½",
      " ",
    ];
    const line = fc
      .array(fc.constantFrom(...pieces), { maxLength: 12 })
      .map((parts) => `7${parts.join("")}7`);
    fc.assert(
      fc.property(line, (text) => {
        expect(warm.rewriteLine(text)).toBe(forgetful.rewriteLine(text));
        expect(warm.rewriteLine(text)).not.toMatch(/[\d~ÿþÞ]|undefined/);
      }),
      { numRuns: 500 },
    );
  });
});

it("reads phrases alike in a stream, in memory and in scoring, but not ids or the counts of a list", async () => {
  const segmenter = file();
  await train(stream("20 kahden\n10 vuoden\n"), segmenter, { lang: "fi", wordList: true, method: "words" });
  const { tokens, units } = await loadSegmenter(segmenter, { marker: "right" });
  expect([tokens("2 vuoden"), units()]).toEqual([
    ["kahden", "vuoden"],
    ["kahden", "vuoden"],
  ]);
  expect(
    await captured((sink) =>
      segment(segmenter, stream("12 2 vuoden\n"), sink, { format: "kaldi", marker: "right" }),
    ),
  ).toBe("12 kahden vuoden\n");
  expect((await wer(stream("10 000 euron\n"), stream("kymmenentuhannen euron\n"), { lang: "fi" })).wer).toBe(
    0,
  );
  expect(await normalize(stream("on 1 000 km ja 2,5\n"), file(), { lang: "fi" })).toMatchObject({
    words: 6,
    changes: { numbersSpelled: 3 },
  });
});

it.each([
  ["en", "at ten AM or ten thirty pm", "At 10 AM or 10:30 p.m."],
  ["en", "one km and twenty-five km", "1 km and 25 km"],
  ["en", "I AM here", "i am here"],
  ["fi", "viisi km", "5 km"],
])("scores a word after a spelled number as after digits: %s, %s", async (lang, spelled, digits) => {
  expect((await wer(stream(`${spelled}\n`), stream(`${digits}\n`), { lang })).wer).toBe(0);
});

describe("white space and accents", () => {
  it.each([
    ["fi", "Se on 3:ssä tekstissä ja 15 km päässä 5 päivänä"],
    ["et", "Kell 9.30 tõusis see 5% võrra"],
    ["tr", "Kanunun 5 inci maddesi 3'ü"],
    ["hu", "1848. március 15-én"],
    ["en", "Henry VIII paid $5 million"],
    ["de", "1 000 km"],
  ])("make no difference to the numbers of %s", async (lang, clean) => {
    const spaced = ["  ", "\t", "\u00a0", " \u2009", "\u3000"].map((space) => clean.replaceAll(" ", space));
    const lines = [clean, ...spaced, clean.normalize("NFD"), clean.replace(/\p{Ll}/gu, "$&\u00ad"), clean];
    expect(new Set(linesIn(`${await spoken(lines.join("\n"), { lang })}\n`)).size).toBe(1);
  });

  it("stay as they are in an id", async () => {
    const options = { lang: "fi", format: "kaldi", ids: true };
    expect(await spoken("a\u03081\t2  vuoden\nb2", options)).toBe("a\u03081 kahden vuoden\nb2");
  });

  it("reach the rules of a profile of version 2 as they were written", async () => {
    const speech = { numbers: "en", cues: ["x"], rules: [["{n:int} x", "{n} times"]] };
    const lang = file.with(JSON.stringify({ version: 2, name: "old", speech }));
    expect(await spoken("2 x 3  x", { lang })).toBe("two times three x");
  });
});

it("gives the same words and counts when a worker takes over", async () => {
  const text = file.with(Array.from({ length: 40_000 }, (_, at) => `${at} ${"sana ".repeat(9)}\n`).join(""));
  const [one, two] = [file(), file()];
  expect(await normalize(text, two, { lang: "en", threads: 2 })).toEqual(
    await normalize(text, one, { lang: "en", threads: 1 }),
  );
  expect(read(two) === read(one)).toBe(true);
});

describe("a user's profile", () => {
  const own = (speech) => file.with(JSON.stringify({ version: 2, name: "mine", extends: "en", speech }));

  it("adds to the tables and rules of the one that it extends", async () => {
    const lang = own({
      tables: { units: { Pa: "pascal|pascals" } },
      rules: [["{a:int}v{b:int}", "{a} versus {b}"]],
      expansions: { asap: "at once" },
    });
    expect(await spoken("1 Pa, 2 km, 3v4 asap", { lang })).toBe(
      "one pascal two kilometers three versus four at once",
    );
  });

  it("adds to its symbols", async () => {
    const lang = file.with(
      JSON.stringify({ version: 2, name: "mine", extends: "en", symbols: { "©": "by" } }),
    );
    expect(await spoken("a & b © c", { lang })).toBe("a and b by c");
  });

  it.each([
    [{ numbers: "xx" }, /CLDR has no rules/],
    [{ expansions: { "a b": "c" } }, /expansions/],
  ])("is refused for %j", async (speech, message) => {
    await expect(spoken("", { lang: own(speech) })).rejects.toThrow(message);
  });

  it.each([
    [[["(", ""]], /fails at "\(": unterminated group/],
    [[["{nothing}", ""]], /no term or table nothing/],
    [[["{n:int}", "{m}"]], /captures no m/],
    [[["{n:int}", "{n|dative}"]], /no filter, table or rule set dative/],
    [[["{n:int}", "{n"]], /not closed/],
  ])("is refused for the rules %j", async (rules, message) => {
    await expect(spoken("", { lang: own({ rules }) })).rejects.toThrow(message);
  });

  it("of version 1 reads one word at a time, as it did", async () => {
    const digits = { rule: "spell", language: "en-US", decimalSeparator: "." };
    const lang = file.with(
      JSON.stringify({ version: 1, name: "old", alphabet: "abcdefghijklmnopqrstuvwxyz", digits }),
    );
    expect(await spoken("3rd www.a.com Søren", { lang })).toBe("three rd www a com <unk>");
  });
});

it("interprets optional text, remainders, other radixes and plurals in rules for numbers", () => {
  const rules = new NumberRules(
    ["%a: 0: o; 1: i; 2: ii; 3/3: <<x[->>|!]; 20/20: <<$(cardinal,one{s}other{ss})$[ >>];"],
    "en",
  );
  expect([2, 3, 7, 20, 41].map((number) => rules.spell("%a", number))).toEqual([
    "ii",
    "ix!",
    "iix-i",
    "is",
    "iiss i",
  ]);
});

it("keeps an acronym whole and gives it the names of its letters, and reports what changed", async () => {
  const folder = file();
  await build(stream("SDP:n ja SDP ei sd 12:ssa Дом, Дом жук\n"), folder, {
    lang: "fi",
    marker: "both",
    order: 2,
  });
  expect(linesIn(read(join(folder, "lexicon.txt")))).toEqual(
    expect.arrayContaining(["sdp ae s d e e p e e", "sdp:n ae s d e e p e e n", "s+ s"]),
  );
  const report = read(join(folder, "report.html"));
  expect(report).toMatch(/12:ssa → kahdessatoista/);
  expect(report).toMatch(/SDP → sdp/);
  expect(report).toMatch(/<td>Дом<\/td><td>2<\/td>.*<td>жук<\/td><td>1<\/td>/);
  expect(report).toMatch(/Sample of the lexicon.*<td>&\S+;unk&\S+;<\/td><td>SPN/s);
});
