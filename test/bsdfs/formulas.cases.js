// The models against their papers' formulas, written here the plain way, with angles and in double precision.
import test from 'ava';
import { near } from '../support/near.js';
import { albedoOf, toleranceOf } from './checks.js';
import { direction, dot, Importance, Lobe, shaded, UP } from './probe.js';

const { acos, asin, cos, exp, PI, sin, sqrt, tan } = Math;
const [wo, wi] = [direction(60, 10), direction(35, 170)];
const [thetaO, thetaI] = [acos(wo[2]), acos(wi[2])];
const half = wo.map((x, axis) => (x + wi[axis]) / sqrt(2 + 2 * dot(wo, wi)));
const [thetaH, thetaD] = [acos(half[2]), acos(dot(wo, half))];

const brdfOf = (material) => shaded(material).evaluate(wo, wi).value[0] / wi[2];
const inside = (angle, ior) => asin(sin(angle) / ior);
function polarised(angle, ior) {
  const bent = inside(angle, ior);
  return [(sin(angle - bent) / sin(angle + bent)) ** 2, (tan(angle - bent) / tan(angle + bent)) ** 2];
}
const mean = ([a, b]) => (a + b) / 2;
const fresnel = (angle, ior) => mean(polarised(angle, ior));
const inAndOut = (ior) => ((1 - fresnel(thetaO, ior)) * (1 - fresnel(thetaI, ior))) / ior ** 2;
const beckmann = (alpha) => exp(-((tan(thetaH) / alpha) ** 2)) / (PI * alpha ** 2 * cos(thetaH) ** 4);
const ggx = (alpha) => alpha ** 2 / (PI * cos(thetaH) ** 4 * (alpha ** 2 + tan(thetaH) ** 2) ** 2);
const smith = (alpha) => [thetaO, thetaI].reduce((g, angle) => (2 * g) / (1 + Math.hypot(1, alpha * tan(angle))), 1);
const fourCosines = 4 * wo[2] * wi[2];

test('microfacet lobes have their distributions, with α as the roughness', (t) => {
  const metal = (distribution) => brdfOf({ type: 'conductor', fresnel: 'none', roughness: 0.3, distribution });
  const exponent = 2 / 0.3 ** 2 - 2;
  near(t, metal('ggx'), (ggx(0.3) * smith(0.3)) / fourCosines);
  near(t, metal('beckmann'), beckmann(0.3) / fourCosines);
  near(t, metal('phong'), (((exponent + 2) / (2 * PI)) * cos(thetaH) ** exponent) / fourCosines, 1e-4);
});

test('the tangent follows u, turned by the angle or the map', (t) => {
  const brushed = { type: 'conductor', roughness: 0.5, roughnessV: 0.05 };
  const widest = (material, place) => {
    const bsdf = shaded({ ...brushed, ...material }, place);
    const values = [0, 45, 90, 135].map((azimuth) => bsdf.evaluate(UP, direction(40, azimuth)).value[0]);
    return 45 * values.indexOf(Math.max(...values));
  };
  t.is(widest({}), 0);
  t.is(widest({}, { dpdu: [0, 3, 0], dpdv: [-1, 0, 0] }), 90);
  t.is(widest({ tangentAngle: 0.125 }), 45);
  t.is(widest({ tangentMap: [0, 1, 0.5] }), 135);
  t.is(widest({ tangentAngle: 0.125 }, { dpdv: [0, -1, 0] }), 135);
});

test('a conductor reflects by its complex index', (t) => {
  const reflected = (material, from) => shaded({ type: 'conductor', ...material }).bounce(from, Lobe.Reflection).weight;
  near(t, reflected({ metal: 'Au' }, UP), ((0.1431 - 1) ** 2 + 3.9832 ** 2) / ((0.1431 + 1) ** 2 + 3.9832 ** 2));
  near(t, reflected({ eta: 1.5, k: 0 }, wo), fresnel(thetaO, 1.5));
  near(t, reflected({ eta: 0, k: 1 }, wo), 1);
  // From the complex amplitudes for an index of 2 + 3i at 60°.
  near(t, reflected({ eta: 2, k: 3 }, wo), 0.5449296);
});

