import { usageError } from "../src/io/errors.js";
import type { Marker } from "../src/markers/styles.js";
import { checkModelSettings } from "./estimate.js";
import {
  DEFAULT_MARKER,
  type Options,
  type Settings,
  flagOf,
  lexiconSettings,
  machineSettings,
  markerSettings,
  modelSettings,
  path,
  profileSettings,
  readConfig,
  readingSettings,
  settle,
  trainingSettings,
} from "./settings.js";

/** What decides the files of a build, and so goes into its manifest. */
export const RECORDED_SETTINGS = {
  ...profileSettings,
  ...readingSettings,
  segmenter: path.optional(),
  ...trainingSettings,
  ...markerSettings,
  ...modelSettings,
  ...lexiconSettings,
  test: path.optional(),
};
const SETTINGS = { ...RECORDED_SETTINGS, ...machineSettings };

export type BuildOptions = Options<typeof SETTINGS> & {
  /** A config file or a preset's name. The other options win over it. */
  config?: string;
};
export type BuildSettings = Settings<typeof SETTINGS> & { marker: Marker };

export async function settleBuild({ config, ...options }: BuildOptions): Promise<BuildSettings> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const idle = Object.keys(trainingSettings).find(
    (key) => key in given && !["units", "minCount", "maxWords"].includes(key),
  );
  if (options.segmenter !== undefined && idle) {
    throw usageError(
      `${flagOf(idle)} has no effect with --segmenter, which is trained already`,
      "Drop one of them",
    );
  }
  const stored = config === undefined ? {} : await readConfig(config, SETTINGS);
  // A flag for one way to prune replaces the config's other way.
  if (given.size !== undefined) delete stored.prune;
  if (given.prune !== undefined) delete stored.size;
  const settings = settle(SETTINGS, { ...stored, ...given });
  checkModelSettings(settings);
  return { ...settings, marker: settings.marker ?? DEFAULT_MARKER };
}
