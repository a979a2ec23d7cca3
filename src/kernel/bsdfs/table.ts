// The table of models: one case for each in every switch that applies to it.
import { Frame } from '../math/frame';
import { broadcast, Spectrum, times, Vec3, zOf } from '../math/vector';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering, TransportMode } from '../records/bsdf';
import { Surface } from '../records/surface';
import { bounceHighlight, evaluateHighlight, HighlightMaterial } from './highlight';
import { sampleDiffuse } from './lobes';
import { BlinnPhongMaterial, lookUpBlinnPhong } from './models/blinn-phong';
import { bounceCoat, Coat, CoatMaterial, crossCoat, evaluateCoat, lookUpCoat, sampleCoat } from './models/coat';
import { Conductor, lookUpConductor, sampleConductor } from './models/conductor';
import {
  bounceDielectric,
  Dielectric,
  DielectricMaterial,
  evaluateDielectric,
  lookUpDielectric,
  sampleDielectric,
} from './models/dielectric';
import { bounceDisney, crossDisney, evaluateDisney, sampleDisney } from './models/disney';
import { Disney, DisneyMaterial, lookUpDisney } from './models/disney-record';
import { crossFiltered, Filtered, FilteredMaterial, filterSample, lookUpFiltered } from './models/filtered';
import { bounceGlossy, evaluateGlossy, Glossy, GlossyMaterial, lookUpGlossy, sampleGlossy } from './models/glossy';
import { evaluateLambert, LambertMaterial, lookUpLambert, sampleLambert } from './models/lambert';
import { bounceMix, crossMix, evaluateMix, lookUpMix, Mix, MixMaterial, sampleMix } from './models/mix';
import { evaluateOrenNayar, lookUpOrenNayar, OrenNayar, OrenNayarMaterial } from './models/oren-nayar';
import { evaluatePhong, lookUpPhong, Phong, PhongMaterial, samplePhong } from './models/phong';
import {
  bouncePlastic,
  evaluatePlastic,
  lookUpPlastic,
  Plastic,
  PlasticMaterial,
  samplePlastic,
} from './models/plastic';
import { bounceThinGlass, crossThinGlass, lookUpThinGlass, ThinGlass, ThinGlassMaterial } from './models/thin-glass';
import { lookUpTilted, Tilted } from './models/tilted';
import {
  evaluateTranslucent,
  lookUpTranslucent,
  sampleTranslucent,
  Translucent,
  TranslucentMaterial,
} from './models/translucent';
import {
  bounceTwoFaced,
  evaluateTwoFaced,
  lookUpTwoFaced,
  sampleTwoFaced,
  TwoFaced,
  TwoFacedMaterial,
} from './models/two-faced';
import { evaluateWard, lookUpWard, sampleWard, Ward, WardMaterial } from './models/ward';
import { borrowScattering, flippedWith, Model, setNothing } from './scattering';
import { bounceInFrame, evaluateBsdf, sampleInFrame } from './shading-frame';
import { TiltedMaterial } from './tilt';

/** Closer to the horizon than this, the models' divisions could overflow. */
const MIN_COSINE: f32 = 1e-7;

function lookUpModel(material: Material, surface: Surface, frame: Frame): Scattering {
  switch (material.kind) {
    case Model.Lambert:
      return lookUpLambert(changetype<LambertMaterial>(material), surface);
    case Model.OrenNayar:
      return lookUpOrenNayar(changetype<OrenNayarMaterial>(material), surface);
    case Model.Conductor:
      return lookUpConductor(changetype<HighlightMaterial>(material), surface);
    case Model.Dielectric:
      return lookUpDielectric(changetype<DielectricMaterial>(material), surface);
    case Model.ThinGlass:
      return lookUpThinGlass(changetype<ThinGlassMaterial>(material), surface);
    case Model.Plastic:
      return lookUpPlastic(changetype<PlasticMaterial>(material), surface);
    case Model.Glossy:
      return lookUpGlossy(changetype<GlossyMaterial>(material), surface);
    case Model.Phong:
      return lookUpPhong(changetype<PhongMaterial>(material), surface);
    case Model.BlinnPhong:
      return lookUpBlinnPhong(changetype<BlinnPhongMaterial>(material), surface);
    case Model.Translucent:
      return lookUpTranslucent(changetype<TranslucentMaterial>(material), surface);
    case Model.Disney:
      return lookUpDisney(changetype<DisneyMaterial>(material), surface);
    case Model.Ward:
      return lookUpWard(changetype<WardMaterial>(material), surface);
    case Model.TwoFaced:
      return lookUpTwoFaced(changetype<TwoFacedMaterial>(material), surface, frame);
    case Model.Coat:
      return lookUpCoat(changetype<CoatMaterial>(material), surface, frame);
    case Model.Mix:
      return lookUpMix(changetype<MixMaterial>(material), surface, frame);
    case Model.Filtered:
      return lookUpFiltered(changetype<FilteredMaterial>(material), surface, frame);
    case Model.Tilted:
      return lookUpTilted(changetype<TiltedMaterial>(material), surface, frame);
    default:
      // Black and invisible surfaces have no lobes.
      return borrowScattering<Scattering>(material.kind, broadcast(material.kind === Model.Invisible ? 1 : 0), 0, 0);
  }
}

