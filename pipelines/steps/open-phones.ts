import { usageError } from "../../src/base/errors.js";
import { type PhoneSet, readPhones } from "../../src/lexicon/pronunciations/phones.js";
import { type CtcLabels, readCtcLabels } from "../../src/lexicon/targets/ctc-labels.js";
import { TARGET_BY_NAME } from "../../src/lexicon/targets/index.js";
import type { TargetName } from "../../src/lexicon/targets/limits.js";
import type { ListOptions } from "../../src/text/tables/rows.js";
import { labelSettings } from "../settings/groups.js";
import type { Settings } from "../settings/parse.js";

/** What `--phones` gives, which depends on the target. `language` picks from labels for several. */
export async function openPhones(
  settings: Settings<typeof labelSettings> & ListOptions & { phones?: string; target?: TargetName },
  language?: string,
): Promise<{ phones?: PhoneSet; labels?: CtcLabels }> {
  const { phones: path, target: name } = settings;
  const target = name && TARGET_BY_NAME[name];
  if (path !== undefined && target?.takesLabels)
    return { labels: await readCtcLabels(path, { ...settings, language: settings.labelsLang ?? language }) };
  const idle = (Object.keys(labelSettings) as (keyof typeof labelSettings)[]).find(
    (key) => settings[key] !== undefined,
  );
  if (idle)
    throw usageError(
      "unused-option",
      `'${idle}' is about the labels of a CTC model`,
      "Give them with 'phones', for 'target' flashlight or pyctcdecode",
    );
  if (path !== undefined && target?.checkPieces)
    throw usageError(
      "unused-option",
      `${name} takes its pieces from 'segmenter', and has no use for 'phones'`,
      "Drop it",
    );
  return { phones: path === undefined ? undefined : await readPhones(path, settings) };
}
