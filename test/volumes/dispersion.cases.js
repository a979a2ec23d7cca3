import test from 'ava';
import { meanColor } from '../support/frames.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { backlit, glass, slab, throughLayers } from './scenes.js';

/** The index at a wavelength in nanometres, from KHR_materials_dispersion. */
const cauchy = (ior, dispersion, nm) => ior + ((ior - 1) / (20 / dispersion)) * (523655 / nm ** 2 - 1.5168);

/** The dominant wavelengths of red, green and blue in sRGB. */
const PRIMARIES = [611, 549, 464];

test.serial('dispersive glass reflects each colour by the index of its wavelength', async (t) => {
  const scene = backlit([slab(-1, 1, glass(2, { dispersion: 10 }))]);
  const expected = PRIMARIES.map((nm) => throughLayers(1, cauchy(2, 10, nm), 1));
  // A channel is a band and not one wavelength. The bias allowed for that is a third of what parts red from blue.
  agrees(t, await overSeeds(scene, { spp: 256, statistic: meanColor, bias: 0.03 }), expected, 0.05);
});

test.serial('a prism sends each colour where Snell’s law does', async (t) => {
  // Light goes straight in at z = 0, and leaves by a face that is tilted by 30 degrees, for a sun of half a degree.
  const tilt = Math.PI / 6;
  const wedge = Math.tan(tilt);
  const positions = [-1, 1].flatMap((y) => [-1, y, 0, 1, y, 0, 1, y, -2 * wedge]);
  const indices = [0, 2, 1, 3, 4, 5, 0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 2, 0, 3, 2, 3, 5];
  const prism = { type: 'mesh', positions, indices, material: glass(1.6, { dispersion: 2 }) };
  for (const [channel, nm] of PRIMARIES.entries()) {
    const deviation = Math.asin(cauchy(1.6, 2, nm) * Math.sin(tilt)) - tilt;
    const frame = await renderHere(
      {
        camera: { type: 'orthographic', position: [0, 0, 4], target: [0, 0, 0] },
        film: { width: 4, height: 4 },
        shapes: [{ ...prism, transform: { scale: 10 } }],
        lights: [{ type: 'directional', direction: [-Math.sin(deviation), 0, Math.cos(deviation)], angle: 0.1 }],
      },
      { spp: 64 },
    );
    const color = meanColor(frame);
    t.true(color[channel] > 0, `${nm} nm`);
    t.is(color.filter((part) => part > 0).length, 1, `${nm} nm gives ${color}`);
  }
});

test.serial(
  'plain glass in dispersive glass of the same index has a boundary for all colours but yellow',
  async (t) => {
    const scene = backlit([slab(-1, 1, glass(2, { dispersion: 20 })), slab(-0.5, 0.5, glass(2), { width: 2 })]);
    const expected = PRIMARIES.map((nm) => throughLayers(1, cauchy(2, 20, nm), 2, cauchy(2, 20, nm), 1));
    agrees(t, await overSeeds(scene, { spp: 256, statistic: meanColor, bias: 0.06 }), expected, 0.08);
  },
);

test.serial('a path that meets no dispersive surface keeps all its colours', async (t) => {
  const aside = { type: 'sphere', center: [50, 0, 0], material: glass(1.5, { dispersion: 1 }) };
  t.deepEqual(meanColor(await renderHere(backlit([aside]), { spp: 1 })), [1, 1, 1]);
});
