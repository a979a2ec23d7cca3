import { writeVol } from '../../dist/formats/grids/vol.js';
import { QUADRANTS, TRIANGLE_OBJ } from './support.js';

const ASSETS = {
  'm.obj': TRIANGLE_OBJ,
  't.png': QUADRANTS,
  'g.vol': writeVol({ size: [2, 2, 1], channels: 1, data: Float32Array.of(0, 1, 2, 3) }),
};

const native = {
  camera: { position: [0, 0, 5], target: [0, 0, 0], medium: 'smoke' },
  media: {
    smoke: { type: 'heterogeneous', density: { file: 'g.vol' }, albedo: { size: [1, 1, 1], values: [1, 0, 1] } },
  },
  materials: {
    paint: { type: 'lambert', albedo: { type: 'bitmap', file: 't.png', uv: { flipV: true } } },
    varnish: { type: 'coat', base: { type: 'mix', first: 'paint', second: { type: 'conductor', metal: 'Au' } } },
  },
  prototypes: { part: [{ type: 'mesh', file: 'm.obj', shading: 'smooth', material: 'varnish' }] },
  shapes: [
    { type: 'instance', of: 'part', transform: [{ scale: 2 }, { rotate: { axis: [0, 1, 0], angle: 30 } }] },
    { type: 'mesh', positions: [90, 0, 0, 91, 0, 0, 90, 1, 0], indices: [0, 1, 2], emission: { radiance: 2 } },
  ],
  lights: [{ type: 'environment' }],
  post: [{ type: 'tonemap' }],
};

const placed = { position: [1, 2, 3], rotation: [10, 20, 30], scale: [1, 2, 3] };
const tungsten = {
  media: [
    { name: 'fog', type: 'exponential', sigma_s: 1, phase_function: { type: 'henyey_greenstein', g: 0.3 } },
    { name: 'air', type: 'atmosphere', sigma_a: [1, 2, 3], pivot: 'ball', radius: 2 },
  ],
  bsdfs: [
    { name: 'gold', type: 'rough_conductor', material: 'Au', bump: { type: 'bitmap', file: 't.png', scale: 2 } },
    { name: 'coat', type: 'rough_coat', substrate: 'gold', sigma_a: 0.1 },
    {
      name: 'mix',
      type: 'mixed',
      bsdf0: 'coat',
      bsdf1: { type: 'phong', albedo: 't.png' },
      ratio: { type: 'checker' },
    },
    { name: 'leaf', type: 'transparency', base: { type: 'diffuse_transmission' }, alpha: 't.png' },
    ...['oren_nayar', 'mirror', 'thinsheet', 'rough_plastic', 'rough_dielectric'].map((type) => ({ name: type, type })),
  ],
  primitives: [
    { type: 'mesh', file: 'm.obj', smooth: true, recompute_normals: true, bsdf: ['mix', { type: 'null' }] },
    { type: 'sphere', name: 'ball', transform: placed, bsdf: 'leaf', int_medium: 'fog' },
    ...['quad', 'disk', 'cylinder', 'cube', 'point'].map((type) => ({ type, transform: placed, power: 2 })),
    { type: 'instances', masters: [{ type: 'cube' }], instances: [{ id: 0, transform: { x_axis: [0, 1, 0] } }] },
    { type: 'infinite_sphere', emission: 't.png', transform: placed },
    { type: 'infinite_sphere_cap', power: 3, cap_angle: 5 },
  ],
  camera: { type: 'thinlens', resolution: [8, 6], focus_pivot: 'ball', aperture: { type: 'blade' }, medium: 'air' },
  integrator: { type: 'progressive_photon_map', gather_radius: 0.1 },
  renderer: { spp: 4, timeout: '1m30s', output_file: 'a.png' },
};

