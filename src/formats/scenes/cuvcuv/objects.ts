import { positive, wholeIn } from '../../../domain/codec/leaves.js';
import { IDENTITY, type Matrix, multiply, rotation, scaling, translation } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Models } from '../models.js';
import { type Face, firstIndex, hasNormals, readFace, readSmoothFace, triangulate, type Vertices } from './faces.js';
import { MATERIAL_MAPS, type MaterialState, materialCommands, materialOf } from './materials.js';
import { type Commands, direction, type Statement } from './statements.js';

/**
 * The transform stack, the current material and the objects declared under them.
 *
 * In the course's vocabulary an object keeps the material in force when it is declared, and the stack holds only
 * transforms. In the final one, all objects of a level of the stack share one material, which later lines still change.
 */
export class Objects {
  private matrix: Matrix = IDENTITY;
  private material: MaterialState = { maps: {} };
  private readonly stack: { matrix: Matrix; material: MaterialState }[] = [];
  private readonly library = new Map<string, MaterialState>();
  private vertices: Vertices = { positions: [], normals: [], uvs: [] };
  /** The course keeps vertices that have normals in a list of their own. */
  private smooth: Vertices = { positions: [], normals: [], uvs: [] };
  private readonly faces = new Map<MaterialState, Face[]>();
  private readonly names = new Map<MaterialState, string>();
  private readonly shapes: ShapeInput[] = [];

  constructor(
    private readonly isCourse: boolean,
    private readonly path: string,
    private readonly models: Models,
    private readonly diagnostics: Diagnostics,
  ) {}

  readonly commands: Commands = {
    ...materialCommands((change) => {
      this.material = Object.assign(this.isCourse ? { ...this.material } : this.material, change);
    }),
    translate: (line) => this.apply(translation(line.triple('offset'))),
    scale: (line) => this.apply(scaling(line.triple('factor'))),
    rotate: (line) => this.apply(rotation(direction(line, 'axis'), line.number('angle'))),
    pushTransform: () => {
      this.stack.push({ matrix: this.matrix, material: this.material });
      if (!this.isCourse) this.material = { ...this.material };
    },
    popTransform: () => {
      // Real scenes pop more than they push, to no effect.
      const below = this.stack.pop();
      this.matrix = below?.matrix ?? this.matrix;
      if (below && !this.isCourse) this.material = below.material;
    },
    VertexCount: (line) => {
      line.number('count', wholeIn(0));
      this.vertices = { ...this.vertices, positions: [] };
    },
    v: (line) => this.vertices.positions.push(line.triple('position')),
    vn: (line) => this.vertices.normals.push(direction(line, 'normal')),
    vt: (line) => this.vertices.uvs.push([line.number('u'), line.number('v')]),
    f: (line) => this.addFace(readFace(line, this.vertices, this.matrix)),
    maxvertnorms: (line) => {
      line.number('count', wholeIn(0));
      this.smooth = { positions: [], normals: [], uvs: [] };
    },
    vertexnormal: (line) => {
      this.smooth.positions.push(line.triple('position'));
      this.smooth.normals.push(direction(line, 'normal'));
    },
    trinormal: (line) => this.addFace(readSmoothFace(line, this.smooth, this.matrix)),
    sphere: (line) => {
      const ball = { type: 'sphere', center: line.triple('centre'), radius: line.number('radius', positive) } as const;
      this.add(line, { ...ball, transform: { matrix: this.matrix }, material: this.nameOf(this.material) });
    },
    mtllib: async (line) => {
      const materials = await this.addLibraries(this.path, [line.name()]);
      this.material = materials.at(-1) ?? this.material;
    },
    usemtl: (line) => {
      this.material = this.lookUp(line, line.name());
    },
    loadModel: (line) => this.loadModel(line),
  };

  /** The shapes and their materials, once all lines have run. */
  finish() {
    const first = firstIndex([...this.faces.values()].flat());
    const meshes = [...this.faces].flatMap(([material, faces]) =>
      [faces.filter(hasNormals), faces.filter((face) => !hasNormals(face))]
        .filter((group) => group.length > 0)
        .map((group) => {
          const mesh = { type: 'mesh', ...triangulate(group, first), material: this.nameOf(material) } as const;
          return this.diagnostics.trace(group[0].line.place, mesh);
        }),
    );
    const materials = Object.fromEntries([...this.names].map(([material, name]) => [name, materialOf(material)]));
    return { materials, shapes: [...this.shapes, ...meshes] };
  }

  /** As in OpenGL, the transform written last acts first. */
  private apply(step: Matrix): void {
    this.matrix = multiply(this.matrix, step);
  }

  private nameOf(material: MaterialState): string {
    return once(this.names, material, () => `material-${this.names.size + 1}`);
  }

  private addFace(face: Face | undefined): void {
    if (face) once(this.faces, this.material, () => []).push(face);
  }

  private add(line: Statement, shape: ShapeInput): void {
    this.shapes.push(this.diagnostics.trace(line.place, shape));
  }

  private async addLibraries(path: string, libraries: readonly string[]): Promise<readonly MaterialState[]> {
    const materials = await this.models.materials({ path, libraries }, MATERIAL_MAPS);
    for (const material of materials) this.library.set(material.name, material);
    return materials;
  }

  private lookUp(line: Statement, name: string): MaterialState {
    const material = this.library.get(name);
    if (!material && name !== '') line.warn(`no material library defines "${name}"; the current material stands in`);
    return material ?? this.material;
  }

  private async loadModel(line: Statement): Promise<void> {
    const name = line.name();
    const model = name === '' ? undefined : await this.models.read(name, line.place);
    if (!model) return;
    await this.addLibraries(model.path, model.libraries);
    const materials = model.slotNames
      .map((slot) => this.lookUp(line, slot))
      .map((material) => (material.maps.bump ? materialOf(material, this.matrix) : this.nameOf(material)));
    this.add(line, { type: 'mesh', file: model.path, transform: { matrix: this.matrix }, materials });
  }
}