/** A material's parameters at a point. `frame` is the one that it will be used in. */
export function lookUp(material: Material, surface: Surface, frame: Frame): Scattering {
  const baked = material.baked;
  return baked ? baked : lookUpModel(material, surface, frame);
}

function evaluateModel(scattering: Scattering, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  switch (scattering.kind) {
    case Model.OrenNayar:
      evaluateOrenNayar(changetype<OrenNayar>(scattering), wo, wi, out);
      break;
    case Model.Conductor:
      evaluateHighlight(changetype<Conductor>(scattering).highlight, wo, wi, out);
      break;
    case Model.Dielectric:
      evaluateDielectric(changetype<Dielectric>(scattering), wo, wi, mode, out);
      break;
    case Model.Plastic:
      evaluatePlastic(changetype<Plastic>(scattering), wo, wi, out);
      break;
    case Model.Glossy:
      evaluateGlossy(changetype<Glossy>(scattering), wo, wi, out);
      break;
    case Model.Phong:
      evaluatePhong(changetype<Phong>(scattering), wo, wi, mode, out);
      break;
    case Model.Translucent:
      evaluateTranslucent(changetype<Translucent>(scattering), wo, wi, out);
      break;
    case Model.Disney:
      evaluateDisney(changetype<Disney>(scattering), wo, wi, mode, out);
      break;
    case Model.Ward:
      evaluateWard(changetype<Ward>(scattering), wo, wi, out);
      break;
    case Model.TwoFaced:
      evaluateTwoFaced(changetype<TwoFaced>(scattering), wo, wi, mode, out);
      break;
    case Model.Coat:
      evaluateCoat(changetype<Coat>(scattering), wo, wi, mode, out);
      break;
    case Model.Mix:
      evaluateMix(changetype<Mix>(scattering), wo, wi, mode, out);
      break;
    case Model.BlinnPhong:
    case Model.Filtered:
      evaluateScattering(changetype<Filtered>(scattering).inner, wo, wi, mode, out);
      out.value = times(out.value, changetype<Filtered>(scattering).factorFor(wo));
      break;
    case Model.Tilted:
      evaluateBsdf(changetype<Tilted>(scattering).bsdf, wo, wi, mode, out);
      break;
    default:
      setNothing(out);
  }
}

function sampleModel(scattering: Scattering, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  switch (scattering.kind) {
    case Model.OrenNayar:
      return sampleDiffuse(scattering, wo, mode, u, sample);
    case Model.Conductor:
      return sampleConductor(changetype<Conductor>(scattering), wo, u, sample);
    case Model.ThinGlass:
      return bounceThinGlass(changetype<ThinGlass>(scattering), wo, sample);
    case Model.Dielectric:
      return sampleDielectric(changetype<Dielectric>(scattering), wo, mode, u, sample);
    case Model.Plastic:
      return samplePlastic(changetype<Plastic>(scattering), wo, mode, u, sample);
    case Model.Glossy:
      return sampleGlossy(changetype<Glossy>(scattering), wo, mode, u, sample);
    case Model.Phong:
      return samplePhong(changetype<Phong>(scattering), wo, mode, u, sample);
    case Model.Translucent:
      return sampleTranslucent(changetype<Translucent>(scattering), wo, mode, u, sample);
    case Model.Disney:
      return sampleDisney(changetype<Disney>(scattering), wo, mode, u, sample);
    case Model.Ward:
      return sampleWard(changetype<Ward>(scattering), wo, mode, u, sample);
    case Model.TwoFaced:
      return sampleTwoFaced(changetype<TwoFaced>(scattering), wo, mode, u, sample);
    case Model.Coat:
      return sampleCoat(changetype<Coat>(scattering), wo, mode, u, sample);
    case Model.Mix:
      return sampleMix(changetype<Mix>(scattering), wo, mode, u, sample);
    case Model.BlinnPhong:
    case Model.Filtered: {
      const filtered = changetype<Filtered>(scattering);
      return sampleScattering(filtered.inner, wo, mode, u, sample) && filterSample(filtered, wo, sample);
    }
    case Model.Tilted:
      return sampleInFrame(changetype<Tilted>(scattering).bsdf, wo, mode, u, sample);
    default:
      return false;
  }
}

