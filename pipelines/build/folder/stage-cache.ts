import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Control } from "../../../src/base/control.js";
import { note } from "../../../src/base/diagnostics.js";
import { type Checksum, checksumOfFile, checksumOfText, digestOf } from "../../../src/system/io/checksum.js";
import { explainSystemError } from "../../../src/system/io/errors.js";
import { inheritAccess } from "../../../src/system/io/output.js";
import { VERSION } from "../../../src/system/io/package.js";
import { refuseReplacing } from "../../../src/system/io/same-file.js";
import { claimTemporary, release } from "../../../src/system/io/temporary.js";
import { findUsersFiles, hasChecksum, moveAside } from "./keep.js";
import { PUBLISHING } from "./layout.js";
import { FILES } from "./manifest.js";
import {
  type EarlierBuild,
  isRecordOf,
  readEarlierBuild,
  readRecord,
  sealed,
  type StageRecord,
} from "./records.js";

/** Finished stages of a build that has not finished. They survive a crash, and the next run takes them up. */
const PENDING = ".pending";
const RECORD = "stage.json";

/**
 * Runs the stages of a build beside the folder's earlier files, which stay as they are until all stages
 * are done. A stage whose key and files are unchanged is reused.
 */
export class StageCache {
  readonly records: Record<string, StageRecord> = {};
  readonly reused: string[] = [];
  private readonly earlier: EarlierBuild;
  /** Where each finished file lies now. */
  private readonly places = new Map<string, string>();

  constructor(
    readonly folder: string,
    private readonly control: Control & { strict?: boolean },
    /** The build's notes so far. A reused stage adds its own again. */
    private readonly notes: string[],
  ) {
    if (existsSync(join(folder, PUBLISHING))) this.moveIntoPlace();
    this.earlier = readEarlierBuild(folder);
  }

  pathOf(file: string): string {
    return this.places.get(file)!;
  }

  /** `make` writes the stage's files into the folder that it is given, and returns its summary. */
  async run<Summary>(
    name: string,
    inputs: unknown,
    make: (folder: string) => Promise<Summary>,
  ): Promise<StageRecord<Summary>> {
    const key = digestOf([VERSION, name, inputs]);
    const pending = join(this.folder, PENDING, name);
    const candidates = [
      [this.folder, this.earlier.stages[name]],
      [pending, readRecord(join(pending, RECORD))],
    ] as const;
    for (const [place, record] of candidates) {
      if (!isRecordOf(key, record) || !(await this.isIntact(place, record))) continue;
      // A record keeps only the text of its notes, so the stage must run to give them again.
      if (this.control.strict && record.notes.length > 0) continue;
      this.reused.push(name);
      this.notes.push(...record.notes);
      this.control.onNote?.(
        note(
          "stage-reused",
          `Reused the ${name}: its inputs and settings are unchanged`,
          "Delete the folder to start afresh",
        ),
      );
      return this.accept(name, place, record as StageRecord<Summary>);
    }

    const draft = claimTemporary(this.folder, "stage");
    try {
      mkdirSync(draft);
      const earlierNotes = this.notes.length;
      const summary = await make(draft);
      const files: Record<string, Checksum> = {};
      for (const file of filesUnder(draft)) {
        [files[file]] = await Promise.all([
          checksumOfFile(join(draft, file), this.control.signal),
          flush(join(draft, file)),
        ]);
      }
      const record = JSON.stringify(sealed({ key, files, summary, notes: this.notes.slice(earlierNotes) }));
      writeFileSync(join(draft, RECORD), record);
      rmSync(pending, { recursive: true, force: true });
      mkdirSync(dirname(pending), { recursive: true });
      renameSync(draft, pending);
      return this.accept(name, pending, JSON.parse(record) as StageRecord<Summary>);
    } catch (error) {
      throw explainSystemError(error, join(this.folder, name));
    } finally {
      release(draft);
    }
  }

