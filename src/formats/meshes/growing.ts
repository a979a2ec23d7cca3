const FIRST_CAPACITY = 256;

/**
 * Lists of numbers that grow with the data, so that no count in a header decides how much is allocated.
 * They are two classes so that each `push` sees one kind of array, which V8 compiles to a plain store.
 */
export class Reals {
  length = 0;
  private data = new Float64Array(FIRST_CAPACITY);

  push(value: number): void {
    if (this.length === this.data.length) this.data = copied(this.data, new Float64Array(2 * this.length));
    this.data[this.length++] = value;
  }

  get values(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}

export class Integers {
  length = 0;
  private data = new Int32Array(FIRST_CAPACITY);

  push(value: number): void {
    if (this.length === this.data.length) this.data = copied(this.data, new Int32Array(2 * this.length));
    this.data[this.length++] = value;
  }

  /** Lengthens the list to `length` with copies of `value`. */
  pad(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  at(index: number): number {
    return this.data[index];
  }

  get values(): Int32Array {
    return this.data.subarray(0, this.length);
  }
}

function copied<T extends Float64Array | Int32Array>(from: T, to: T): T {
  to.set(from);
  return to;
}
