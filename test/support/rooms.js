// Plain rooms that only the sky lights, 5 m wide, 2.8 m high and 4 m deep, with a table and a cupboard.
const SIZE = [5, 2.8, 4];
const grey = (albedo) => ({ type: 'lambert', albedo });

/** In the wall at −X. An opening lies in the wall across `axis` on one `side`, and spans a range of each other axis in order. */
export const WINDOW = {
  axis: 0,
  side: -1,
  spans: [
    [0.9, 2.1],
    [-0.8, 0.4],
  ],
};
export const DOOR = {
  axis: 2,
  side: -1,
  spans: [
    [0.8, 1.7],
    [0, 2],
  ],
};
export const SKYLIGHT = {
  axis: 1,
  side: 1,
  spans: [
    [-0.5, 0.3],
    [-0.9, -0.1],
  ],
};

const RANGES = [
  [-SIZE[0] / 2, SIZE[0] / 2],
  [0, SIZE[1]],
  [-SIZE[2] / 2, SIZE[2] / 2],
];

const placeOf = ({ axis, side }) => RANGES[axis][side > 0 ? 1 : 0];

/** The corners of a rectangle in a wall's inner face. */
export function cornersOf({ axis, side, spans: [[a0, a1], [b0, b1]] }) {
  return [
    [a0, b0],
    [a1, b0],
    [a1, b1],
    [a0, b1],
  ].map((corner) => corner.toSpliced(axis, 0, placeOf({ axis, side })));
}

function box(ranges, material) {
  const translate = ranges.map(([low, high]) => (low + high) / 2);
  return { type: 'cube', material, transform: { scale: ranges.map(([low, high]) => high - low), translate } };
}

/** Quads, or cubes if it has a thickness, around the wall's openings. */
function wall(axis, side, openings, thickness) {
  const holes = openings.filter((each) => each.axis === axis && each.side === side).map(({ spans }) => spans);
  const [first, second] = RANGES.toSpliced(axis, 1).map(([low, high], index) => {
    const cuts = [...new Set([low - thickness, high + thickness, ...holes.flatMap((hole) => hole[index])])];
    return cuts
      .sort((a, b) => a - b)
      .slice(1)
      .map((cut, at) => [cuts[at], cut]);
  });
  const isOpen = (spans) =>
    holes.some((hole) => spans.every(([low, high], k) => low >= hole[k][0] && high <= hole[k][1]));
  const material = axis === 1 && side < 0 ? grey([0.5, 0.4, 0.3]) : grey(0.7);
  const depth = [placeOf({ axis, side }), placeOf({ axis, side }) + side * thickness].sort((a, b) => a - b);
  return first
    .flatMap((a) => second.map((b) => [a, b]))
    .filter((spans) => !isOpen(spans))
    .map((spans) =>
      thickness > 0
        ? box(spans.toSpliced(axis, 0, depth), material)
        : { type: 'quad', corners: cornersOf({ axis, side, spans }), material },
    );
}

/** `pane` is a material that fills the openings. `fields` replace the scene's own. */
export function room({ openings = [WINDOW], thickness = 0, pane, shapes = [], ...fields } = {}) {
  return {
    camera: { type: 'perspective', position: [2.2, 1.5, 1.8], target: [-1, 1.1, -1], fov: 55 },
    film: { width: 64, height: 48 },
    lights: [{ type: 'environment', radiance: 10 }],
    shapes: [
      ...[0, 1, 2].flatMap((axis) => [-1, 1].flatMap((side) => wall(axis, side, openings, thickness))),
      ...(pane ? openings.map((opening) => ({ type: 'quad', corners: cornersOf(opening), material: pane })) : []),
      box(
        [
          [-0.9, 0.3],
          [0.7, 0.75],
          [-0.6, 0.2],
        ],
        grey([0.6, 0.3, 0.2]),
      ),
      box(
        [
          [-0.4, -0.2],
          [0.001, 0.7],
          [-0.3, -0.1],
        ],
        grey(0.3),
      ),
      box(
        [
          [-1.6, -0.4],
          [0.001, 1.8],
          [-1.99, -1.5],
        ],
        grey([0.3, 0.4, 0.6]),
      ),
      ...shapes,
    ],
    ...fields,
  };
}
