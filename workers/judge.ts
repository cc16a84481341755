export { runJudgeTask as default } from "../src/commands/scan/judge-runs.ts";
