import { positive, wholeIn } from '../../../domain/codec/leaves.js';
import { IDENTITY, type Matrix, multiply, rotation, scaling, translation } from '../../../domain/matrix.js';
import type { ShapeInput } from '../../../domain/scene/shape.js';
import type { Ledger } from '../ledger.js';
import type { Models } from '../models.js';
import { type Face, firstIndex, hasNormals, readFace, readSmoothFace, triangulate, type Vertices } from './faces.js';
import { materialOf, PAINT_COMMANDS, PAINT_MAPS, type Paint } from './paints.js';
import { type Commands, direction, type Statement } from './statements.js';

/**
 * The transform stack, the current material and the objects declared under them.
 *
 * In the course's vocabulary an object keeps the material in force when it is declared, and the stack holds only
 * transforms. In the final one, all objects of a level of the stack share one material, which later lines still change.
 */
export class Objects {
  private matrix: Matrix = IDENTITY;
  private paint: Paint = { maps: {} };
  private readonly stack: { matrix: Matrix; paint: Paint }[] = [];
  private readonly library = new Map<string, Paint>();
  private vertices: Vertices = { positions: [], normals: [], uvs: [] };
  /** The course keeps vertices that have normals in a list of their own. */
  private smooth: Vertices = { positions: [], normals: [], uvs: [] };
  private readonly faces = new Map<Paint, Face[]>();
  private readonly names = new Map<Paint, string>();
  private readonly shapes: ShapeInput[] = [];

  constructor(
    private readonly isCourse: boolean,
    private readonly path: string,
    private readonly models: Models,
    private readonly ledger: Ledger,
  ) {}

  readonly commands: Commands = {
    ...Object.fromEntries(
      Object.entries(PAINT_COMMANDS).map(([word, change]) => [word, (line: Statement) => this.repaint(line, change)]),
    ),
    translate: (line) => this.apply(translation(line.triple('offset'))),
    scale: (line) => this.apply(scaling(line.triple('factor'))),
    rotate: (line) => this.apply(rotation(direction(line, 'axis'), line.number('angle'))),
    pushTransform: () => {
      this.stack.push({ matrix: this.matrix, paint: this.paint });
      if (!this.isCourse) this.paint = { ...this.paint };
    },
    popTransform: () => {
      // Real scenes pop more than they push, to no effect.
      const below = this.stack.pop();
      this.matrix = below?.matrix ?? this.matrix;
      if (below && !this.isCourse) this.paint = below.paint;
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
      const ball = { center: line.triple('centre'), radius: line.number('radius', positive) };
      this.add(line, {
        type: 'sphere',
        ...ball,
        transform: { matrix: this.matrix },
        material: this.nameOf(this.paint),
      });
    },
    mtllib: async (line) => {
      const paints = await this.addLibraries(this.path, [line.name()]);
      this.paint = paints.at(-1) ?? this.paint;
    },
    usemtl: (line) => {
      this.paint = this.lookUp(line, line.name());
    },
    loadModel: (line) => this.loadModel(line),
  };

  /** The shapes and their materials, once all lines have run. */
  finish() {
    const first = firstIndex([...this.faces.values()].flat());
    const meshes = [...this.faces].flatMap(([paint, faces]) =>
      [faces.filter(hasNormals), faces.filter((face) => !hasNormals(face))]
        .filter((group) => group.length > 0)
        .map((group) => {
          const mesh = { type: 'mesh', ...triangulate(group, first), material: this.nameOf(paint) } as const;
          return this.ledger.trace(group[0].line.place, mesh);
        }),
    );
    const materials = Object.fromEntries([...this.names].map(([paint, name]) => [name, materialOf(paint)]));
    return { materials, shapes: [...this.shapes, ...meshes] };
  }

  /** As in OpenGL, the transform written last acts first. */
  private apply(step: Matrix): void {
    this.matrix = multiply(this.matrix, step);
  }

  private repaint(line: Statement, change: (line: Statement) => Partial<Paint>): void {
    this.paint = Object.assign(this.isCourse ? { ...this.paint } : this.paint, change(line));
  }

  private nameOf(paint: Paint): string {
    const name = this.names.get(paint) ?? `material-${this.names.size + 1}`;
    this.names.set(paint, name);
    return name;
  }

  private addFace(face: Face | undefined): void {
    const siblings = this.faces.get(this.paint) ?? [];
    if (face) siblings.push(face);
    this.faces.set(this.paint, siblings);
  }

  private add(line: Statement, shape: ShapeInput): void {
    this.shapes.push(this.ledger.trace(line.place, shape));
  }

  private async addLibraries(path: string, libraries: readonly string[]): Promise<readonly Paint[]> {
    const paints = await this.models.materials({ path, libraries }, PAINT_MAPS);
    for (const paint of paints) this.library.set(paint.name, paint);
    return paints;
  }

  private lookUp(line: Statement, name: string): Paint {
    const paint = this.library.get(name);
    if (!paint && name !== '') line.warn(`no material library defines "${name}"; the current material stands in`);
    return paint ?? this.paint;
  }

  private async loadModel(line: Statement): Promise<void> {
    const name = line.name();
    const model = name === '' ? undefined : await this.models.read(name, line.place);
    if (!model) return;
    await this.addLibraries(model.path, model.libraries);
    const materials = model.slotNames
      .map((slot) => this.lookUp(line, slot))
      .map((paint) => (paint.maps.bump ? materialOf(paint, this.matrix) : this.nameOf(paint)));
    this.add(line, { type: 'mesh', file: model.path, transform: { matrix: this.matrix }, materials });
  }
}
