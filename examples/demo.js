// Runs the main job on a small sample of Finnish, and shows each command with what it prints.
import { execSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { Random } from "../dist/src/base/math/random.js";
import { npyOf, simulatedLogits } from "./emissions.js";
import { finnishParagraphs, finnishWords } from "./sample.js";

const paragraphs = finnishParagraphs();
rmSync("demo", { recursive: true, force: true });
mkdirSync("demo");
const corpus = [...paragraphs.filter((_, at) => at % 8), ...finnishWords()].join("\n");
writeFileSync("demo/corpus.txt", corpus);
writeFileSync("demo/test.txt", paragraphs.filter((_, at) => at % 8 === 0).join("\n"));

function run(command) {
  console.log(`\n$ ${command}`);
  execSync(command.replace("morphlm", "node bin/morphlm.js"), { stdio: "inherit" });
}

run("morphlm build demo/corpus.txt --lang fi --order 4 --split-sentences --test demo/test.txt -o demo/out");
run("echo Kirjastossa puhuttiin ihmisoikeuksista ja kaupunkilaisille | morphlm segment -m demo/out --quiet");
run("echo kirjasto+ +ssa on valo+ +a | morphlm join --marker both");

const word = "kansalaisuudestaan";
const labels = ["<pad>", "|", ..."abcdefghijklmnopqrstuvwxyzäö"];
const random = new Random(1);
const logits = simulatedLogits(word, labels, () => random.next());
writeFileSync("demo/vocab.json", JSON.stringify(labels));
writeFileSync("demo/spoken.npy", npyOf(logits, [logits.length / labels.length, labels.length]));
const seen = corpus.toLowerCase().split(word).length - 1;
console.log(
  `\nThe text has "${word}" ${seen} times. Here is simulated CTC output of it, without and with the model:`,
);
run("morphlm decode demo/out demo/spoken.npy --labels demo/vocab.json --lm-weight 0 --quiet");
run("morphlm decode demo/out demo/spoken.npy --labels demo/vocab.json --quiet");
