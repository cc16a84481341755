// What the forecast and the search for gaps both know of washes. The first looks for a lasting rise in a rate that has
// no gap, and the second at the two sides of a gap.

/** The reads that ended between two times, in seconds of the run. */
export interface ReadPeriod {
  from: number;
  to: number;
  reads: number;
}

/** A wash or reload lifts the rate of output, or the pore count, by at least this factor. */
export const WASH_RISE = { rate: 1.25, pores: 1.05 };
