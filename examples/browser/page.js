// Loads what `npm run demo` wrote.
import { loadDecoder, loadModel, loadSegmenter } from "morphlm/browser";

const FRAMES_PER_CHUNK = 2;
const demo = (name) => new URL(`../../demo/${name}`, import.meta.url);
const show = (id, text) => (document.getElementById(id).textContent = text);

async function segmentAndScore(model) {
  const segmenter = await loadSegmenter(demo("out/segmenter.json"));
  const line = document.getElementById("line");
  line.oninput = () => {
    show("tokens", segmenter.tokens(line.value).join(" "));
    show("score", model.score(line.value).toFixed(2));
  };
  line.oninput();
}

async function decodeStream(model) {
  const labels = await (await fetch(demo("vocab.json"))).json();
  const decoder = await loadDecoder(model, { labels });
  // A real page gets these from transformers.js or onnxruntime. This file's header has 128 bytes.
  const logits = new Float32Array(await (await fetch(demo("spoken.npy"))).arrayBuffer(), 128);
  const stream = decoder.stream();
  for (let start = 0; start < logits.length; start += FRAMES_PER_CHUNK * labels.length) {
    const { stable, pending } = stream.push(logits.subarray(start, start + FRAMES_PER_CHUNK * labels.length));
    show("stable", stable);
    show("pending", pending);
    await new Promise((resolve) => setTimeout(resolve, 20 * FRAMES_PER_CHUNK));
  }
  show("stable", stream.finish().text);
  show("pending", "");
}

try {
  const model = await loadModel(demo("out/lm.arpa"), { segmenter: demo("out/segmenter.json") });
  await segmentAndScore(model);
  await decodeStream(model);
  show("status", "Ready.");
} catch (error) {
  show("status", error.message);
}
