// Sorts a sample's light into the layers that add up to the picture.

import { broadcast, minus, plus, Spectrum, times } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrowSlice } from '../memory/scratch';
import { Lobe } from '../records/bsdf';
import { Light } from '../records/light';
import { LightLayers, LobeLayer } from '../records/light-layers';
import { diffuseShareOf, lobeOf, PathTag } from '../records/path-tag';
import { view } from '../records/view';
import { world } from '../records/world';

export function lightLayers(): LightLayers {
  return changetype<LightLayers>(view.lightLayers);
}

export function clearLayers(layers: Slice<Spectrum>): void {
  for (let layer = 0; layer < lightLayers().count; layer++) layers.set(layer, broadcast(0));
}

export function copyLayers(to: Slice<Spectrum> | null, from: Slice<Spectrum> | null): void {
  if (!to || !from) return;
  for (let layer = 0; layer < lightLayers().count; layer++) to.set(layer, from.get(layer));
}

/** Null if the picture has no such layers. */
export function borrowLayers(): Slice<Spectrum> | null {
  return view.lightLayers ? borrowSlice<Spectrum>(lightLayers().count) : null;
}

function addToLayer(layers: Slice<Spectrum>, layer: i32, value: Spectrum): void {
  layers.set(layer, plus(layers.get(layer), value));
}

function addByLobe(layers: Slice<Spectrum>, value: Spectrum, tag: PathTag): void {
  const lobe = lobeOf(tag);
  if (lobe === Lobe.None || lobe === Lobe.Phase) {
    addToLayer(layers, lobe === Lobe.None ? LobeLayer.Emission : LobeLayer.Volume, value);
    return;
  }
  const diffuse = times(value, diffuseShareOf(tag));
  addToLayer(layers, LobeLayer.Diffuse, diffuse);
  addToLayer(layers, lobe & Lobe.Transmission ? LobeLayer.Transmission : LobeLayer.Specular, minus(value, diffuse));
}

export function addToLayers(layers: Slice<Spectrum>, value: Spectrum, light: Light | null, tag: PathTag): void {
  if (lightLayers().hasLobes) addByLobe(layers, value, tag);
  const layerOfLight = lightLayers().layerOfLight;
  if (!layerOfLight) return;
  const layer = layerOfLight.get(light ? light.id : world.lights.count) as i32;
  if (layer < lightLayers().count) addToLayer(layers, layer, value);
}
