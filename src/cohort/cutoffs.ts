import { FLOW_CELLS, type FlowCellType, flowCellType } from "../model/flow-cell.ts";
import type { Cohort } from "./types.ts";
import { FLOW_CELL, textIn } from "./values.ts";

export type CutoffKind = "output" | "pores" | "qScore" | "speed";

export interface Cutoff {
  value: number;
  label: string;
  /** A warranty is the least that is acceptable; a target is what a good run reaches. */
  role: "warranty" | "target";
}

/** NIH CARD's goals for a human genome. There are none for the smaller flow cells. */
const TARGETS: Partial<Record<FlowCellType, { output: number; pores: number }>> = {
  promethion: { output: 90, pores: 6500 },
};
const Q_SCORE = 8;
const DNA_SPEED = 400;

/** The lines to draw for the flow cell types in a cohort, less those that the options set. */
export function cutoffsFor({ groups, options }: Cohort): Record<CutoffKind, Cutoff[]> {
  const clues = groups
    .flatMap((group) => group.runs)
    .map(({ values }) => ({
      productCode: textIn(values, "Flow Cell Product Code"),
      flowCellId: textIn(values, FLOW_CELL),
    }));
  const known = [...new Set(clues.map(flowCellType))].filter((type) => type !== null).sort();
  const types: FlowCellType[] = known.length > 0 ? known : ["promethion"];
  const lines = (
    role: Cutoff["role"],
    unit: string,
    set: number | undefined,
    usual: (type: FlowCellType) => number | undefined,
  ): Cutoff[] => {
    if (set !== undefined) return [{ value: set, role, label: `${set}${unit} ${role}` }];
    return types.flatMap((type) => {
      const value = usual(type);
      const owner = known.length === 1 ? "" : `${FLOW_CELLS[type].name} `;
      return value === undefined ? [] : [{ value, role, label: `${value}${unit} ${owner}${role}` }];
    });
  };
  const qScore = options.qCutoff ?? Q_SCORE;
  const isRna = clues.every(({ productCode }) => /RA$/i.test(productCode ?? ""));
  return {
    output: lines("target", " Gb", options.outputCutoff, (type) => TARGETS[type]?.output),
    pores: [
      ...lines("warranty", "", options.warrantyPores, (type) => FLOW_CELLS[type].warrantyPores),
      ...lines("target", "", options.poreCutoff, (type) => TARGETS[type]?.pores),
    ],
    qScore: [{ value: qScore, role: "target", label: `Q${qScore} cutoff` }],
    speed: lines("target", " bases/s", options.speedCutoff ?? (isRna ? undefined : DNA_SPEED), () => undefined),
  };
}
