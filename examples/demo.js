// Runs the main job on a small sample of Finnish, and shows each command with what it prints.
import { execSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { finnishParagraphs, finnishWords } from "./sample.js";

const paragraphs = finnishParagraphs();
rmSync("demo", { recursive: true, force: true });
mkdirSync("demo");
writeFileSync("demo/corpus.txt", [...paragraphs.filter((_, at) => at % 8), ...finnishWords()].join("\n"));
writeFileSync("demo/test.txt", paragraphs.filter((_, at) => at % 8 === 0).join("\n"));

for (const command of [
  "morphlm build demo/corpus.txt --lang fi --order 4 --split-sentences --test demo/test.txt -o demo/out",
  "echo Kirjastossa puhuttiin ihmisoikeuksista ja kaupunkilaisille | morphlm segment -m demo/out --quiet",
  "echo kirjasto+ +ssa on valo+ +a | morphlm join --marker both",
]) {
  console.log(`\n$ ${command}`);
  execSync(command.replace("morphlm", "node bin/morphlm.js"), { stdio: "inherit" });
}
