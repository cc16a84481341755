export { runContentTasks as default } from "../src/engine/content/task.ts";
