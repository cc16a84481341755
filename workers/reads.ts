export { runReadsTask as default } from "../src/reads/task.ts";
