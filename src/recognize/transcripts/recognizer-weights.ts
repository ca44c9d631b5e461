/** How recognizers weigh their scores, where their files do not say. */

/** The acoustic weight of Kaldi's recipes. */
export const KALDI_ACOUSTIC_SCALE = 0.1;
/** That of the language model in PocketSphinx's last pass. */
export const SPHINX_WEIGHT = 9.5;
/** That of a language model beside unscaled acoustic scores. */
export const USUAL_WEIGHT = 15;
