import { decodeOrThrow } from '../codec/decode.js';
import { tidy } from '../codec/tidy.js';
import {
  type AutoIntegrator,
  type CandidateName,
  type Integrator,
  integrator as integratorCodec,
  isCandidate,
  type SceneIntegrator,
} from './integrator.js';

type DepthLimits = Omit<AutoIntegrator, 'type' | 'ifChosen'>;

const depthLimitsOf = ({ maxDepth, minDepth, countCrossings }: DepthLimits): DepthLimits => ({
  maxDepth,
  minDepth,
  countCrossings,
});

const withDefaults = (type: CandidateName): Integrator => decodeOrThrow(integratorCodec, { type });

/** What `auto` becomes if it chooses `type`. Any other integrator stays as it is. */
export function resolveAuto(current: SceneIntegrator, type: CandidateName): Integrator {
  if (current.type !== 'auto') return current;
  const { ifChosen } = current;
  return { ...(ifChosen?.type === type ? ifChosen : withDefaults(type)), ...depthLimitsOf(current) };
}

/**
 * Another algorithm for the same picture: what decides which paths count carries over to `fresh`, which has its
 * defaults. `auto` also keeps the options of the one that it replaces, so that choosing that one equals naming it.
 */
export function switchIntegrator(current: SceneIntegrator, fresh: SceneIntegrator): SceneIntegrator {
  if (fresh.type === current.type) return current;
  if (!('minDepth' in current && 'minDepth' in fresh)) return fresh;
  if (current.type === 'auto' && isCandidate(fresh.type)) return resolveAuto(current, fresh.type);
  const switched = { ...fresh, ...depthLimitsOf(current) };
  if (switched.type !== 'auto' || !isCandidate(current.type)) return switched;
  const ifChosen = { ...current, ...depthLimitsOf(fresh) };
  const hasOptions = Object.keys(tidy(integratorCodec, ifChosen) as object).some((key) => key !== 'type');
  return hasOptions ? { ...switched, ifChosen } : switched;
}
