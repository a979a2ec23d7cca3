// The poster's meshes, as inline shapes.

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** A sheet of `columns` by `rows` quads. `point` takes u and v from 0 to 1; the front is where they run counter-clockwise. */
export function sheet(columns, rows, point, more = {}) {
  const uvs = range(rows + 1).flatMap((row) => range(columns + 1).map((column) => [column / columns, row / rows]));
  const indices = range(rows).flatMap((row) =>
    range(columns).flatMap((column) => {
      const [a, b] = [row, row + 1].map((line) => line * (columns + 1) + column);
      return [a, a + 1, b + 1, a, b + 1, b];
    }),
  );
  const positions = uvs.flatMap(([u, v]) => point(u, v));
  return { type: 'mesh', positions, indices, uvs: uvs.flat(), shading: 'smooth', creaseAngle: 35, ...more };
}

/** Turns a profile of [radius, height], which runs upwards on the outside, about the Y axis. */
export function lathe(profile, more, sides = 128) {
  const point = (u, v) => {
    const [radius, height] = profile[Math.round(v * (profile.length - 1))];
    const angle = 2 * Math.PI * (u % 1);
    return [radius * Math.sin(angle), height, radius * Math.cos(angle)];
  };
  return sheet(sides, profile.length - 1, point, more);
}

/** Part of a circle for a profile, between two angles in degrees. */
export const arc = ([x, y], radius, from, to, steps = 8) =>
  range(steps + 1).map((step) => {
    const angle = ((from + ((to - from) * step) / steps) * Math.PI) / 180;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });

/** A cube of side 2 with round edges, whose faces have melted a little. */
export function iceCube(more) {
  const point = (u, v) => {
    const [around, up] = [2 * Math.PI * (u % 1), Math.PI * v];
    const ring = v === 1 ? 0 : Math.sin(up);
    const direction = [ring * Math.sin(around), -Math.cos(up), ring * Math.cos(around)];
    const norm = direction.reduce((sum, part) => sum + part ** 10, 0) ** 0.1;
    const [x, y, z] = direction.map((part) => part / norm);
    const melt = 1 + 0.018 * Math.sin(3.1 * x + 2.3 * y + 1) * Math.sin(2.7 * z - 1.9 * y);
    return [x * melt, y * melt, z * melt];
  };
  return sheet(96, 48, point, { creaseAngle: 180, ...more });
}

/** A round brilliant of radius 1, with its girdle at y = 0: rings of eight corners, each turned half a step from the last. */
export function brilliant(more) {
  const rings = [
    [0, -0.86, 0],
    [0.42, -0.52, 1],
    [1, -0.02, 0],
    [1, 0.01, 1],
    [0.8, 0.17, 0],
    [0.56, 0.32, 1],
    [0, 0.32, 0],
  ];
  const positions = rings.flatMap(([radius, height, turn]) =>
    range(8).flatMap((corner) => {
      const angle = ((2 * corner + turn) * Math.PI) / 8;
      return [radius * Math.sin(angle), height, radius * Math.cos(angle)];
    }),
  );
  const indices = range(rings.length - 1).flatMap((ring) =>
    range(8).flatMap((corner) => {
      const [a, b] = [corner, (corner + 1) % 8].map((each) => 8 * ring + each);
      const [c, d] = [a + 8, b + 8];
      return rings[ring][2] === 0 ? [a, b, c, c, b, d] : [a, b, d, a, d, c];
    }),
  );
  return { type: 'mesh', positions, indices, shading: 'flat', ...more };
}

/** An upright triangular prism whose edges are rounded, so that they catch the light. */
export function bevelledPrism(radius, height, more) {
  const bevel = 0.012;
  const corners = range(3).flatMap((corner) => {
    const angle = (2 * Math.PI * corner) / 3;
    const center = [Math.cos(angle), Math.sin(angle)].map((part) => part * (radius - 2 * bevel));
    return arc(center, bevel, 120 * corner - 60, 120 * corner + 60);
  });
  const profile = [
    [0, 0],
    [1, 0],
    ...arc([1 - bevel, height - bevel], bevel, 0, 90, 4).map(([x, y]) => [1 - (1 - x) / (radius / 2), y]),
    [0, height],
  ];
  const point = (u, v) => {
    const [z, x] = corners[Math.round(u * corners.length) % corners.length];
    const [scale, y] = profile[Math.round(v * (profile.length - 1))];
    return [scale * x, y, scale * z];
  };
  return sheet(corners.length, profile.length - 1, point, { shading: 'flat', ...more });
}
