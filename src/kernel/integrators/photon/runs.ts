// The first of the two steps that sort photons into grids. The unit that shoots them returns them in runs, each ordered by
// grid and by slab, so that the host has only to copy whole ranges. The second step is in sort.ts.
import { copyBytes, Slice, strideOf } from '../../memory/arrays';
import { borrow, borrowBytes, borrowSlice, mark, release } from '../../memory/scratch';
import { BUFFER_BYTES, Channel, emitBytes } from '../../work/output';
import { cellIndices, GridSize, positionOf, slabOf } from './grid';
import { Photon, PhotonKind } from './record';

/** The input of a unit that shoots. */
@unmanaged
export class Shooting {
  /** The `PhotonKind`s to keep. */
  kinds: i32;
  /** The `radius` of the pass's grid for surfaces, if it has one. */
  radius: f32;
  /** The `cellsPerLength` of that grid, and of the one for media. */
  surfaceCellsPerLength: f32;
  volumeCellsPerLength: f32;
}

/** The slabs of the grid for surfaces, and then those of the one for media. */
const GROUPS = GridSize.PerPass * GridSize.Slabs;
/** A run begins with the bytes from its start to the end of each group. */
const HEADER_BYTES: usize = GROUPS * sizeof<u32>();

/** The photons that wait for their run to be full. */
@unmanaged
export class PhotonRun {
  shooting: Shooting;
  recordBytes: usize;
  records: usize;
  bytes: usize;

  /** Room for a photon. Write all of it before the next call. */
  add(): usize {
    if (HEADER_BYTES + this.bytes + this.recordBytes > BUFFER_BYTES) this.flush();
    this.bytes += this.recordBytes;
    return this.records + this.bytes - this.recordBytes;
  }

  private groupOf(record: usize): i32 {
    const inMedium = (changetype<Photon>(record).kind & (PhotonKind.Volume | PhotonKind.SharpVolume)) !== 0;
    const cellsPerLength = inMedium ? this.shooting.volumeCellsPerLength : this.shooting.surfaceCellsPerLength;
    return i32(inMedium) * GridSize.Slabs + slabOf(cellIndices(cellsPerLength, positionOf(record)));
  }

  /** Adds the run to the payload. The photons of a group keep their order. */
  flush(): void {
    const start = mark();
    const stride = this.recordBytes;
    const count = (this.bytes / stride) as i32;
    const groups = borrowSlice<u8>(count);
    const run = emitBytes(Channel.Payload, HEADER_BYTES + this.bytes);
    const cursors = changetype<Slice<usize>>(run);
    for (let group = 0; group < GROUPS; group++) cursors.set(group, 0);
    for (let index = 0; index < count; index++) {
      const group = this.groupOf(this.records + (index as usize) * stride);
      groups.set(index, group as u8);
      cursors.set(group, cursors.get(group) + stride);
    }
    for (let group = 0, end = HEADER_BYTES; group < GROUPS; group++) {
      const bytes = cursors.get(group);
      cursors.set(group, end);
      end += bytes;
    }
    for (let index = 0; index < count; index++) {
      const group = groups.get(index) as i32;
      copyBytes(run + cursors.get(group), this.records + (index as usize) * stride, stride);
      cursors.set(group, cursors.get(group) + stride);
    }
    this.bytes = 0;
    release(start);
  }
}

export function borrowPhotonRun<T extends Photon>(shooting: Shooting): PhotonRun {
  const run = borrow<PhotonRun>();
  run.shooting = shooting;
  run.recordBytes = strideOf<T>();
  run.records = borrowBytes(BUFFER_BYTES);
  run.bytes = 0;
  return run;
}
