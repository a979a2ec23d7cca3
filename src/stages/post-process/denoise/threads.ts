import { ThreadPool } from '../../../runtime/thread-pool.js';
import type { Tile } from './filter-tile.js';

/**
 * The threads that filter the tiles of large pictures. They start with the first tile, and end when nobody holds them.
 * A render holds them for all its frames. So does each frame while it is filtered, as one may be asked for after the end.
 */
export class DenoiseThreads {
  private pool?: ThreadPool;
  private holders = 0;

  constructor(readonly count: number) {}

  /** Gives the release. */
  hold(): () => Promise<void> {
    this.holders++;
    return async () => {
      if (--this.holders > 0) return;
      const { pool } = this;
      this.pool = undefined;
      await pool?.close();
    };
  }

  filter(tile: Tile): Promise<Float32Array> {
    this.pool ??= new ThreadPool(new URL('./filter-tile.js', import.meta.url), this.count);
    return this.pool.run(tile);
  }
}
