// One Cornell box, written in each format with that format's own primitives, axes and angles, gives one image.

import test from 'ava';
import { total } from '../../dist/domain/total.js';
import { picture } from '../support/foreign-scenes.js';

const [WIDTH, HEIGHT, SPP, BLOCK] = [32, 24, 128, 8];
const EYE = [0.3, 1.1, 4];
const TARGET = [0, 1, 0];
const FOV = 40;
const VERTICAL_FOV = (360 / Math.PI) * Math.atan((Math.tan((FOV * Math.PI) / 360) * HEIGHT) / WIDTH);
const RADIANCE = [12, 9, 6];
const ALBEDOS = { white: [0.7, 0.7, 0.7], red: [0.6, 0.1, 0.1], green: [0.1, 0.6, 0.1], lamp: [0, 0, 0] };

/** Unit squares facing +Y and a unit cube: scaled, turned counter-clockwise about one axis, then moved. */
const PARTS = [
  { paint: 'white', size: [2, 1, 2], axis: 0, angle: 0, at: [0, 0, 0] },
  { paint: 'white', size: [2, 1, 2], axis: 0, angle: 180, at: [0, 2, 0] },
  { paint: 'white', size: [2, 1, 2], axis: 0, angle: 90, at: [0, 1, -1] },
  { paint: 'red', size: [2, 1, 2], axis: 2, angle: -90, at: [-1, 1, 0] },
  { paint: 'green', size: [2, 1, 2], axis: 2, angle: 90, at: [1, 1, 0] },
  { paint: 'lamp', size: [0.6, 1, 0.4], axis: 0, angle: 180, at: [0.2, 1.98, 0.1] },
  { paint: 'white', size: [1, 1.2, 0.3], axis: 1, angle: 35, at: [-0.3, 0.6, 0], solid: true },
];

const along = (axis, amount) => [0, 1, 2].map((index) => (index === axis ? amount : 0));
const ifLamp = ({ paint }, value) => (paint === 'lamp' ? value : undefined);
const paints = Object.entries(ALBEDOS);

/** The unit shape's quadrilaterals, counter-clockwise from outside. */
function facesOf({ solid }) {
  const face = (axis, side, offset) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([a, b]) => {
      const turned = [offset * side, (a * side) / 2, b / 2];
      return [0, 1, 2].map((index) => turned[(index + 3 - axis) % 3]);
    });
  return solid ? [0, 1, 2].flatMap((axis) => [face(axis, 1, 0.5), face(axis, -1, 0.5)]) : [face(1, 1, 0)];
}

const trianglesOf = (part) => facesOf(part).flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);
const objName = ({ solid }) => (solid ? 'cube.obj' : 'square.obj');
const objOf = (part) =>
  trianglesOf(part)
    .map((corner, index) => `v ${corner.join(' ')}\n${index % 3 === 2 ? 'f -3 -2 -1\n' : ''}`)
    .join('');
const OBJS = Object.fromEntries(PARTS.map((part) => [objName(part), objOf(part)]));

const native = () => ({
  'box.json': {
    camera: { position: EYE, target: TARGET, fov: FOV },
    shapes: PARTS.map((part) => ({
      type: part.solid ? 'cube' : 'quad',
      transform: { scale: part.size, rotate: along(part.axis, part.angle), translate: part.at },
      material: { type: 'lambert', albedo: ALBEDOS[part.paint] },
      emission: ifLamp(part, { radiance: RADIANCE }),
    })),
  },
});

const tungsten = () => ({
  'box.json': {
    bsdfs: paints.map(([name, albedo]) => ({ name, type: 'lambert', albedo })),
    primitives: PARTS.map((part) => ({
      type: part.solid ? 'cube' : 'quad',
      // Tungsten's angle about Y is clockwise.
      transform: {
        position: part.at,
        scale: part.size,
        rotation: along(part.axis, part.axis === 1 ? -part.angle : part.angle),
      },
      bsdf: part.paint,
      emission: ifLamp(part, RADIANCE),
    })),
    camera: {
      type: 'pinhole',
      fov: FOV,
      resolution: [WIDTH, HEIGHT],
      transform: { position: EYE, look_at: TARGET, up: [0, 1, 0] },
    },
    integrator: { type: 'path_tracer' },
  },
});

