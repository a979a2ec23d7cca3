/**
 * Announces work before it is done, in bytes of binary data that take as long to read. Whatever can make much of a
 * small file calls it. It throws an `InputError` if the load must not take on so much.
 */
export type Reserve = (bytes: number) => void;

/** Where a scene's files come from: a folder, a zip bundle or memory. Readers do no I/O but through this. */
export interface FileSource {
  /**
   * The path of the file that `name` means when it is written in the file `from`, or undefined if there is none.
   * Forgives backslashes and the wrong letter case. A path that this returned locates itself, from anywhere.
   */
  locate(name: string, from: string): Promise<string | undefined>;
  /** The whole file, unpacked if it is gzipped. */
  read(path: string): Promise<Uint8Array>;
  /** The same bytes piece by piece, for files too large to hold beside what is made of them. */
  chunks(path: string): AsyncIterable<Uint8Array>;
  /** `read` and `chunks` reserve the bytes that they give. */
  readonly reserve: Reserve;
}
