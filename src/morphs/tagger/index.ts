/** The tagger and lemmatizer, after FinnPos (Silfverberg, Ruokolainen, Lindén and Kurimo). Its commands load it from here when they run. */
export { Scorer } from "./accuracy.js";
export { readSentences, readTreebank } from "./input.js";
export { readTagger, writeTagger } from "./model-file.js";
export { NormalizedText } from "./normalized.js";
export { formatSentence } from "./output.js";
export { splitWords } from "./running-text.js";
export { Tagger } from "./tagger.js";
export { trainModel } from "./training.js";
