// The arrays of a sweep's runs, which are fetched only when needed and may lie in shared memory. That must not reach the
// user: other runs may see it too, and `structuredClone` would not copy it. So to read `time` or `values` makes an
// ordinary copy. A measurement that only gives numbers looks at the original, since copies cost the workers their cores.
import { noteOrigins, type Origins } from "./provenance.js";

export class DeferredArray {
  constructor(
    private source: Float64Array | (() => Float64Array),
    private readonly origins: Origins = [],
  ) {}

  /** The numbers as they now are. The caller must neither change them nor hand them on. */
  peek(): Float64Array {
    return typeof this.source === "function" ? (this.source = this.source()) : this.source;
  }

  /** The numbers in ordinary memory, the same array each time. */
  own(): Float64Array {
    const found = this.peek();
    const values = (this.source = found.buffer instanceof SharedArrayBuffer ? found.slice() : found);
    noteOrigins([{ values }], this.origins);
    return values;
  }
}

type Field = "time" | "values";
type Deferred = Partial<Record<Field, DeferredArray>>;

/** For each holder, the fields that have not been read or set. */
const pending = new WeakMap<object, Deferred>();

/** Gives a holder these fields. Each is plain data once it has been read or set. */
export function defer<Holder extends object, Fields extends Field>(
  holder: Holder,
  fields: Partial<Record<Fields, DeferredArray>>,
): Holder & Record<Fields, Float64Array> {
  const left: Deferred = { ...fields };
  pending.set(holder, left);
  for (const [field, array] of Object.entries(left)) {
    const settle = (value: Float64Array): Float64Array => {
      delete left[field as Field];
      Reflect.defineProperty(holder, field, { value, writable: true });
      return value;
    };
    Object.defineProperty(holder, field, {
      enumerable: true,
      configurable: true,
      get: () => settle(array.own()),
      set: settle,
    });
  }
  return holder as Holder & Record<Fields, Float64Array>;
}

/** Defers those fields of `holder` that are deferred in `source`. */
export function deferLike(holder: object, source: object): void {
  const fields = pending.get(source);
  if (fields) defer(holder, fields);
}

/** A waveform, or any other argument, with its arrays as `peek` gives them. */
export function peekAt<Given>(given: Given): Given {
  const fields = pending.get(given as object);
  if (!fields) return given;
  const holder = given as Record<Field | "name" | "unit" | "signals", unknown>;
  const arrayOf = (field: Field): unknown => fields[field]?.peek() ?? holder[field];
  const { name, unit, signals } = holder;
  return { name, unit, signals, time: arrayOf("time"), values: arrayOf("values") } as Given;
}