test('glass follows Snell and Fresnel, and scales radiance alone by 1/η²', (t) => {
  const glass = shaded({ type: 'dielectric', specular: 0.5, transmittance: 0.8 });
  const refracted = glass.bounce(wo, Lobe.Transmission);
  const through = 0.8 * (1 - fresnel(thetaO, 1.5));
  near(t, glass.bounce(wo, Lobe.Reflection).weight, 0.5 * fresnel(thetaO, 1.5));
  near(t, refracted.wi, direction(180 - (inside(thetaO, 1.5) * 180) / PI, 190));
  near(t, [refracted.weight[0], refracted.eta, glass.eta], [through / 2.25, 1.5, 1.5]);
  near(t, glass.bounce(wo, Lobe.Transmission, Importance).weight, through);
  t.is(glass.bounce(direction(130), Lobe.Transmission), undefined);
});

test('rough glass refracts by Walter’s formula', (t) => {
  const below = direction(140, 200);
  const sum = wo.map((x, axis) => -x - 1.5 * below[axis]);
  const facet = sum.map((x) => x / Math.hypot(...sum));
  const [out, into] = [dot(wo, facet), dot(below, facet)];
  const area = 0.09 / (PI * (1 + (0.09 - 1) * facet[2] ** 2) ** 2);
  const seen = [thetaO, acos(-below[2])].reduce((g, angle) => (2 * g) / (1 + Math.hypot(1, 0.3 * tan(angle))), 1);
  const due = (-out * into * (1 - fresnel(acos(out), 1.5)) * area * seen) / (wo[2] * (out + 1.5 * into) ** 2);
  near(t, shaded({ type: 'dielectric', roughness: 0.3 }).evaluate(wo, below).value, due, 1e-4);
});

test('a pane sums its bounces and absorbs along the refracted ray', (t) => {
  const pane = shaded({ type: 'thin-glass', thickness: 0.5, absorption: 0.4 });
  const reflectance = mean(polarised(thetaO, 1.5).map((r) => (2 * r) / (1 + r)));
  near(t, pane.bounce(wo, Lobe.Reflection).weight, reflectance);
  near(t, pane.crossing(wo), (1 - reflectance) * exp(-0.4 / cos(inside(thetaO, 1.5))));
});

test('a film half a wave thick reflects nothing, and one a quarter thick the most', (t) => {
  const film = (waves) => shaded({ type: 'thin-glass', interference: true, thickness: (waves * 650) / 500 / 1.5 });
  near(t, film(0.5).crossing(UP), 1);
  near(t, film(0.25).bounce(UP, Lobe.Reflection).weight, ((2.25 - 1) / (2.25 + 1)) ** 2);
});

test('plastic has the light that bounces inside its coat', (t) => {
  const absorbed = exp(-0.3 * (1 / wo[2] + 1 / wi[2]));
  const due = (inAndOut(1.5) / PI) * (0.7 / (1 - 0.7 * 0.5963)) * absorbed;
  near(t, brdfOf({ type: 'plastic', albedo: 0.7, absorption: 0.15, thickness: 2 }), due, 1e-4);
});

test('a coat bends both directions and absorbs along them', (t) => {
  const absorbed = exp(-0.3 * (1 / cos(inside(thetaO, 1.7)) + 1 / cos(inside(thetaI, 1.7))));
  const coat = { type: 'coat', ior: 1.7, absorption: 0.3, base: { type: 'lambert' } };
  const due = (inAndOut(1.7) * 0.8 * absorbed) / PI;
  near(t, brdfOf(coat), due);
  near(t, brdfOf({ ...coat, roughness: 0.2 }), due + (fresnel(thetaD, 1.7) * ggx(0.2) * smith(0.2)) / fourCosines);
});

