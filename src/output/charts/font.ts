import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Cluster nodes have no fonts, so ours come from a package. */
export const FONT_FILES = {
  regular: require.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
  bold: require.resolve("dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf"),
};

/** Gives a character's advance in ems, from a TrueType file's `cmap` (format 12) and `hmtx` tables. */
function readAdvances(path: string): (codePoint: number) => number {
  const font = readFileSync(path);
  const tables: Record<string, number> = {};
  for (let i = 0; i < font.readUInt16BE(4); i++) {
    tables[font.toString("latin1", 12 + 16 * i, 16 + 16 * i)] = font.readUInt32BE(20 + 16 * i);
  }
  const unitsPerEm = font.readUInt16BE(tables.head + 18);
  const lastMetric = font.readUInt16BE(tables.hhea + 34) - 1;
  const [map] = Array.from(
    { length: font.readUInt16BE(tables.cmap + 2) },
    (_, i) => tables.cmap + font.readUInt32BE(tables.cmap + 8 + 8 * i),
  ).filter((offset) => font.readUInt16BE(offset) === 12);
  const glyphs = new Map<number, number>();
  for (let i = 0; i < font.readUInt32BE(map + 12); i++) {
    const [first, last, glyph] = [16, 20, 24].map((field) => font.readUInt32BE(map + field + 12 * i));
    for (let code = first; code <= last; code++) glyphs.set(code, glyph + code - first);
  }
  return (code) => font.readUInt16BE(tables.hmtx + 4 * Math.min(glyphs.get(code) ?? 0, lastMetric)) / unitsPerEm;
}

const advances = { regular: readAdvances(FONT_FILES.regular), bold: readAdvances(FONT_FILES.bold) };

/** The width of a line of text in pixels, without kerning. */
export function textWidth(text: string, fontSize: number, bold: boolean): number {
  const advance = bold ? advances.bold : advances.regular;
  let ems = 0;
  for (const character of text) ems += advance(character.codePointAt(0) ?? 0);
  return ems * fontSize;
}
