import { describe, expect, it, vi } from "vitest";
import { GROUPS } from "../../bin/groups.js";
import { Terminal } from "../../bin/terminal.js";
import { inflectedText } from "../support/corpora.js";
import { BIN, cli, fixture, run, scratch } from "../support/files.js";

const file = scratch();

describe("the command line", () => {
  it("suggests a flag for a mistyped one, though a required one is then missing", () => {
    expect(cli(["build", "--outptu", "x"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--output?"),
    });
    expect(cli(["build"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("required option '-o"),
    });
  });

  it("ends every help with an example of its command", () => {
    expect(cli(["perplexity", "--help"]).stdout).toMatch(/Example:\n.*morphlm perplexity .*\n$/);
    for (const { usage, example } of Object.values(GROUPS).flat())
      expect(example).toContain(`morphlm ${usage.split(" ")[0]} `);
  });

  it("works as a pipe, with summaries on standard error only", () => {
    const tokens = cli(["segment", "-m", fixture("build-v1")], "Koulussa on.\n\n");
    expect(tokens.stderr).toMatch(/2 lines, 2 raw words/);
    expect(cli(["join", "--quiet"], tokens.stdout)).toMatchObject({
      stdout: "koulussa on\n\n",
      stderr: "",
      status: 0,
    });
    const arpa = cli(["estimate", "--order", "2"], tokens.stdout).stdout;
    expect(cli(["lexicon", "-", "--lang", "fi"], arpa).stdout).toContain("koulu k o u l u\n");
    expect(JSON.parse(cli(["perplexity", file.with(arpa), "--json"], tokens.stdout).stdout)).toMatchObject({
      words: 2,
      oov: 0,
    });
  });

  it.each([
    [["estimate", "--order", "0"], 2, /--order cannot be "0"/],
    [["estimate", "--prune", "01111"], 2, /0,0,1/],
    [["estimate", "--oder", "3"], 2, /Did you mean --order/],
    [["estimate", "-order", "3"], 2, /Did you mean --order/],
    [["segment", "-model=out"], 2, /Did you mean --model/],
    [["estimate", "--encoding", "-order"], 2, /encoding/],
    [["build", "corpus.txt"], 2, /--output/],
    [["normalize", "--json"], 2, /-o/],
    [["estimate", "missing.txt"], 1, /missing.txt: no such file/],
    [["estimate", "-o", "/missing/lm.arpa"], 1, /\/missing\/lm.arpa: no such file or folder/],
    [["estimate", "-o", "/dev/full"], 1, /disk is full/],
    [["segment", "-m", fixture("build-v1/lexicon.txt")], 1, /segmenter/],
  ])("refuses %j with one message", (args, status, message) => {
    const result = cli([...args, "--quiet"], "a b\n");
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    if (args.includes("--json")) expect(JSON.parse(result.stdout).error.message).toMatch(message);
    else expect(result.stdout).toBe("");
    expect(result.stderr).not.toMatch(/\n\s+at |unexpected/);
  });

  it("ends quietly when its reader closes the pipe", () => {
    const script = 'set -o pipefail; "$0" "$1" normalize "$2" | head -n 1';
    const result = run("bash", ["-c", script, process.execPath, BIN, file.with(inflectedText(50_000))]);
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });

  it("shows progress with rate and time left", () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const now = vi.spyOn(performance, "now").mockReturnValue(0);
    const terminal = new Terminal(false);
    terminal.progress({ stage: "sorting", unit: "tokens", done: 0, total: 8e6 });
    now.mockReturnValue(20_000);
    terminal.progress({ stage: "sorting", unit: "tokens", done: 2e6, total: 8e6 });
    const [[text]] = write.mock.calls;
    vi.restoreAllMocks();
    expect(text).toMatch(/sorting: .*25%, 100K tokens\/s, 60 s left/);
  });
});
