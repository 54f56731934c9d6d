interface ArrayType<T> {
  new (buffer: SharedArrayBuffer, offset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that reaches worker threads without a copy. Pages take memory only once written. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export type NumericArray = Float64Array | Float32Array | Int32Array | Uint16Array | Uint8Array;

/** The same, with addresses set aside to lengthen it. Its length is fixed, since V8 is slow with one that tracks. */
export function growableArray<T>(type: ArrayType<T>, length: number, most: number): T {
  if (length === most) return sharedArray(type, length);
  const size = type.BYTES_PER_ELEMENT;
  return new type(new SharedArrayBuffer(length * size, { maxByteLength: most * size }), 0, length);
}

/** A longer view of a growable array. Other threads may have grown its memory already. */
export function lengthened<T extends NumericArray>(array: T, length: number): T {
  const buffer = array.buffer as SharedArrayBuffer;
  if (buffer.byteLength < length * array.BYTES_PER_ELEMENT) buffer.grow(length * array.BYTES_PER_ELEMENT);
  return new (array.constructor as ArrayType<T>)(buffer, 0, length);
}
