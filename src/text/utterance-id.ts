/** Whether a field may be the id of an utterance, and not its first word. */
export function looksLikeId(text: string): boolean {
  return /[\d_]|\.(wav|flac|mp3)$/.test(text);
}
