export { runScanTask as default } from "../src/scan/task.ts";
