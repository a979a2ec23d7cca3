/** `value` held between the two bounds. NaN stays NaN. */
export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