test('Oren and Nayar’s model is the full one', (t) => {
  const [s2, alpha, beta, cosine] = [0.25, thetaO, thetaI, cos((160 * PI) / 180)];
  const c2 = ((0.45 * s2) / (s2 + 0.09)) * (sin(alpha) - ((2 * beta) / PI) ** 3);
  const c3 = ((0.125 * s2) / (s2 + 0.09)) * ((4 * alpha * beta) / PI ** 2) ** 2;
  const once = 1 - (0.5 * s2) / (s2 + 0.33) + cosine * c2 * tan(beta) + (1 + cosine) * c3 * tan((alpha + beta) / 2);
  const twice = ((0.17 * s2) / (s2 + 0.13)) * (1 - cosine * ((2 * beta) / PI) ** 2);
  near(t, brdfOf({ type: 'oren-nayar' }), (0.8 * once + 0.64 * twice) / PI);
});

test('Phong’s two forms and Cook and Torrance’s model', (t) => {
  const power = dot([-wo[0], -wo[1], wo[2]], wi) ** 10;
  const phong = { type: 'phong', albedo: 0.5, exponent: 10 };
  near(t, brdfOf(phong), 0.5 / PI + (0.2 * 12 * power) / (2 * PI));
  near(t, brdfOf({ ...phong, form: 'classic' }), 0.5 / PI + (0.2 * 11 * power) / (2 * PI * wi[2]));
  const grooves = Math.min(1, (2 * half[2] * wo[2]) / cos(thetaD));
  near(t, brdfOf({ type: 'cook-torrance' }), 0.8 / PI + (fresnel(thetaD, 1.5) * beckmann(0.2) * grooves) / fourCosines);
});

test('the principled BSDF is the sum of Burley’s lobes', (t) => {
  const schlick = (angle) => (1 - cos(angle)) ** 5;
  const grazing = 0.5 + 2 * 0.6 * cos(thetaD) ** 2;
  const diffuse = (0.5 / PI) * (1 + (grazing - 1) * schlick(thetaO)) * (1 + (grazing - 1) * schlick(thetaI));
  const reflectance = 0.7 * 0.9 * fresnel(thetaD, 1.5) + 0.3 * (0.5 + 0.5 * schlick(thetaD));
  const berry = (0.01 - 1) / (PI * Math.log(0.01) * (1 + (0.01 - 1) * cos(thetaH) ** 2));
  const clearcoat = 0.25 * berry * (0.04 + 0.96 * schlick(thetaD)) * smith(0.25);
  const due = 0.7 * (diffuse + schlick(thetaD)) + (reflectance * ggx(0.36) * smith(0.36) + clearcoat) / fourCosines;
  const parameters = {
    albedo: 0.5,
    metallic: 0.3,
    roughness: 0.6,
    specular: 0.9,
    sheen: 1,
    clearcoat: 1,
    clearcoatGloss: 0,
  };
  near(t, brdfOf({ type: 'disney', ...parameters }), due);
});

test('the narrowest lobes keep their energy', (t) => {
  for (const distribution of ['ggx', 'beckmann', 'phong']) {
    for (const type of ['conductor', 'dielectric']) {
      const bsdf = shaded({ type, roughness: 0.001, distribution, ...(type === 'conductor' && { fresnel: 'none' }) });
      const [albedo] = albedoOf(bsdf, wo);
      near(t, albedo.mean, 1, toleranceOf(albedo));
    }
  }
});

test('Ward’s lobe has its three published forms', (t) => {
  const [roughness, roughnessV] = [0.4, 0.2];
  const azimuth = Math.atan2(half[1], half[0]);
  const falloff = tan(thetaH) ** 2 * ((cos(azimuth) / roughness) ** 2 + (sin(azimuth) / roughnessV) ** 2);
  const gaussian = exp(-falloff) / (4 * PI * roughness * roughnessV);
  const ward = (form) => brdfOf({ type: 'ward', albedo: 0, specular: 1, roughness, roughnessV, form });
  near(t, ward('original'), gaussian / sqrt(wo[2] * wi[2]));
  near(t, ward('duer'), gaussian / (wo[2] * wi[2]));
  near(t, ward('balanced'), gaussian / (cos(thetaD) ** 2 * cos(thetaH) ** 4));
});
