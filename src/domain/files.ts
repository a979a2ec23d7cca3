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
}
