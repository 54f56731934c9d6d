interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that reaches worker threads without a copy. Pages take memory only once written. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export type NumericArray = Float64Array | Float32Array | Int32Array | Uint16Array | Uint8Array;