const mitsuba = `<?xml version="1.0"?>
<scene version="0.6.0">
  <default name="spp" value="4"/>
  <include filename="part.xml"/>
  <integrator type="mlt"><integer name="maxDepth" value="5"/><boolean name="manifoldPerturbation" value="true"/></integrator>
  <medium type="heterogeneous" id="smoke">
    <volume name="density" type="gridvolume"><string name="filename" value="g.vol"/></volume>
    <volume name="albedo" type="constvolume"><spectrum name="value" value="0.9"/></volume>
    <phase type="hg"><float name="g" value="0.2"/></phase>
  </medium>
  <sensor type="thinlens">
    <float name="apertureRadius" value="0.1"/><string name="focalLength" value="35mm"/>
    <transform name="toWorld"><lookAt origin="0, 1, 5" target="0, 0, 0" up="0, 1, 0"/></transform>
    <sampler type="ldsampler"><integer name="sampleCount" value="$spp"/></sampler>
    <film type="ldrfilm"><integer name="width" value="8"/><rfilter type="mitchell"/></film>
  </sensor>
  <bsdf type="mask" id="leaf"><bsdf type="twosided"><bsdf type="mixturebsdf">
    <string name="weights" value="0.3, 0.4"/>
    <bsdf type="roughcoating"><string name="intIOR" value="water"/><ref id="paint"/></bsdf>
    <bsdf type="roughconductor"><string name="material" value="Au"/><float name="alphaU" value="0.2"/></bsdf>
  </bsdf></bsdf></bsdf>
  <shape type="shapegroup" id="group">
    <shape type="obj"><string name="filename" value="m.obj"/><ref id="leaf"/></shape>
    <shape type="cylinder"><point name="p1" x="1" y="2" z="3"/><ref id="paint"/></shape>
  </shape>
  <shape type="instance"><ref id="group"/><transform name="toWorld"><rotate y="1" angle="30"/><scale value="2"/></transform></shape>
  <shape type="cube"><ref name="interior" id="smoke"/></shape>
  <shape type="disk"><emitter type="area"><blackbody name="radiance" temperature="5000K"/></emitter></shape>
  <emitter type="spot"><spectrum name="intensity" value="400:0, 500:8, 700:18"/></emitter>
  <emitter type="envmap"><string name="filename" value="t.png"/></emitter>
</scene>`;

const part = `<scene version="0.6.0"><bsdf type="plastic" id="paint">
  <texture type="bitmap" name="diffuseReflectance"><string name="filename" value="t.png"/><float name="uscale" value="2"/></texture>
</bsdf></scene>`;

const drawlab = `<scene>
  <integrator type="path"/>
  <sampler type="independent"><integer name="sampleCount" value="4"/></sampler>
  <camera type="opencv">
    <float name="fx" value="8"/><float name="fy" value="8"/><float name="cx" value="4"/><float name="cy" value="3"/>
    <integer name="width" value="8"/><integer name="height" value="6"/>
    <transform name="extrinsic"><translate value="0, 0, 5"/><rotate axis="0, 0, 1" angle="10"/></transform>
  </camera>
  <bsdf type="aniso_ggx" id="brushed">
    <color name="axay" value="0.1, 0.3, 1"/>
    <texture type="bitmap" name="normal"><string name="filename" value="t.png"/></texture>
  </bsdf>
  <mesh type="obj"><string name="filename" value="m.obj"/><ref id="brushed"/></mesh>
  <mesh type="rectangle">
    <vector name="pos" value="0 0 0"/><vector name="v0" value="1 0 0"/><vector name="v1" value="0 1 0"/>
    <bsdf type="microfacet"/><emitter type="area"><color name="radiance" value="1,2,3"/></emitter>
  </mesh>
  <emitter type="envmap"><string name="filename" value="t.png"/><boolean name="visual" value="false"/></emitter>
</scene>`;

/** For each format, files that use much of it. The first is the scene. */
export const SAMPLES = {
  native: { 's.json': JSON.stringify(native), ...ASSETS },
  Tungsten: { 's.json': JSON.stringify(tungsten), ...ASSETS },
  Mitsuba: { 's.xml': mitsuba, 'part.xml': part, ...ASSETS },
  DrawLab: { 's.xml': drawlab, ...ASSETS },
};
