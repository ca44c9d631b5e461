/** `tools/bundle.js` writes this module. */
declare module "#cldr-rules" {
  const rulesByLocale: Map<string, string>;
  export default rulesByLocale;
}
