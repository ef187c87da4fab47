/** The build writes this module, with a line for each folder of `src/features`. */
export const requireFeature: Record<string, () => unknown>;
