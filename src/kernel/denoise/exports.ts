import { DenoiseCanvas, NoisyPlanes, RgbPlanes } from './canvas';
import { DenoisePass, filterMeans } from './means';
import { poolVariance } from './variance';

export function denoisePass(canvas: usize, pass: usize, source: usize, target: usize): void {
  filterMeans(
    changetype<DenoiseCanvas>(canvas),
    changetype<DenoisePass>(pass),
    changetype<NoisyPlanes>(source),
    changetype<NoisyPlanes>(target),
  );
}

export function denoiseVariance(canvas: usize, source: usize, target: usize, share: f32): void {
  for (let channel = 0; channel < 3; channel++) {
    const from = changetype<RgbPlanes>(source).channel(channel);
    poolVariance(changetype<DenoiseCanvas>(canvas), from, changetype<RgbPlanes>(target).channel(channel), share);
  }
}
