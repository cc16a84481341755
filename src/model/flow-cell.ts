/** The three channel layouts. GridION uses MinION flow cells. */
export type FlowCellType = "promethion" | "minion" | "flongle";

export interface FlowCell {
  name: string;
  channels: number;
  wellsPerChannel: number;
  /** The map's size, in channels. */
  columns: number;
  rows: number;
  /** The fewest pores that ONT's warranty allows at the flow cell check. */
  warrantyPores: number;
}

export const FLOW_CELLS: Readonly<Record<FlowCellType, FlowCell>> = {
  flongle: { name: "Flongle", channels: 126, wellsPerChannel: 1, columns: 13, rows: 10, warrantyPores: 50 },
  minion: { name: "MinION", channels: 512, wellsPerChannel: 4, columns: 32, rows: 16, warrantyPores: 800 },
  promethion: { name: "PromethION", channels: 3000, wellsPerChannel: 4, columns: 120, rows: 25, warrantyPores: 5000 },
};

const BY_PRODUCT_CODE: [RegExp, FlowCellType][] = [
  [/^FLO-FLG/i, "flongle"],
  [/^FLO-MIN/i, "minion"],
  [/^FLO-PRO/i, "promethion"],
];
const BY_FLOW_CELL_ID: [RegExp, FlowCellType][] = [
  [/^A[A-Z]{2}\d{3}$/, "flongle"],
  [/^F[A-Z]{2}\d{5}$/, "minion"],
  [/^P[A-Z]{2}\d{5}$/, "promethion"],
];
const BY_DEVICE: [RegExp, FlowCellType][] = [
  [/flongle/i, "flongle"],
  [/promethion|^p2/i, "promethion"],
  [/minion|gridion/i, "minion"],
];

export interface FlowCellClues {
  productCode?: string | null;
  flowCellId?: string | null;
  deviceType?: string | null;
  highestChannel?: number;
}

/** The flow cell type by the best clue that the channel numbers do not rule out; `null` if nothing tells. */
export function flowCellType(clues: FlowCellClues): FlowCellType | null {
  const highest = clues.highestChannel ?? 0;
  const match = (text: string | null | undefined, table: [RegExp, FlowCellType][]): FlowCellType | undefined =>
    table.find(([pattern]) => pattern.test(text?.trim() ?? ""))?.[1];
  const candidates = [
    match(clues.productCode, BY_PRODUCT_CODE),
    match(clues.flowCellId, BY_FLOW_CELL_ID),
    match(clues.deviceType, BY_DEVICE),
    highest > FLOW_CELLS.minion.channels ? ("promethion" as const) : undefined,
  ];
  return candidates.find((type) => type !== undefined && highest <= FLOW_CELLS[type].channels) ?? null;
}

const FLONGLE_ROW_LENGTHS = [12, 12, 13, 13, 13, 13, 13, 13, 12, 12];

/** Where a channel (from 1) lies on the flow cell; x and y start at 0. */
export function channelPosition(type: FlowCellType, channel: number): { x: number; y: number } {
  const k = channel - 1;
  if (type === "promethion") return { x: 10 * Math.floor(k / 250) + (k % 10), y: Math.floor((k % 250) / 10) };
  if (type === "minion") {
    return { x: 4 * ((8 - (k >> 6)) % 8) + ((k % 32) >> 3), y: k % 64 >= 32 ? k % 8 : 15 - (k % 8) };
  }
  let x = k;
  let y = 0;
  while (x >= FLONGLE_ROW_LENGTHS[y]) x -= FLONGLE_ROW_LENGTHS[y++];
  return { x, y };
}
