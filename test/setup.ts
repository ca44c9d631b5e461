import fc from "fast-check";

fc.configureGlobal({ seed: 20_070_801, numRuns: 100 });
