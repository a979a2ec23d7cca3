// The families of models whose switches `switches.js` generates. In a path, * stands for a model's name in the table.
//
//   table   The file and the name of the codec whose variants are the models.
//   kernel  `kind`: the enum to generate, with a member for each model that has a file at `models`. A model without
//           one is packed as another. `builtIn` lists further kinds, which no scene names.
//           `contract`: the file that declares the functions of a model. The switches are generated beside it.
//   host    Each model's file at `models` exports `name`. They are gathered by model, as `MODELS`, in `output`.
//
// In the name of a function, `Model` or `model` stands for the model's: `evaluateModel` is `evaluateOrenNayar`.
export const FAMILIES = [
  {
    table: ['src/domain/scene/material.ts', 'material'],
    kernel: { kind: 'BxdfKind', models: 'src/kernel/bsdfs/models/*.ts', contract: 'src/kernel/bsdfs/contract.ts' },
    host: {
      models: 'src/stages/build-bvh/materials/models/*.ts',
      name: 'packModel',
      output: 'src/stages/build-bvh/materials/models.generated.ts',
    },
  },
  {
    table: ['src/domain/scene/integrator.ts', 'integrator'],
    kernel: {
      kind: 'IntegratorKind',
      builtIn: ['metropolis'],
      models: 'src/kernel/integrators/*/*.ts',
      contract: 'src/kernel/integrators/contract.ts',
    },
    host: { models: 'src/integrators/*/*.ts', name: 'model', output: 'src/integrators/models.generated.ts' },
  },
  {
    table: ['src/domain/scene/light.ts', 'light'],
    kernel: {
      kind: 'LightKind',
      builtIn: ['area', 'sun'],
      models: 'src/kernel/lights/models/*.ts',
      contract: 'src/kernel/lights/contract.ts',
    },
    host: {
      models: 'src/stages/build-bvh/lights/models/*.ts',
      name: 'packModel',
      output: 'src/stages/build-bvh/lights/models.generated.ts',
    },
  },
  {
    table: ['src/domain/scene/shape.ts', 'solid'],
    kernel: { kind: 'QuadricKind', models: 'src/kernel/shapes/models/*.ts', contract: 'src/kernel/shapes/contract.ts' },
    host: {
      models: 'src/stages/build-bvh/shapes/models/*.ts',
      name: 'placeModel',
      output: 'src/stages/build-bvh/shapes/models.generated.ts',
    },
  },
  {
    table: ['src/domain/scene/texture.ts', 'texture'],
    kernel: {
      kind: 'TextureKind',
      builtIn: ['constant'],
      models: 'src/kernel/textures/models/*.ts',
      contract: 'src/kernel/textures/contract.ts',
    },
    host: {
      models: 'src/stages/build-bvh/textures/models/*.ts',
      name: 'model',
      output: 'src/stages/build-bvh/textures/models.generated.ts',
    },
  },
];
