import type { Command } from "commander";
import { runEventCommand } from "../../commands/watch/event-command.ts";
import type { WatchEvent } from "../../commands/watch/events.ts";
import { DEFAULT_SILENCE_HOURS } from "../../commands/watch/stages.ts";
import { DEFAULT_INTERVAL_SECONDS, type WatchOptions, watch } from "../../commands/watch/watch.ts";
import { counted } from "../../model/words.ts";
import { manualSection } from "../../render/manual.ts";
import { cohortOptionsFrom } from "../cohort-options.ts";
import { amount, examples, say, terminalSafe } from "../common.ts";
import { addOutputOptions, inputsOrGroups, type OutputFlags } from "../output-options.ts";
import { addReadingOptions, scanOptionsFrom } from "../scan-options.ts";

export { respellCardFlags as rewriteArguments } from "../cohort-options.ts";

type WatchFlags = OutputFlags & Pick<WatchOptions, "interval" | "target" | "hours" | "silence"> & { onEvent?: string };

function printEvent({ time, type, finding, message }: WatchEvent): void {
  const section = finding ? ` (${manualSection(finding.code)})` : "";
  const line = `${time.slice(0, 16)}Z [${finding?.code ?? type}] ${message}${section}`;
  process.stdout.write(`${terminalSafe(line).replaceAll("\n", " ")}\n`);
}

async function watchInputs(args: string[], flags: WatchFlags): Promise<void> {
  const { output, group: groups, interval, target, hours, silence, onEvent: command } = flags;
  const onEvent = async (event: WatchEvent): Promise<void> => {
    printEvent(event);
    if (command) await runEventCommand(command, event);
  };
  const options = { ...scanOptionsFrom(flags), ...cohortOptionsFrom(flags), output, groups };
  const rounds = watch(await inputsOrGroups(args, flags), { ...options, interval, target, hours, silence, onEvent });
  let lastStatus = "";
  for await (const { result } of rounds) {
    const running = result.runs.filter(({ outlook }) => outlook).length;
    const status = `watching ${counted(result.runs.length, "run")}, ${running} running; the outputs are in ${output}`;
    if (status !== lastStatus) say(status);
    lastStatus = status;
  }
}

export default function watchCommand(command: Command): void {
  addOutputOptions(command.description("keep the outputs of `run` current as files arrive, and forecast each yield"))
    .option("--interval <seconds>", "how often to look for new files", amount, DEFAULT_INTERVAL_SECONDS)
    .option("--target <gb>", "the yield wanted of each run, in Gb", amount)
    .option("--hours <hours>", "planned length of runs that have no report yet (default: 72, Flongle 24)", amount)
    .option(
      "--silence <hours>",
      "report a running flow cell after this long without a new file",
      amount,
      DEFAULT_SILENCE_HOURS,
    )
    .option("--on-event <command>", "shell command that gets each event as JSON on standard input");
  addReadingOptions(command)
    .addHelpText(
      "after",
      examples("watch /data -o qc --target 90", "watch /data -o qc --on-event 'cat >> events.jsonl'"),
    )
    .action(watchInputs);
}
