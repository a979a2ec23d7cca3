// The part of the film over which chains move: the window, and the margin from which its filter still gathers light.
import { clamp, lerp } from '../../math/scalar';
import { average, Spectrum } from '../../math/vector';
import { Slice } from '../../memory/arrays';
import { task } from '../../records/task';
import { view } from '../../records/view';

/** The importance map has this many cells each way. */
export const enum ImportanceGrid {
  Side = 16,
}

function margin(): f32 {
  return view.filter.radius - 0.5;
}

export function filmXAt(u: f32): f32 {
  return (view.windowX as f32) - margin() + u * ((view.windowWidth as f32) + 2 * margin());
}

export function filmYAt(v: f32): f32 {
  return (view.windowY as f32) - margin() + v * ((view.windowHeight as f32) + 2 * margin());
}

/** The area is in pixels. */
export function domainArea(): f32 {
  return ((view.windowWidth as f32) + 2 * margin()) * ((view.windowHeight as f32) + 2 * margin());
}

/** A film coordinate in cells of the importance map, from the centre of the first. */
function inCells(position: f32, start: i32, size: i32): f32 {
  const side = ImportanceGrid.Side as f32;
  return clamp(((position - (start as f32)) / (size as f32)) * side - 0.5, 0, side - 1.001);
}

export function cellAt(filmX: f32, filmY: f32): i32 {
  const column = nearest<f32>(inCells(filmX, view.windowX, view.windowWidth)) as i32;
  return (nearest<f32>(inCells(filmY, view.windowY, view.windowHeight)) as i32) * ImportanceGrid.Side + column;
}

/** The batch's shared bytes are the importance map, if there is one. */
function importanceAt(filmX: f32, filmY: f32): f32 {
  if (task.sharedBytes === 0) return 1;
  const x = inCells(filmX, view.windowX, view.windowWidth);
  const y = inCells(filmY, view.windowY, view.windowHeight);
  const upper = changetype<Slice<f32>>(task.shared).from((y as i32) * ImportanceGrid.Side + (x as i32));
  const lower = upper.from(ImportanceGrid.Side);
  const across = x - floor<f32>(x);
  return lerp(lerp(upper.get(0), upper.get(1), across), lerp(lower.get(0), lower.get(1), across), y - floor<f32>(y));
}

/** The target function. It takes the mean of the channels, since by luminance blue light would stay noisy. */
export function targetOf(filmX: f32, filmY: f32, radiance: Spectrum): f32 {
  return average(f32x4.abs(radiance)) * importanceAt(filmX, filmY);
}
