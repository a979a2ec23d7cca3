// Two rules of Gauss for cosine-weighted means over the hemisphere, of functions of the cosine.

/** The first rule, for smooth functions, has the nodes below this. It is exact up to the seventh power. */
export const SMOOTH_NODES = 4;
/** The second has the rest. It is over the cube root of the cosine, for functions that peak at the horizon. */
export const ALL_NODES = 12;

const COSINES = memory.data<f32>([
  0.13976, 0.41641, 0.723157, 0.942896, 7.82734e-6, 0.00105084, 0.0133515, 0.0680586, 0.207178, 0.443787, 0.724957,
  0.94161,
]);
const WEIGHTS = memory.data<f32>([
  0.062362, 0.259695, 0.406929, 0.271014, 9.3709e-10, 7.24626e-6, 0.000707176, 0.012344, 0.0789261, 0.242998, 0.390307,
  0.274711,
]);

export function cosineAt(node: i32): f32 {
  return load<f32>(COSINES + ((node as usize) << 2));
}

export function weightAt(node: i32): f32 {
  return load<f32>(WEIGHTS + ((node as usize) << 2));
}
