// Samples go from a thread to its parent in shared memory, which the thread then leaves alone. To transfer them would
// also need no copy, but it detaches their buffers. Once any buffer of a thread has been detached, V8 checks for that at
// each access to a typed array, and the thread's steps take 5 to 16% longer for the rest of its life.

const BALLAST = Symbol("ballast");
/** V8 collects a whole heap for every 10 to 64 MB that it counts. Counting less spares the cores, and holds memory. */
const SHARE_COUNTED = 1 / 4;

/**
 * V8 does not count shared memory, and so would see no reason to collect it. Each thread that holds some therefore ties
 * an ordinary buffer to it, which is counted. That is never written to, so it takes next to no memory.
 */
export function countShared({ buffer }: Float64Array): void {
  if (!(buffer instanceof SharedArrayBuffer)) return;
  const value = Buffer.allocUnsafeSlow(Math.ceil(SHARE_COUNTED * buffer.byteLength));
  Object.defineProperty(buffer, BALLAST, { value });
}

/** Room for samples that go to the parent, or that several runs have in common. The user only ever gets copies. */
export function sharedSamples(length: number): Float64Array {
  const samples = new Float64Array(new SharedArrayBuffer(8 * length));
  countShared(samples);
  return samples;
}
