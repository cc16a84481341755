export { runTask as default } from "../src/basecalls/task.ts";
