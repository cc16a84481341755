export type DecimalMark = "." | ",";

/** What a text means under each decimal mark; NaN where it is no number. */
export type NumberReadings = Record<DecimalMark, number>;

/** Thousands may be grouped by the other mark, a space or an apostrophe; the second form is the Indian one. */
function pattern(mark: string, other: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${other} '’])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(?:[${other}]\\d\\d)+[${other}]\\d{3}`;
  return new RegExp(
    `^[+-]?(?:(?:${grouped})(?:[${mark}]\\d*)?|(?:\\d+(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[+-]?\\d+)?)$`,
    "i",
  );
}

const WITH_POINT = pattern(".", ",");
const WITH_COMMA = pattern(",", ".");

function finite(text: string): number {
  const value = Number(text);
  return Number.isFinite(value) ? value : Number.NaN;
}

export function numberReadings(cell: string): NumberReadings {
  const text = cell.normalize("NFKC").replace("−", "-");
  return {
    ".": WITH_POINT.test(text) ? finite(text.replace(/[, '’]/g, "")) : Number.NaN,
    ",": WITH_COMMA.test(text) ? finite(text.replace(/[. '’]/g, "").replace(",", ".")) : Number.NaN,
  };
}

/** The marks that some value can only be read with. */
export function provenMarks(readings: Iterable<NumberReadings>): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const each of readings) {
    if (Number.isNaN(each["."]) !== Number.isNaN(each[","])) marks.add(Number.isNaN(each["."]) ? "," : ".");
  }
  return marks;
}

/** The mark under which a column holds whole numbers only, if just one does. */
export function wholeNumberMark(readings: readonly NumberReadings[]): DecimalMark | undefined {
  const marks = ([".", ","] as const).filter((mark) => readings.every((each) => !(each[mark] % 1)));
  return marks.length === 1 ? marks[0] : undefined;
}
