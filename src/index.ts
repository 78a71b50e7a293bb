// The public API. test/api/emtlab.api.md records it, and what is released there keeps working.
import { closeBuiltInModels } from "./circuit/model.js";

export * from "./circuit/index.js";
export * from "./models/index.js";
export * from "./results/index.js";
export * from "./study/index.js";

export type { ReadEmtdcOptions } from "./formats/emtdc/read-case.js";
export type { MatpowerGenerator, ReadMatpowerOptions } from "./formats/matpower/read-matpower.js";
export { readCircuit } from "./formats/read-circuit.js";
export type { ReadWaveformsOptions } from "./formats/read-recorded.js";
export * from "./results/interact/index.js";
export * from "./results/lines/index.js";
export * from "./results/machines.js";
export * from "./results/measurements/index.js";
export { readWaveforms } from "./results/read-waveforms.js";
export { schematic, type SchematicOptions } from "./results/schematic.js";
export {
  type TransformerParametersOptions,
  type TransformerParameters,
  transformerParameters,
} from "./results/transformers/calculator.js";

closeBuiltInModels();
