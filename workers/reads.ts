export { runReadsTasks as default } from "../src/commands/reads/task.ts";