const rgk = () => ({
  'box.json': {
    'output-file': 'box.exr',
    'output-width': WIDTH,
    'output-height': HEIGHT,
    camera: { position: EYE, lookat: TARGET, fov: FOV },
    materials: paints.map(([name, diffuse]) => ({
      name,
      brdf: 'diffuse',
      diffuse,
      emission: ifLamp({ paint: name }, RADIANCE),
    })),
    scene: PARTS.map((part) => ({
      primitive: part.solid ? 'cube' : 'plane',
      scale: part.size.map((side) => (part.solid ? side : side / 2)),
      rotate: along(part.axis, -part.angle),
      translate: part.at,
      material: part.paint,
    })),
  },
});

const atrc = () => ({
  'box.json': {
    scene: {
      type: 'default',
      entities: PARTS.map((part) => {
        const [[A, B, C, D]] = facesOf(part);
        const transform = [
          { type: 'translate', offset: part.at },
          { type: `rotate_${'xyz'[part.axis]}`, deg: part.angle },
          { type: 'scale', ratio: part.size },
        ];
        return {
          type: 'geometric',
          geometry: part.solid
            ? { type: 'triangle_bvh', filename: 'cube.obj', transform }
            : { type: 'quad', A, B, C, D, transform },
          material: { type: 'ideal_diffuse', albedo: { type: 'constant', texel: ALBEDOS[part.paint] } },
          emit_radiance: ifLamp(part, RADIANCE),
        };
      }),
    },
    rendering: {
      camera: { type: 'thin_lens', pos: EYE, dst: TARGET, up: [0, 1, 0], fov: VERTICAL_FOV },
      width: WIDTH,
      height: HEIGHT,
      renderer: { type: 'pt', spp: SPP, max_depth: 40 },
    },
  },
  ...OBJS,
});

const LOOK_AT = `<lookat origin="${EYE}" target="${TARGET}" up="0,1,0"/>`;

function mitsuba() {
  const xyz = ([x, y, z]) => `x="${x}" y="${y}" z="${z}"`;
  // Mitsuba's shapes have side 2, and its rectangle faces +Z.
  const shapes = PARTS.map(
    (part) => `<shape type="${part.solid ? 'cube' : 'rectangle'}">
      <transform name="to_world">
        <scale value="0.5"/><rotate x="1" angle="-90"/><scale ${xyz(part.size)}/>
        <rotate ${xyz(along(part.axis, 1))} angle="${part.angle}"/><translate ${xyz(part.at)}/>
      </transform>
      <bsdf type="diffuse"><rgb name="reflectance" value="${ALBEDOS[part.paint]}"/></bsdf>
      ${ifLamp(part, `<emitter type="area"><rgb name="radiance" value="${RADIANCE}"/></emitter>`) ?? ''}
    </shape>`,
  );
  const sensor = `<sensor type="perspective"><float name="fov" value="${FOV}"/><transform name="to_world">${LOOK_AT}</transform></sensor>`;
  return { 'box.xml': `<scene version="3.0.0"><integrator type="path"/>${sensor}${shapes.join('')}</scene>` };
}

function nori() {
  const meshes = PARTS.map(
    (part) => `<mesh type="obj"><string name="filename" value="${objName(part)}"/>
      <transform name="toWorld">
        <scale value="${part.size}"/><rotate axis="${along(part.axis, 1)}" angle="${part.angle}"/><translate value="${part.at}"/>
      </transform>
      <bsdf type="diffuse"><color name="albedo" value="${ALBEDOS[part.paint]}"/></bsdf>
      ${ifLamp(part, `<emitter type="area"><color name="radiance" value="${RADIANCE}"/></emitter>`) ?? ''}
    </mesh>`,
  );
  const camera = `<camera type="perspective"><float name="fov" value="${FOV}"/><transform name="toWorld">${LOOK_AT}</transform></camera>`;
  return { 'box.xml': `<scene><integrator type="path"/>${camera}${meshes.join('')}</scene>`, ...OBJS };
}

