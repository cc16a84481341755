/** By exponent. Looking one up is far quicker than `10 ** n`. */
export const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => 10 ** power);
