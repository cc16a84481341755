// As in src/metrics/keyed-table.ts.
export const WIDE_UNIT: f64 = 4096;
export const WIDE_STEPS: f64 = 1024;

/** As JavaScript's `Math.round`, for a value that is not negative. */
@inline
export function roundHalfUp(value: f64): f64 {
  const whole = floor(value);
  return whole + f64(i32(value - whole >= 0.5));
}

/** Adds to the two cells of a wide sum, which is exact in any order. */
@inline
export function addWide(cells: usize, value: f64): void {
  const high = floor(value * (1 / WIDE_UNIT));
  store<f64>(cells, load<f64>(cells) + high);
  store<f64>(cells, load<f64>(cells, 8) + roundHalfUp((value - high * WIDE_UNIT) * WIDE_STEPS), 8);
}

/** `known`, unless `value` is lower. So NaN changes nothing. */
@inline
export function lower(known: f64, value: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(known), f64x2.splat(value)), 0);
}

@inline
export function higher(known: f64, value: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(known), f64x2.splat(value)), 0);
}
