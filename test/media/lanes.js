/** 32 voxels along X share 8 coarse cells. The lane x = 0 and 1 holds `lane`, along Z; x = 3 holds `beside`. */
export function laneGrid(lane, beside) {
  const data = Float32Array.from(lane.flatMap((value) => [value, value, 0, beside, ...Array(28).fill(0)]));
  return { size: [32, 1, lane.length], channels: 1, data };
}

/** A slab from z = 0 to 1, whose lane covers x from −1 to 1 and has an optical depth of 1. */
export function slab(medium) {
  const { size, data } = laneGrid([0.5, 1.5], 1e9);
  const transform = { scale: [32, 2, 1], translate: [-1, -1, 0] };
  const density = { size, values: [...data], filter: 'nearest', transform };
  const interior = { type: 'heterogeneous', ...medium, density };
  return {
    type: 'cube',
    material: { type: 'invisible' },
    interior,
    transform: { scale: [2, 2, 1], translate: [0, 0, 0.5] },
  };
}
