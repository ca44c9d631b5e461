/** Config files and presets. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { quote, usageError } from "../../src/base/errors.js";
import { checkVersion, validate } from "../../src/base/json.js";
import { readJson } from "../../src/system/io/json.js";
import { packagePath } from "../../src/system/io/package.js";
import { isProfileFile } from "../../src/text/normalize/profile-file.js";
import { FILE_SETTINGS } from "./groups.js";
import { type Accepted, type Shape, pick } from "./parse.js";

/** Reads a config file, or a preset by name. Paths in it start from its own folder. */
export async function readConfig<Group extends Shape>(name: string, group: Group): Promise<Accepted<Group>> {
  const presets = packagePath("configs", "presets");
  const isPreset = !/[./\\]/.test(name);
  const file = isPreset ? resolve(presets, `${name}.json`) : name;
  if (isPreset && !existsSync(file)) {
    const names = readdirSync(presets).map((preset) => preset.replace(".json", ""));
    throw usageError(
      "invalid-option",
      `there is no preset ${quote(name)}`,
      `Give a file's path, or one of ${names.join(", ")}`,
    );
  }
  const content = await readJson(file, "a config");
  checkVersion(content, 1, file);
  const about = { version: z.literal(1).optional(), description: z.string().optional() };
  validate(
    z.strictObject({ ...about, ...group }),
    content,
    file,
    'The keys are the flags of "morphlm build", in camelCase',
  );
  const options = pick(content as object, group) as Record<string, string>;
  for (const key of [...FILE_SETTINGS, "tempDir", ...(isProfileFile(options.lang) ? ["lang"] : [])]) {
    if (key in options) options[key] = resolve(dirname(file), options[key]);
  }
  return options as Accepted<Group>;
}
