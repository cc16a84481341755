import type { Command } from "commander";

export default function scan(command: Command): void {
  command.description("analyse runs and print a summary");
}