  /**
   * Replaces the earlier build with the finished stages and `extras`, which include the manifest. `inputs` must
   * stay where they are. Files `derived` from an earlier model are moved aside.
   */
  async publish(extras: Record<string, string>, inputs: string[], derived: string[] = []): Promise<void> {
    const { folder, control } = this;
    const { written } = this.earlier;
    const changes = this.changesWith(extras);
    refuseReplacing(
      [...changes.keys()].map((file) => join(folder, file)),
      inputs,
    );
    const usersFiles = await findUsersFiles(folder, changes, written, control.signal);
    const draft = claimTemporary(folder, "publish");
    const earlier = claimTemporary(folder, "earlier");
    try {
      [draft, earlier].forEach((path) => mkdirSync(path));
      for (const [file, content] of Object.entries(extras)) writeFileSync(join(draft, file), content);
      for (const [file, place] of this.places) {
        if (place === join(folder, file)) continue;
        mkdirSync(dirname(join(draft, file)), { recursive: true });
        if (!tryLink(place, join(draft, file))) renameSync(place, join(draft, file));
      }
      for (const file of filesUnder(draft))
        if (existsSync(join(folder, file))) inheritAccess(join(draft, file), join(folder, file));
      moveAside(folder, usersFiles, written, control);
      if (changes.has(FILES.lm) && changes.get(FILES.lm)?.sha256 !== written.get(FILES.lm)?.sha256) {
        const stale = derived.filter((file) => existsSync(join(folder, file)));
        moveAside(folder, stale, written, control, "was made from another model");
      }
      // A second name keeps the old model's blocks from being freed, which takes long, in the middle of the moves.
      tryLink(join(folder, FILES.lm), join(earlier, FILES.lm));
      renameSync(draft, join(folder, PUBLISHING));
      this.moveIntoPlace();
      for (const [file, next] of changes)
        if (!next && existsSync(join(folder, file))) rmSync(join(folder, file));
      rmSync(join(folder, PENDING), { recursive: true, force: true });
    } catch (error) {
      throw explainSystemError(error, join(folder, FILES.manifest));
    } finally {
      [draft, earlier].forEach(release);
    }
  }

  private accept<Summary>(name: string, place: string, record: StageRecord<Summary>): StageRecord<Summary> {
    for (const file of Object.keys(record.files)) this.places.set(file, join(place, file));
    return (this.records[name] = record);
  }

  private async isIntact(place: string, { files }: StageRecord): Promise<boolean> {
    for (const [file, checksum] of Object.entries(files))
      if (!(await hasChecksum(join(place, file), checksum, this.control.signal))) return false;
    return true;
  }

  private moveIntoPlace(): void {
    const source = join(this.folder, PUBLISHING);
    for (const file of filesUnder(source)) {
      mkdirSync(dirname(join(this.folder, file)), { recursive: true });
      renameSync(join(source, file), join(this.folder, file));
    }
    rmSync(source, { recursive: true });
  }

  /** What each path of the folder will hold. The earlier build's other files go, as they would disagree with the new model. */
  private changesWith(extras: Record<string, string>): Map<string, Checksum | undefined> {
    const changes = new Map<string, Checksum | undefined>();
    for (const file of this.earlier.written.keys())
      if (existsSync(join(this.folder, file))) changes.set(file, undefined);
    for (const [file, checksum] of Object.values(this.records).flatMap(({ files }) =>
      Object.entries(files),
    )) {
      if (this.places.get(file) === join(this.folder, file)) changes.delete(file);
      else changes.set(file, checksum);
    }
    for (const [file, text] of Object.entries(extras)) changes.set(file, checksumOfText(text));
    return changes;
  }
}

function filesUnder(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => statSync(join(folder, name)).isFile()).sort();
}

async function flush(path: string): Promise<void> {
  const file = await open(path, "r+");
  await file.sync().finally(() => file.close());
}

/** Some file systems have no hard links. */
function tryLink(existing: string, name: string): boolean {
  try {
    linkSync(existing, name);
    return true;
  } catch {
    return false;
  }
}
