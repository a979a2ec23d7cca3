import { scale } from '../../../domain/matrix.js';
import type { IntegratorInput } from '../../../domain/scene/integrator.js';
import type { LightInput } from '../../../domain/scene/light.js';
import type { MaterialInput } from '../../../domain/scene/material.js';
import type { Plugin } from '../xml/plugin.js';

/** An integrator, and what it brings to the scene. */
interface Method {
  readonly integrator?: IntegratorInput;
  readonly lamp?: LightInput;
  /** In place of every mesh's own. */
  readonly material?: MaterialInput;
}

const PATH: IntegratorInput = { type: 'path' };
const DIRECT: IntegratorInput = { type: 'path', maxDepth: 2 };

const plain = (integrator: IntegratorInput) => (): Method => ({ integrator });

/** White surfaces under one point light, whose `energy` is its power. */
function simple(plugin: Plugin): Method {
  const [position, power] = ['position', 'energy'].map((name) => plugin.vector(name) ?? plugin.fail(`needs "${name}"`));
  const lamp = position && power && ({ type: 'point', position, intensity: scale(power, 0.25 / Math.PI) } as const);
  return { integrator: DIRECT, lamp: lamp && plugin.trace(lamp), material: { type: 'lambert', albedo: 1 } };
}

/** Nori's exercises name one estimator in several ways. */
const TYPES: Readonly<Record<string, (plugin: Plugin) => Method>> = {
  path: plain(PATH),
  path_simple: plain(PATH),
  path_ems: plain(PATH),
  path_mis: plain(PATH),
  path_mats: plain({ ...PATH, lightSampling: false }),
  direct: plain(DIRECT),
  direct_ems: plain(DIRECT),
  direct_mis: plain(DIRECT),
  direct_mats: plain({ ...DIRECT, lightSampling: false }),
  // Direct light, seen through any number of mirrors and panes.
  whitted: plain({ ...DIRECT, specularDepth: 64 }),
  normals: plain({ type: 'normals', mapping: 'absolute' }),
  ao: plain({ type: 'ao' }),
  av: (plugin) => ({ integrator: plugin.trace({ type: 'ao', distance: plugin.number('length'), background: 1 }) }),
  photonmapper: (plugin) => ({
    integrator: plugin.trace({
      type: 'photon',
      photons: plugin.number('photonCount'),
      // A radius of 0 is to be chosen by the renderer.
      radius: plugin.number('photonRadius') || undefined,
      finalGather: false,
    }),
  }),
  simple,
};

export function readMethod(plugin: Plugin | undefined): Method {
  return plugin?.choose(TYPES, 'the path tracer stands in')?.(plugin) ?? {};
}
