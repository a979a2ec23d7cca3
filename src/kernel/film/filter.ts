// Filter importance sampling (Ernst et al. 2006): a sample is placed about its pixel with the filter's own pdf and
// counts for that pixel alone. So tiles are independent, and no pixel's noise spreads to its neighbours.

import { minInt } from '../math/scalar';
import { Vec3, vec3 } from '../math/vector';
import { PixelFilter } from '../records/filter';

/** (x, y, weight): an offset from the pixel's centre. */
export function sampleFilter(filter: PixelFilter, u: f32, v: f32): Vec3 {
  const across = u * filter.binCount;
  const down = v * filter.binCount;
  const column = filter.bins.at(across as i32);
  const row = filter.bins.at(down as i32);
  return vec3(
    column.start + column.width * (across - floor<f32>(across)),
    row.start + row.width * (down - floor<f32>(down)),
    column.weight * row.weight,
  );
}

function filterValue(filter: PixelFilter, offset: f32): f32 {
  const step = ((abs<f32>(offset) / filter.radius) * (filter.profileCount as f32)) as i32;
  return filter.profile.get(minInt(step, filter.profileCount - 1));
}

/** (pixel, weight) along one axis: a pixel within the radius of `position`, chosen by the size of the filter there. */
export function choosePixel(filter: PixelFilter, position: f32, u: f32): Vec3 {
  const first = floor<f32>(position - filter.radius + 0.5);
  const end = floor<f32>(position + filter.radius + 0.5);
  let total: f32 = 0;
  for (let pixel = first; pixel < end; pixel++) total += abs<f32>(filterValue(filter, pixel + 0.5 - position));
  let rest = u * total;
  for (let pixel = first; pixel < end; pixel++) {
    const value = filterValue(filter, pixel + 0.5 - position);
    rest -= abs<f32>(value);
    if (rest < 0 || pixel + 1 === end) return vec3(pixel, copysign<f32>(total, value), 0);
  }
  return vec3(first, 0, 0);
}
