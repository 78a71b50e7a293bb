// Measurements that give plain numbers, in the waveform's own unit and in seconds.
import * as levels from "../../analysis/levels.js";
import type { RateOfRiseOptions } from "../../analysis/levels.js";
import * as ringing from "../../analysis/ringdown.js";
import type { Ringdown, RingdownOptions } from "../../analysis/ringdown.js";
import type { SpanOptions } from "../../analysis/span.js";
import * as response from "../../analysis/step-response.js";
import type { RiseTimeOptions, SettlingTimeOptions, OvershootOptions } from "../../analysis/step-response.js";
import type { Samples } from "../../math/samples.js";
import { peekAt } from "../deferred-samples.js";
import { oneWaveform } from "../waveform-input.js";
import type { Waveform } from "../waveform.js";

/** No array is changed or given back here, so a sweep's samples need no copy. */
const samplesOf = (w: Waveform, owner: string): Samples => oneWaveform(peekAt(w), owner);

/**
 * The largest absolute value.
 * @example emt.peak(run.signal("v(cap)"), { from: "20 ms" })
 */
export function peak(w: Waveform, options?: SpanOptions): number {
  return levels.peak(samplesOf(w, "peak"), options);
}

/** The time at which the largest absolute value first occurs. */
export function peakTime(w: Waveform, options?: SpanOptions): number {
  return levels.peakTime(samplesOf(w, "peakTime"), options);
}

/** The mean over time, for the whole record or exactly between `from` and `to`. */
export function mean(w: Waveform, options?: SpanOptions): number {
  return levels.mean(samplesOf(w, "mean"), options);
}

/**
 * The largest absolute slope, per second. With `method: "tangent"` it is the steepest line from the starting point,
 * as for a breaker's recovery voltage.
 */
export function rateOfRise(w: Waveform, options?: RateOfRiseOptions): number {
  return levels.rateOfRise(samplesOf(w, "rateOfRise"), options);
}

/** How far a step response goes beyond its final value, as a share of the step. 16% is 0.16. */
export function overshoot(w: Waveform, options?: OvershootOptions): number {
  return response.overshoot(samplesOf(w, "overshoot"), options);
}

/** The time that a step response takes from 10% to 90% of its step, or from `low` to `high`. */
export function riseTime(w: Waveform, options?: RiseTimeOptions): number {
  return response.riseTime(samplesOf(w, "riseTime"), options);
}

/** The time after `from`, or the record's start, until a step response stays within `band` (2%) of its final value. */
export function settlingTime(w: Waveform, options?: SettlingTimeOptions): number {
  return response.settlingTime(samplesOf(w, "settlingTime"), options);
}

/**
 * The frequency and damping of a free oscillation, which may ride on an offset or on the power frequency.
 * @example emt.ringdown(run.signal("v(cap)"), { from: "17 ms" }).frequency
 */
export function ringdown(w: Waveform, options?: RingdownOptions): Ringdown {
  return ringing.ringdown(samplesOf(w, "ringdown"), options);
}