function gltf() {
  const turn = (axis, radians) => [...along(axis, Math.sin(radians / 2)), Math.cos(radians / 2)];
  const corners = PARTS.map(trianglesOf);
  const bytes = Buffer.from(Float32Array.from(corners.flat(2)).buffer);
  const [x, y, z] = EYE.map((coordinate, axis) => coordinate - TARGET[axis]);
  const strength = Math.max(...RADIANCE);
  return {
    'box.gltf': {
      asset: { version: '2.0' },
      extensionsUsed: ['KHR_materials_specular', 'KHR_materials_emissive_strength'],
      scenes: [{ nodes: [0, ...PARTS.map((_, index) => index + 2)] }],
      nodes: [
        { translation: EYE, rotation: turn(1, Math.atan2(x, z)), children: [1] },
        { rotation: turn(0, -Math.atan2(y, Math.hypot(x, z))), camera: 0 },
        ...PARTS.map((part, mesh) => ({
          mesh,
          scale: part.size,
          rotation: turn(part.axis, (part.angle * Math.PI) / 180),
          translation: part.at,
        })),
      ],
      cameras: [
        {
          type: 'perspective',
          perspective: { yfov: (VERTICAL_FOV * Math.PI) / 180, aspectRatio: WIDTH / HEIGHT, znear: 0.01 },
        },
      ],
      meshes: PARTS.map((_, index) => ({ primitives: [{ attributes: { POSITION: index }, material: index }] })),
      materials: PARTS.map((part) => ({
        pbrMetallicRoughness: { baseColorFactor: [...ALBEDOS[part.paint], 1], metallicFactor: 0 },
        emissiveFactor: ifLamp(
          part,
          RADIANCE.map((channel) => channel / strength),
        ),
        extensions: {
          KHR_materials_specular: { specularFactor: 0 },
          KHR_materials_emissive_strength: { emissiveStrength: strength },
        },
      })),
      accessors: corners.map(({ length }, index) => ({
        bufferView: 0,
        byteOffset: 12 * corners.slice(0, index).flat().length,
        count: length,
        type: 'VEC3',
        componentType: 5126,
      })),
      bufferViews: [{ buffer: 0, byteLength: bytes.length, byteStride: 12 }],
      buffers: [{ uri: 'box.bin', byteLength: bytes.length }],
    },
    'box.bin': bytes,
  };
}

/** The mean of each channel in each block of the picture. */
async function blocksOf(files, seed = 0) {
  const { color } = await picture(files, { size: [WIDTH, HEIGHT], spp: SPP, seed, sampler: 'sobol', filter: 'box' });
  const means = new Array((3 * WIDTH * HEIGHT) / BLOCK ** 2).fill(0);
  for (const [index, value] of color.entries()) {
    const [x, y] = [(index / 3) % WIDTH, index / 3 / WIDTH].map((coordinate) => Math.floor(coordinate / BLOCK));
    means[3 * (y * (WIDTH / BLOCK) + x) + (index % 3)] += value / BLOCK ** 2;
  }
  return means;
}

const SEEDS = 16;

/** Each block's mean over independent renders of the native scene, and the standard error of another's distance from it. */
async function measureReference() {
  const runs = [];
  for (let seed = 1; seed <= SEEDS; seed++) runs.push(await blocksOf(native(), seed));
  return runs[0].map((_, block) => {
    const mean = total(runs.map((run) => run[block])) / SEEDS;
    const variance = total(runs.map((run) => (run[block] - mean) ** 2)) / (SEEDS - 1);
    return { mean, error: Math.sqrt(variance * (1 + 1 / SEEDS)) };
  });
}
let reference;

/** In standard errors. */
async function worstError(files) {
  reference ??= await measureReference();
  const found = await blocksOf(files);
  return Math.max(...reference.map(({ mean, error }, block) => Math.abs(found[block] - mean) / error));
}

for (const [format, write] of Object.entries({ tungsten, mitsuba, nori, rgk, atrc, gltf })) {
  test.serial(`the box in ${format} gives the native picture`, async (t) => {
    const error = await worstError(write());
    t.true(error < 4, `a block is off by ${error} standard errors`);
  });
}

test.serial('the comparison notices a block that is turned the wrong way', async (t) => {
  const files = native();
  files['box.json'].shapes.at(-1).transform.rotate[1] *= -1;
  t.true((await worstError(files)) > 12);
});