function bounceModel(scattering: Scattering, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  switch (scattering.kind) {
    case Model.Conductor:
      return bounceHighlight(changetype<Conductor>(scattering).highlight, wo, side, 1, sample);
    case Model.ThinGlass:
      return bounceThinGlass(changetype<ThinGlass>(scattering), wo, sample);
    case Model.Dielectric:
      return bounceDielectric(changetype<Dielectric>(scattering), wo, side, mode, sample);
    case Model.Plastic:
      return bouncePlastic(changetype<Plastic>(scattering), wo, side, sample);
    case Model.Glossy:
      return bounceGlossy(changetype<Glossy>(scattering), wo, side, sample);
    case Model.Disney:
      return bounceDisney(changetype<Disney>(scattering), wo, side, mode, sample);
    case Model.TwoFaced:
      return bounceTwoFaced(changetype<TwoFaced>(scattering), wo, side, mode, sample);
    case Model.Coat:
      return bounceCoat(changetype<Coat>(scattering), wo, side, mode, sample);
    case Model.Mix:
      return bounceMix(changetype<Mix>(scattering), wo, side, mode, sample);
    case Model.BlinnPhong:
    case Model.Filtered: {
      const filtered = changetype<Filtered>(scattering);
      return bounceScattering(filtered.inner, wo, side, mode, sample) && filterSample(filtered, wo, sample);
    }
    case Model.Tilted:
      return bounceInFrame(changetype<Tilted>(scattering).bsdf, wo, side, mode, sample);
    default:
      return false;
  }
}

export function crossScattering(scattering: Scattering, wo: Vec3): Spectrum {
  switch (scattering.kind) {
    case Model.Invisible:
      return broadcast(1);
    case Model.ThinGlass:
      return crossThinGlass(changetype<ThinGlass>(scattering), wo);
    case Model.Disney:
      return crossDisney(changetype<Disney>(scattering), wo);
    case Model.Coat:
      return crossCoat(changetype<Coat>(scattering), wo);
    case Model.Mix:
      return crossMix(changetype<Mix>(scattering), wo);
    case Model.Filtered:
      return crossFiltered(changetype<Filtered>(scattering), wo);
    case Model.Tilted: {
      const bsdf = changetype<Tilted>(scattering).bsdf;
      return crossScattering(bsdf.scattering, bsdf.project(wo));
    }
    default:
      return broadcast(0);
  }
}

// These three show a model that is not `sided` the front of the surface, whichever side `wo` is on. Lambert's is so
// common and so cheap that it skips the call.

/** Has a z below 0 if directions must be flipped for the model. */
function flipFor(scattering: Scattering, wo: Vec3): Vec3 {
  return scattering.sided ? broadcast(0) : wo;
}

export function evaluateScattering(
  scattering: Scattering,
  wo: Vec3,
  wi: Vec3,
  mode: TransportMode,
  out: BsdfValue,
): void {
  const flip = flipFor(scattering, wo);
  const onward = flippedWith(wi, flip);
  const cosine = scattering.sided ? abs<f32>(zOf(onward)) : zOf(onward);
  if (!(cosine > MIN_COSINE && abs<f32>(zOf(wo)) > MIN_COSINE)) setNothing(out);
  else if (scattering.kind === Model.Lambert) evaluateLambert(scattering, onward, out);
  else evaluateModel(scattering, flippedWith(wo, flip), onward, mode, out);
}

export function sampleScattering(
  scattering: Scattering,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  if (!(abs<f32>(zOf(wo)) > MIN_COSINE)) return false;
  const flip = flipFor(scattering, wo);
  const found =
    scattering.kind === Model.Lambert
      ? sampleLambert(scattering, u, sample)
      : sampleModel(scattering, flippedWith(wo, flip), mode, u, sample);
  sample.wi = flippedWith(sample.wi, flip);
  return found;
}

export function bounceScattering(
  scattering: Scattering,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
): bool {
  const wanted = Lobe.Specular | side;
  if ((scattering.lobes & wanted) !== wanted || !(abs<f32>(zOf(wo)) > MIN_COSINE)) return false;
  const flip = flipFor(scattering, wo);
  const found = bounceModel(scattering, flippedWith(wo, flip), side, mode, sample);
  sample.wi = flippedWith(sample.wi, flip);
  return found;
}
