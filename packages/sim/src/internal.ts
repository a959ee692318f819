export { samplesToCsv } from "./csv.ts";
export { defaultOf } from "./params.ts";
export { Recorder } from "./report/recorder.ts";
export { renderReport } from "./report/report.ts";
export { ScenarioRun } from "./scenario-run.ts";
export * from "./summary.ts";
