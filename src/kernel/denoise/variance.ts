import { broadcast, maxLanes, over, scale, times } from '../math/vector';
import { Slice } from '../memory/arrays';
import { DenoiseCanvas, LANES, patchSum, setVector } from './canvas';

function poolRow(canvas: DenoiseCanvas, source: Slice<f32>, target: Slice<f32>, start: i32, share: f32): void {
  for (let at = start; at < start + canvas.width; at += LANES) {
    const count = maxLanes(broadcast(1), patchSum(canvas.inside, at, canvas.stride));
    const around = over(patchSum(source, at, canvas.stride), count);
    setVector(target, at, times(canvas.inside.vector(at), maxLanes(source.vector(at), scale(around, share))));
  }
}

/** A pixel whose few samples all missed the rare bright paths looks certain. Its neighbours' variance corrects that. */
export function poolVariance(canvas: DenoiseCanvas, source: Slice<f32>, target: Slice<f32>, share: f32): void {
  for (let y = 0; y < canvas.height; y++) poolRow(canvas, source, target, y * canvas.stride, share);
}
